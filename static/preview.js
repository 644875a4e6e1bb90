// While a long file is read or imported, show how far the server has come.
"use strict";

{
  const form = document.querySelector("form[data-progress]");
  const status = form?.querySelector("[data-working]");
  let timer;

  async function poll() {
    try {
      const { percent } = await (await fetch(form.dataset.progress)).json();
      if (percent) status.querySelector("progress").value = percent;
    } catch {
      // The page's own answer will say what went wrong.
    }
    timer = setTimeout(poll, 700);
  }

  form?.addEventListener("submit", () => {
    clearTimeout(timer);
    timer = setTimeout(() => {
      status.hidden = false;
      poll();
    }, 400);
  });

  // Coming back to this page must not show it as still working.
  addEventListener("pageshow", () => {
    clearTimeout(timer);
    if (status) status.hidden = true;
  });
}
