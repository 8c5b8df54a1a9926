import { ask } from "./requests.js";

/** From 1 to `count`. */
export const numbers = (count) => Array.from({ length: count }, (_, n) => n + 1);

/** Runs many mutations in one request. Each is written without a selection. */
export function write(caller, mutations) {
  const fields = mutations.map((it, n) => `w${n}: ${it} { __typename }`);
  return ask(caller, `mutation { ${fields.join("\n")} }`);
}
