// The survey's grid: moves and pastes like a spreadsheet, and has the server work it out.
"use strict";
{
  const form = document.querySelector("[data-survey]");
  const table = form.querySelector("table.cells");
  const rows = [...table.tBodies[0].rows];
  const cells = rows.map((row) => [...row.querySelectorAll("input, select")]);
  const placeOf = (cell) => {
    const row = cells.findIndex((line) => line.includes(cell));
    return [row, cells[row]?.indexOf(cell)];
  };
  const put = (cell, text) => {
    if (cell.type === "checkbox") cell.checked = /^(x|1|y|yes|s[ií]|true)$/i.test(text);
    else cell.value = text;
    cell.dispatchEvent(new Event("input", { bubbles: true }));
  };

  table.addEventListener("keydown", (event) => {
    const cell = event.target;
    const [row, column] = placeOf(cell);
    if (row < 0) return;
    if (event.key === "d" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      const above = cells[row - 1]?.[column];
      if (above) put(cell, above.type === "checkbox" ? String(above.checked) : above.value);
      return;
    }
    // Left and right leave a cell only from its edge, or while all of it is selected.
    const atStart = !cell.selectionStart;
    const atEnd = cell.selectionEnd == null || cell.selectionEnd === cell.value.length;
    const move = {
      Enter: [event.shiftKey ? -1 : 1, 0],
      ArrowDown: cell.tagName === "INPUT" && [1, 0],
      ArrowUp: cell.tagName === "INPUT" && [-1, 0],
      ArrowLeft: atStart && [0, -1],
      ArrowRight: atEnd && [0, 1],
    }[event.key];
    if (!move) return;
    event.preventDefault();
    const next = cells[row + move[0]]?.[column + move[1]];
    next?.focus();
    next?.select?.();
  });

  table.addEventListener("paste", (event) => {
    const [top, left] = placeOf(event.target);
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, "");
    if (top < 0 || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    text.split(/\r?\n/).forEach((line, down) => line.split("\t").forEach((value, across) => {
      const cell = cells[top + down]?.[left + across];
      if (cell) put(cell, value.trim());
    }));
  });

  // Figures are dimmed from the first keystroke until the answer to the last one is in.
  let edition = 0;
  let timer;
  const schedule = (delay) => {
    edition += 1;
    table.classList.add("stale");
    clearTimeout(timer);
    timer = setTimeout(calculate, delay);
  };
  const calculate = async () => {
    const asked = edition;
    const body = new FormData(form);
    body.set("calculate", "");
    let answer;
    try {
      const response = await fetch(location.href, { method: "POST", body, headers: { "X-Requested-With": "fetch" } });
      if (response.ok && !response.redirected) answer = new DOMParser().parseFromString(await response.text(), "text/html");
    } catch {
      // No connection; said below.
    }
    if (asked !== edition) return;
    form.querySelector("[data-offline]").hidden = Boolean(answer);
    if (!answer) return schedule(5000);
    [...answer.querySelector("tbody").rows].forEach((fresh, index) => {
      rows[index].querySelectorAll("td:not(.input)").forEach((old) => old.remove());
      rows[index].append(...fresh.cells);
    });
    table.tFoot.replaceWith(answer.querySelector("tfoot"));
    document.getElementById("status").replaceWith(answer.getElementById("status"));
    table.classList.remove("stale");
  };
  form.addEventListener("input", () => schedule(300));
  if ("restoredDraft" in form.dataset) schedule(0);
}
