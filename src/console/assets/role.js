// @ts-check
// Back must return to a role's form as it was sent. A browser would put its ticks back by position,
// on a page that lists other people and has a newer version.

/** Proxies refuse an address that is much longer. */
const LONGEST_DRAFT = 6000;

document.addEventListener("submit", ({ target: form, defaultPrevented }) => {
  if (!(form instanceof HTMLFormElement) || !form.matches(".role") || defaultPrevented) return;
  const own = [...form.querySelectorAll(".draft [name]")].map((it) => it.getAttribute("name"));
  const names = new Set([...own, "zone"]);
  const blank = new URL(form.getAttribute("action") ?? "", location.href);
  const draft = new URL(blank);
  for (const [name, value] of new FormData(form)) {
    if (names.has(name) && value !== "") draft.searchParams.append(name, String(value));
  }
  history.replaceState(null, "", draft.href.length <= LONGEST_DRAFT ? draft : blank);
});

window.addEventListener("pageshow", ({ persisted }) => {
  const [entry] = performance.getEntriesByType("navigation");
  const isReturn = entry instanceof PerformanceNavigationTiming && entry.type !== "navigate";
  const form = document.querySelector("form.role");
  // A page that was kept whole still has each tick beside its own name.
  if (isReturn && !persisted && form instanceof HTMLFormElement) form.reset();
});
