// The first part: each row on each side, one at a time and each on a newly started server.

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
import type { Server } from "./system/server.ts";
import { loader, type Request } from "./system/wrk.ts";

const SIDES: Record<string, SideName[]> = {
  role: ["rolegraph", "uncached", "postgraphile4", "postgraphile5"],
  page: ["rolegraph", "uncached", "postgraphile4", "postgraphile5"],
  check: ["rolegraph", "uncached", "cerbos"],
  create: ["rolegraph", "pgbench"],
};

/** Returns how many requests failed. */
export async function comparePeers(options: Options): Promise<number> {
  const startTrial = trialStarter(options);
  const results: Result[] = [];
  try {
    for (const row of options.rows) {
      for (const side of SIDES[row].filter((it) => options.sides.includes(it))) {
        const result = { row, side, ...(await measure(await startTrial(row, side), options)) };
        console.error(`${row}, ${side}: ${result.rate.toFixed(0)}/s, ${result.errors} errors`);
        results.push(result);
      }
    }
  } finally {
    if (results.length) console.log(peerTables(results));
  }
  return results.reduce((sum, { errors }) => sum + errors, 0);
}

async function measure({ load, server }: Trial, { warmUp, duration }: Options) {
  // The rate of the warm-up's last quarter shows whether the side had settled.
  const quarter = Math.ceil(warmUp / 4);
  const early = warmUp > quarter ? await load(warmUp - quarter) : { errors: 0 };
  const late = await load(quarter);
  const measured = await load(duration);
  const memory = server?.peakMemory();
  await server?.stop();
  return { ...measured, errors: early.errors + late.errors + measured.errors, warmRate: late.rate, memory };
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
