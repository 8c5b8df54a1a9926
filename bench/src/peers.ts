// The first part: for each row, every side gets a newly started server, and they are loaded in turns.

import { ADMIN } from "./data/callers.ts";
import { generate, sizeAt } from "./data/directory.ts";
import type { Options, SideName } from "./options.ts";
import { peerTables, type Result } from "./report/peers.ts";
import { cerbosChecks, rolegraphChecks } from "./rows/check.ts";
import { prepareCreation } from "./rows/create.ts";
import { pageRequests, roleRequests } from "./rows/reads.ts";
import type { Trial } from "./rows/trial.ts";
import { startCerbos } from "./sides/cerbos.ts";
import * as postgraphile from "./sides/postgraphile.ts";
import * as rolegraph from "./sides/rolegraph.ts";
import { createDatabase, settle } from "./system/postgres.ts";
import { errorsIn, inRounds } from "./system/rounds.ts";
import type { Server } from "./system/server.ts";
import { loader, type Request } from "./system/wrk.ts";

const SIDES: Record<string, SideName[]> = {
  role: ["rolegraph", "uncached", "postgraphile4", "postgraphile5"],
  page: ["rolegraph", "uncached", "postgraphile4", "postgraphile5"],
  check: ["rolegraph", "uncached", "cerbos"],
  create: ["rolegraph", "pgbench"],
};

/** After a wait, pools have closed connections and processor caches hold another side's data. */
const RUN_UP_SECONDS = 2;

/** Returns how many requests failed. */
export async function comparePeers(options: Options): Promise<number> {
  const startTrial = trialStarter(options);
  const results: Result[] = [];
  try {
    for (const row of options.rows) {
      const trials: [SideName, Trial][] = [];
      for (const side of SIDES[row].filter((it) => options.sides.includes(it))) {
        trials.push([side, await startTrial(row, side)]);
      }
      results.push(...(await measure(row, trials, options)));
    }
  } finally {
    if (results.length) console.log(peerTables(results));
  }
  return results.reduce((sum, { errors }) => sum + errors, 0);
}

async function measure(row: string, trials: [SideName, Trial][], { warmUp, duration, rounds }: Options) {
  const warm = await inRounds(trials, 1, ([, { load }]) => load(warmUp));
  const samples = await inRounds(trials, rounds, async ([side, { load }]) => {
    const loads = [await load(RUN_UP_SECONDS), await load(duration)];
    console.error(`${row}, ${side}: ${loads[1].rate.toFixed(0)}/s, ${errorsIn(loads)} errors`);
    return { ...loads[1], errors: errorsIn(loads) };
  });
  const results = trials.map(([side, { server }], n): Result => (
    { row, side, samples: samples[n], errors: errorsIn([...warm[n], ...samples[n]]), memory: server?.peakMemory() }
  ));
  for (const [, { server }] of trials) await server?.stop();
  return results;
}

/** Builds each database when a side first needs it. */
function trialStarter(options: Options) {
  const directory = generate("partner", sizeAt(options.scale, options.clients));
  const ours = lazy(async () => {
    const database = await createDatabase("rolegraph");
    await rolegraph.importDirectory(database, directory);
    await settle(database);
    return { database, key: await rolegraph.createKey(database, directory.partner.id, ADMIN) };
  });
  const theirs = lazy(async () => {
    const database = await postgraphile.fillDatabase(directory);
    await settle(database);
    return database;
  });
  const creation = lazy(() => prepareCreation(options));
  const trial = (server: Server, requests: Request[]): Trial =>
    ({ server, load: loader(server.url, requests, options.connections) });

  return async (row: string, side: SideName): Promise<Trial> => {
    if (row === "create") return (await creation())(side);
    if (side === "cerbos") {
      const server = await startCerbos();
      return trial(server, await cerbosChecks(server.url, directory));
    }
    const reads = row === "role" ? roleRequests : pageRequests;
    if (side === "postgraphile4" || side === "postgraphile5") {
      const version = side === "postgraphile4" ? 4 : 5;
      const server = await postgraphile.startPostgraphile(version, await theirs(), options.workers);
      return trial(server, await reads({ url: server.url, documents: postgraphile.DOCUMENTS }, directory));
    }
    const { database, key } = await ours();
    const server = await rolegraph.startRolegraph(database, side === "rolegraph");
    if (row === "check") return trial(server, await rolegraphChecks(server.url, key, directory));
    return trial(server, await reads({ url: server.url, key, documents: rolegraph.DOCUMENTS }, directory));
  };
}

function lazy<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}
