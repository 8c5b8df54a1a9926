// The rows of the first part for two set-ups of Rolegraph in turns, without the peers. Each imports into
// databases of its own, because an older binary refuses one with newer migrations.

import type { Options } from "./options.ts";
import { baselineRateTable, citusRateTable, type Rates } from "./report/baseline.ts";
import { measureInTurns } from "./rows/measure.ts";
import { trialStarter } from "./rows/start.ts";
import type { Trial } from "./rows/trial.ts";
import { ROLEGRAPH } from "./sides/rolegraph.ts";
import { ON_CITUS } from "./system/postgres.ts";

const RUN_UP_SECONDS = 1;

export function compareWithBaseline(baseline: string, options: Options): Promise<number> {
  return comparePair({ baseline, current: ROLEGRAPH }, baselineRateTable, options);
}

export function compareWithCitus(options: Options): Promise<number> {
  return comparePair({ plain: ROLEGRAPH, [ON_CITUS]: ROLEGRAPH }, citusRateTable, options);
}

/** `pair` holds each side's binary by its name. Returns how many requests failed. */
async function comparePair(pair: Record<string, string>, report: (results: Rates[]) => string, options: Options): Promise<number> {
  const binaries = Object.entries(pair)
    .map(([name, binary]) => ({ name, startTrial: trialStarter(binary, name, options) }));
  const results: Rates[] = [];
  try {
    for (const row of options.rows) {
      for (const side of options.sides) {
        const trials: [string, Trial][] = [];
        for (const { name, startTrial } of binaries) trials.push([name, await startTrial(row, side)]);
        const measured = await measureInTurns(`${row}, ${side}`, trials, RUN_UP_SECONDS, options);
        results.push({ row, cached: side === "rolegraph", measured });
      }
    }
  } finally {
    if (results.length) console.log(report(results));
  }
  return results.flatMap((it) => it.measured).reduce((sum, { errors }) => sum + errors, 0);
}
