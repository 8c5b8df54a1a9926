// The first part: for each row, every side gets a newly started server, and they are loaded in turns.

import type { Options, SideName } from "./options.ts";
import { peerTables, type Result } from "./report/peers.ts";
import { measureInTurns } from "./rows/measure.ts";
import { trialStarter } from "./rows/start.ts";
import type { Trial } from "./rows/trial.ts";
import { ROLEGRAPH } from "./sides/rolegraph.ts";

const RUN_UP_SECONDS = 2;

const SIDES: Record<string, SideName[]> = {
  role: ["rolegraph", "teams", "loners", "floor", "uncached", "postgraphile4", "postgraphile5"],
  page: ["rolegraph", "uncached", "postgraphile4", "postgraphile5"],
  check: ["rolegraph", "afresh", "uncached", "cerbos"],
  create: ["rolegraph", "pgbench"],
};

/** Returns how many requests failed. */
export async function comparePeers(options: Options): Promise<number> {
  const startTrial = trialStarter(ROLEGRAPH, "rolegraph", options);
  const results: Result[] = [];
  try {
    for (const row of options.rows) {
      const trials: [SideName, Trial][] = [];
      for (const side of SIDES[row].filter((it) => options.sides.includes(it))) {
        trials.push([side, await startTrial(row, side)]);
      }
      const measured = await measureInTurns(row, trials, RUN_UP_SECONDS, options);
      results.push(...measured.map((it, n) => ({ row, side: trials[n][0], ...it })));
    }
  } finally {
    if (results.length) console.log(peerTables(results));
  }
  return results.reduce((sum, { errors }) => sum + errors, 0);
}
