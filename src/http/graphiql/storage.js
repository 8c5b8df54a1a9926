// @ts-check
// What GraphiQL may remember between visits. Left alone, it writes the headers of every request,
// and so the key, into its history in localStorage, even with `shouldPersistHeaders` off.

// Other GraphiQL pages may have used this origin, as on localhost:8080.
const PREFIX = "rolegraph:";

const JSON_WITH_HEADERS = ["graphiql:tabState", "graphiql:queries", "graphiql:favorites"];

/** @param {string} json */
function withoutHeaders(json) {
  // A tab's `hash` is its query, variables and headers joined in clear text.
  const secret = ["headers", "hash", "response"];
  return JSON.stringify(JSON.parse(json), (name, value) => (secret.includes(name) ? null : value));
}

/** A view of localStorage that drops headers, or null where the browser forbids storage. */
export function keylessStorage() {
  const names = () => Object.keys(localStorage).filter((name) => name.startsWith(PREFIX));
  try {
    names();
  } catch {
    return null;
  }
  return {
    /** @param {string} name */
    getItem: (name) => localStorage.getItem(PREFIX + name),
    /** @type {(name: string, value: string) => void} */
    setItem(name, value) {
      if (name === "graphiql:headers") return;
      const kept = JSON_WITH_HEADERS.includes(name) ? withoutHeaders(value) : value;
      localStorage.setItem(PREFIX + name, kept);
    },
    /** @param {string} name */
    removeItem: (name) => localStorage.removeItem(PREFIX + name),
    clear: () => names().forEach((name) => localStorage.removeItem(name)),
    get length() {
      return names().length;
    },
  };
}

/** Storage that ends with the page. */
export function memoryStorage() {
  /** @type {Map<string, string>} */
  const items = new Map();
  return {
    /** @param {string} name */
    getItem: (name) => items.get(name) ?? null,
    setItem: items.set.bind(items),
    removeItem: items.delete.bind(items),
    clear: items.clear.bind(items),
    get length() {
      return items.size;
    },
  };
}
