// Conveniences only: every page works without this file.
"use strict";

// Put the cursor where the work is: on the first fault, else on the first field.
{
  const form = document.querySelector("form[data-focus]");
  const target = form && (
    form.querySelector("[aria-invalid=true]:not(fieldset)") ||
    form.querySelector(":target") ||
    form.querySelector("input:not([type=hidden]), select, textarea")
  );
  target?.closest("details")?.setAttribute("open", "");
  if (!form?.querySelector("[autofocus]")) target?.focus();
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const input = document.getElementById(button.dataset.copy);
  input.select();
  navigator.clipboard?.writeText(input.value).then(() => {
    button.textContent = button.dataset.copied;
  });
});

// On a slow link people click again; the first answer is still on its way.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (form.method !== "post") return;
  if (Date.now() - (form.sentAt || 0) < 1500) event.preventDefault();
  else form.sentAt = Date.now();
});

// What is typed into a form with data-draft stays in this browser until the server has it,
// so a dropped link, a reload or an expired sign-in loses nothing.
{
  const sent = sessionStorage.getItem("sent-draft");
  if (sent && document.querySelector(".notice.success[data-message]")) localStorage.removeItem(sent);
  // Only the very next page can tell that it arrived; a later success is something else's.
  sessionStorage.removeItem("sent-draft");
  const form = document.querySelector("form[data-draft]");
  if (form) keepDraft(form);
}

function keepDraft(form) {
  const key = `draft:${document.body.dataset.user}:${location.pathname}`;
  const fields = [...form.elements].filter((field) =>
    field.name && !["csrfmiddlewaretoken", "confirmed"].includes(field.name) &&
    !["submit", "file", "password"].includes(field.type));
  const isTick = (field) => ["checkbox", "radio"].includes(field.type);
  const id = (field) => (isTick(field) ? `${field.name}=${field.value}` : field.name);
  const values = () => JSON.stringify(
    Object.fromEntries(fields.map((field) => [id(field), isTick(field) ? field.checked : field.value])));

  const saved = localStorage.getItem(key);
  if (saved && form.dataset.draft === "fresh" && saved !== values()) {
    const { typed_in: typedIn, ...draft } = JSON.parse(saved);
    // English and Spanish use the two marks the other way round.
    const swap = (text) => text.replace(/[.,]/g, (mark) => (mark === "." ? "," : "."));
    const isForeign = typedIn && typedIn !== document.documentElement.lang;
    for (const field of fields.filter((field) => id(field) in draft)) {
      const value = draft[id(field)];
      field[isTick(field) ? "checked" : "value"] = isForeign && field.matches(".figure") ? swap(value) : value;
    }
    const notice = form.querySelector("[data-restored]");
    notice.hidden = false;
    notice.querySelector("button").addEventListener("click", () => {
      localStorage.removeItem(key);
      location.replace(location.href);
    });
    form.dataset.restoredDraft = "";
  }
  form.addEventListener("input", () => localStorage.setItem(key, values()));
  form.addEventListener("submit", () => {
    localStorage.setItem(key, values());
    sessionStorage.setItem("sent-draft", key);
  });
  form.querySelector("[data-cancel]")?.addEventListener("click", () => localStorage.removeItem(key));
}
