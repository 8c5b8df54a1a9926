// createRole over ten partners, which together are as large as the main data set.

import { ADMIN } from "../data/callers.ts";
import { generate, listsOf, PERMISSION_SETS, sizeAt } from "../data/directory.ts";
import { comparable, expectedGraph } from "../data/graphs.ts";
import { Random, times } from "../data/random.ts";
import type { Options, SideName } from "../options.ts";
import { preparePgbench } from "../sides/pgbench.ts";
import { createKey, DOCUMENTS, importDirectory, startRolegraph } from "../sides/rolegraph.ts";
import { createDatabase, settle, sql } from "../system/postgres.ts";
import { loader, send, UNIQUE } from "../system/wrk.ts";
import { expectSame, type Trial } from "./trial.ts";

const PARTNERS = 10;

/** `name` keeps this binary's databases apart from another's. */
export async function prepareCreation(binary: string, name: string, { scale, connections }: Options) {
  const size = sizeAt(scale / PARTNERS);
  const directories = times(PARTNERS, (n) => generate(`partner-${n}`, size));
  const template = await createDatabase(`${name}_partners`);
  const keys: string[] = [];
  for (const directory of directories) {
    await importDirectory(binary, template, directory);
    keys.push(await createKey(binary, template, directory.partner.id, ADMIN));
  }
  await settle(template);

  // A run of neighbours from a random start is a choice that pgbench can make too.
  const random = new Random(5);
  const neighbours = (count: number, limit: number) => {
    const first = random.below(limit - count + 1);
    return times(count, (n) => first + n);
  };
  const requests = times(10_000, () => {
    const partner = random.below(PARTNERS);
    const lists = listsOf(size, random.below(size.clients), neighbours);
    const input = { name: `New ${UNIQUE}`, description: "A new role", scope: "CLIENT", ...lists };
    const variables = { tenant: `partner-${partner}`, input };
    return { key: keys[partner], body: { query: DOCUMENTS.create, variables } };
  });

  return async (side: SideName): Promise<Trial> => {
    // Each side starts from the same tables.
    const database = await createDatabase(`${name}_created_by_${side}`, `${name}_partners`);
    const server = await startRolegraph(binary, database, side !== "uncached");
    const create = async (request: (typeof requests)[number]) => {
      const { role } = (await send(server.url, request)).data;
      const expected = expectedGraph(directories[0], { ...request.body.variables.input, name: role.name });
      expectSame("new role", comparable(role), expected);
    };
    for (const request of requests.slice(1, 20)) await create(request);
    const written = await rowsAdded(database, () => create(requests[0]));
    await settle(database);
    if (side !== "pgbench") return { server, load: loader(server.url, requests, connections) };

    await server.stop();
    const pgbench = await preparePgbench(database, { ...size, partners: PARTNERS, permissionSets: PERMISSION_SETS });
    expectSame("rows from pgbench", await rowsAdded(database, pgbench.once), written);
    return { load: (seconds) => pgbench.load(connections, seconds) };
  };
}

/** How many rows each table gains, and how far the revisions rise. */
async function rowsAdded(database: string, write: () => Promise<unknown>): Promise<string[]> {
  const count = async () => {
    const lines = await sql(database, `SELECT 'revisions', sum(revision) FROM partners;
      SELECT format('SELECT %L, count(*) FROM %1$I', tablename) FROM pg_tables
      WHERE schemaname = 'public' ORDER BY tablename \\gexec`);
    return lines.split("\n").map((line) => line.split("|"));
  };
  const before = await count();
  await write();
  return (await count()).map(([table, rows], n) => `${table} ${Number(rows) - Number(before[n][1])}`);
}
