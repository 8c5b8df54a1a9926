// @ts-check
// Searches while one types, and fills in common durations.

const TYPING_PAUSE_MS = 200;
const NARROWING_CLIENTS = 50;

/** @type {WeakMap<Element, AbortController>} */
const searches = new WeakMap();

/**
 * Replaces a picker's results, and moves those that were ticked to what is chosen.
 * @param {HTMLElement} picker
 */
async function search(picker) {
  const [box] = inputs(picker, "[type=search]");
  const [chosen, found] = [picker.querySelector(".chosen"), picker.querySelector(".found")];
  if (!box?.form || !chosen || !found) return;
  searches.get(picker)?.abort();
  const { signal } = searches.set(picker, new AbortController()).get(picker) ?? {};
  await new Promise((resolve) => setTimeout(resolve, TYPING_PAUSE_MS));

  const form = new FormData(box.form);
  const query = new URLSearchParams({ q: box.value });
  for (const name of ["picker", "tenant", "scope"]) query.set(name, picker.dataset[name] ?? "");
  for (const name of ["at", "zone"]) query.set(name, String(form.get(name) ?? ""));
  const clients = form.has("allClients") ? [] : form.getAll("clients");
  if (clients.length <= NARROWING_CLIENTS)
    clients.forEach((it) => query.append("clients", `${it}`));
  const answer = await fetch(`/console/pick?${query}`, { signal }).catch(() => undefined);
  const html = answer?.ok ? await answer.text().catch(() => undefined) : undefined;
  if (signal?.aborted) return;

  for (const ticked of inputs(found, ":checked")) chosen.append(ticked.closest("li") ?? "");
  if (html === undefined) {
    found.textContent = "The search failed. Try again, or sign in again in another tab.";
    return;
  }
  // The server has escaped it, and the page's policy would run no script in it.
  found.innerHTML = html;
  const choices = ".check > input";
  const listed = new Set(inputs(chosen, choices).map((it) => it.value));
  for (const twin of inputs(found, choices))
    if (listed.has(twin.value)) twin.closest("li")?.remove();
}

/**
 * A time from now, as a `datetime-local` input holds it.
 * @param {number} hours
 * @param {string} timeZone
 * @returns {string}
 */
function fromNow(hours, timeZone) {
  const then = new Date(Date.now() + hours * 3_600_000);
  // Swedish dates read like ISO's.
  return then.toLocaleString("sv-SE", { timeZone }).slice(0, 16).replace(" ", "T");
}

document.addEventListener("input", ({ target }) => {
  if (!(target instanceof HTMLInputElement)) return;
  const own = target.closest(".picker");
  // The clients and the date decide what the other pickers find.
  const narrows = ["clients", "allClients", "at"].includes(target.name);
  const others = narrows ? [...(target.form?.querySelectorAll(".picker") ?? [])] : [];
  const pickers = target.type === "search" ? [own] : others.filter((it) => it !== own);
  for (const picker of pickers) if (picker instanceof HTMLElement) void search(picker);
});

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (key === "Enter" && target instanceof Element && target.matches(".picker [type=search]")) {
    event.preventDefault();
  }
});

document.addEventListener("click", ({ target }) => {
  if (!(target instanceof HTMLButtonElement) || target.dataset.hours === undefined) return;
  const [until] = inputs(target.parentElement ?? target, "[type=datetime-local]");
  const zone = String(new FormData(target.form ?? undefined).get("zone"));
  if (until) until.value = target.dataset.hours && fromNow(Number(target.dataset.hours), zone);
});
