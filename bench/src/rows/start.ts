import { ADMIN } from "../data/callers.ts";
import { generate, sizeAt } from "../data/directory.ts";
import type { Options, SideName } from "../options.ts";
import { startCerbos } from "../sides/cerbos.ts";
import { startFloor } from "../sides/floor.ts";
import * as postgraphile from "../sides/postgraphile.ts";
import * as rolegraph from "../sides/rolegraph.ts";
import { createDatabase, settle } from "../system/postgres.ts";
import type { Server } from "../system/server.ts";
import { loader, send, type Request } from "../system/wrk.ts";
import { cerbosChecks, rolegraphChecks } from "./check.ts";
import { prepareCreation } from "./create.ts";
import { prepareCrowds } from "./crowd.ts";
import { pageRequests, roleRequests } from "./reads.ts";
import type { Trial } from "./trial.ts";

/** Builds each database when a side first needs it. `name` keeps this binary's apart from another's. */
export function trialStarter(binary: string, name: string, options: Options) {
  const directory = generate("partner", sizeAt(options.scale, options.clients));
  const ours = lazy(async () => {
    const database = await createDatabase(name);
    await rolegraph.importDirectory(binary, database, directory);
    await settle(database);
    return { database, key: await rolegraph.createKey(binary, database, directory.partner.id, ADMIN) };
  });
  const theirs = lazy(async () => {
    const database = await postgraphile.fillDatabase(directory);
    await settle(database);
    return database;
  });
  const creation = lazy(() => prepareCreation(binary, name, options));
  const crowds = lazy(() => prepareCrowds(binary, name, options));
  const trial = (server: Server, requests: Request[]): Trial =>
    ({ server, load: loader(server.url, requests, options.connections) });

  return async (row: string, side: SideName): Promise<Trial> => {
    if (row === "create") return (await creation())(side);
    if (side === "teams" || side === "loners") return (await crowds())(side);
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
    const server = await rolegraph.startRolegraph(binary, database, side !== "uncached");
    if (row === "check") return trial(server, await rolegraphChecks(server.url, key, directory, side === "afresh"));
    const requests = await reads({ url: server.url, key, documents: rolegraph.DOCUMENTS }, directory);
    if (side !== "floor") return trial(server, requests);
    const answer = await send(server.url, requests[0]);
    await server.stop();
    return trial(await startFloor(answer), requests);
  };
}

function lazy<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => (made ??= make());
}
