// @ts-check

// A browser sends a half-typed time as none, which would mean "no end".
document.addEventListener("submit", (event) => {
  if (!(event.target instanceof HTMLFormElement)) return;
  const times = inputs(event.target, "[type=datetime-local]");
  const unfinished = times.find((it) => it.validity.badInput && it.offsetParent !== null);
  if (!unfinished) return;
  event.preventDefault();
  unfinished.reportValidity();
});

const SECOND_CLICK_MS = 5000;

/** @type {WeakMap<HTMLFormElement, {fields: string, at: number}>} */
const sentForms = new WeakMap();

// The server does nothing twice. But a second click would drop the first answer, and a new key's secret
// is only in that one.
window.addEventListener("submit", (event) => {
  const form = event.target;
  if (!(form instanceof HTMLFormElement) || form.method !== "post") return;
  if (event.defaultPrevented) return;
  const fields = JSON.stringify([...new FormData(form, event.submitter)]);
  const last = sentForms.get(form);
  if (last?.fields === fields && event.timeStamp - last.at < SECOND_CLICK_MS) {
    event.preventDefault();
  } else {
    sentForms.set(form, { fields, at: event.timeStamp });
  }
});

// A browser restores ticks by position. The server turns that off in the forms that write.
for (const picker of document.querySelectorAll("form .picker")) {
  picker.closest("form")?.setAttribute("autocomplete", "off");
}

// A page from the back-forward cache shows what may no longer be so, in forms that have been used.
window.addEventListener("pageshow", ({ persisted }) => {
  if (persisted) location.reload();
});
