// The audit log: a check of the past on a short and on a long one, and what a small change costs.

import { measurePastChecks } from "./rows/past-check.ts";
import { measureSmallChanges } from "./rows/small-change.ts";
import type { Options } from "./options.ts";

/** Any wrong answer ends the run, so none is left to count. */
export async function measureHistory(options: Options): Promise<number> {
  await measureSmallChanges(options);
  await measurePastChecks(options);
  return 0;
}
