// Has the server work out the inspector's own figure whenever a voyage is ticked or unticked.
"use strict";
{
  const form = document.querySelector("[data-own-calculation]");
  const body = form.querySelector("tbody");
  let latest = 0;

  const show = (answer) => {
    const shown = new Map([...body.rows].map((row) => [row.dataset.voyage, row]));
    // Only verdicts are replaced, so a reason that is being typed stays. By ISO's methods,
    // older voyages come onto the form or leave it.
    for (const fresh of [...answer.querySelector("tbody").rows]) {
      const row = shown.get(fresh.dataset.voyage);
      shown.delete(fresh.dataset.voyage);
      if (row) row.querySelector("[data-verdict]").replaceWith(fresh.querySelector("[data-verdict]"));
      else body.append(fresh);
    }
    shown.forEach((row) => row.remove());
    document.getElementById("effect").replaceChildren(...answer.getElementById("effect").children);
  };

  form.addEventListener("change", async (event) => {
    if (event.target.name !== "keep") return;
    if (!event.target.checked) event.target.closest("tr").querySelector(".own-reason input").focus();
    const asked = ++latest;
    form.classList.add("stale");
    let answer;
    try {
      const response = await fetch(location.href, { method: "POST", body: new FormData(form) });
      if (response.ok && !response.redirected) answer = new DOMParser().parseFromString(await response.text(), "text/html");
    } catch {
      // No connection; said below.
    }
    if (asked !== latest) return;
    const isAnswered = Boolean(answer?.getElementById("effect"));
    form.querySelector("[data-offline]").hidden = isAnswered;
    if (!isAnswered) return;
    show(answer);
    form.classList.remove("stale");
  });
}
