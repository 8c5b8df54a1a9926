// The second part: Rolegraph alone, at one connection, on a small and a large data set.

import { ADMIN, NARROW } from "./data/callers.ts";
import { generate, sizeAt } from "./data/directory.ts";
import type { Options } from "./options.ts";
import { growthTables, type Figures } from "./report/growth.ts";
import { casesOf, type Case } from "./rows/callers.ts";
import { createKey, exportPartner, importDirectory, startRolegraph } from "./sides/rolegraph.ts";
import { createDatabase, settle } from "./system/postgres.ts";
import { run, scratch } from "./system/processes.ts";
import { loader, send } from "./system/wrk.ts";

/** Returns how many requests failed. */
export async function measureGrowth(options: Options): Promise<number> {
  let errors = 0;
  for (const kind of options.databases) {
    const open = (name: string) => (kind === "postgres" ? createDatabase(name) : `sqlite://${scratch(name)}.db`);
    const small = await measureAt(options.scale, await open("small"), options);
    const large = await measureAt(options.scale * options.factor, await open("large"), options);
    console.log(growthTables(kind, small, large, options.factor));
    errors += small.errors + large.errors;
  }
  return errors;
}

async function measureAt(scale: number, database: string, options: Options): Promise<Figures> {
  const size = sizeAt(scale, options.clients);
  const directory = generate("partner", size);
  console.error(`Importing ${directory.devices.length} devices`);
  const imported = await importDirectory(database, directory);
  if (database.startsWith("postgres")) await settle(database);
  const exported = await exportPartner(database, "partner");
  console.error(`import: ${imported.seconds} s, export: ${exported.seconds} s`);
  await run(["sync", "--file-system", scratch(".")]);

  const figures: Figures = { imported, exported, latencies: [], errors: 0 };
  const keys = new Map<string, string>();
  for (const caller of [ADMIN, NARROW]) keys.set(caller, await createKey(database, "partner", caller));

  // `create` is the last row, so that no read meets the roles that it adds.
  for (const row of options.rows) {
    for (const cached of [true, false]) {
      if (!options.sides.includes(cached ? "rolegraph" : "uncached")) continue;
      const server = await startRolegraph(database, cached);
      for (const [caller, key] of keys) {
        const { p50, errors } = await measure(server.url, key, casesOf(caller, row, directory, size), options);
        console.error(`${row}, ${caller}, cache ${cached ? "on" : "off"}: ${p50} ms`);
        figures.latencies.push({ row, caller, cached, p50 });
        figures.errors += errors;
      }
      await server.stop();
    }
  }
  return figures;
}

async function measure(url: string, key: string, cases: Case[], { warmUp, duration }: Options) {
  for (const { body, isRight } of cases.slice(0, 20)) {
    const { data } = await send(url, { key, body });
    if (!isRight(data)) throw new Error(`wrong answer to ${JSON.stringify(body)}: ${JSON.stringify(data)}`);
  }
  const load = loader(url, cases.map(({ body }) => ({ key, body })), 1);
  const [warm, measured] = [await load(warmUp), await load(duration)];
  // No answer in the whole time must not pass for a latency of zero.
  return { p50: measured.rate ? measured.p50 : Infinity, errors: warm.errors + measured.errors };
}
