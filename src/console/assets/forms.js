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
