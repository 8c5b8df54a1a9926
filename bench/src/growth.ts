// The second part: Rolegraph alone, at one connection, on a small and a large data set in turns.
// With a baseline, the two binaries take turns instead, each on its own import of the small set.

import { ADMIN, NARROW } from "./data/callers.ts";
import { generate, sizeAt, type Directory, type Size } from "./data/directory.ts";
import type { Options } from "./options.ts";
import { baselineCostTables } from "./report/baseline.ts";
import { growthTables, type Latency } from "./report/growth.ts";
import { casesOf, type Case } from "./rows/callers.ts";
import { screenCases, SCREENS } from "./rows/screens.ts";
import { createKey, exportPartner, importDirectory, ROLEGRAPH, startRolegraph, type Cost } from "./sides/rolegraph.ts";
import { createDatabase, settle } from "./system/postgres.ts";
import { run, scratch } from "./system/processes.ts";
import { errorsIn, inRounds } from "./system/rounds.ts";
import { loader, send } from "./system/wrk.ts";

interface DataSet {
  binary: string;
  size: Size;
  directory: Directory;
  /** The URL of its latest import. */
  database: string;
}

let databases = 0;

/** Returns how many requests failed. */
export async function measureGrowth(options: Options): Promise<number> {
  const { baseline, scale, factor, clients } = options;
  const dataSet = (binary: string, scale: number): DataSet => {
    const size = sizeAt(scale, clients);
    return { binary, size, directory: generate("partner", size), database: "" };
  };
  const sets = [dataSet(baseline ?? ROLEGRAPH, scale), dataSet(ROLEGRAPH, baseline ? scale : scale * factor)];
  let errors = 0;
  for (const kind of options.databases) {
    const rounds = Math.min(options.rounds, options.imports);
    const imports = await inRounds(sets, rounds, (set) => importAfresh(kind, set));
    const exports = await inRounds(sets, rounds, (set) => exportPartner(set.binary, set.database, "partner"));
    const latencies = await measureLatencies(sets, options);
    const figures = { imports, exports, latencies };
    console.log(baseline ? baselineCostTables(kind, figures) : growthTables(kind, figures, factor));
    errors += latencies.reduce((sum, it) => sum + it.errors, 0);
  }
  return errors;
}

async function importAfresh(kind: "postgres" | "sqlite", set: DataSet): Promise<Cost> {
  const name = `growth_${++databases}`;
  set.database = kind === "postgres" ? await createDatabase(name) : `sqlite://${scratch(name)}.db`;
  const cost = await importDirectory(set.binary, set.database, set.directory);
  console.error(`import of ${set.directory.devices.length} devices: ${cost.seconds} s`);
  if (kind === "postgres") await settle(set.database);
  await run(["sync", "--file-system", scratch(".")]);
  return cost;
}

async function measureLatencies(sets: DataSet[], options: Options): Promise<Latency[]> {
  const latencies: Latency[] = [];
  // `create` is the last row, so that no read meets the roles that it adds.
  for (const row of options.rows) {
    const screen = SCREENS.find((it) => it === row);
    for (const cached of screen ? [true] : [true, false]) {
      if (!options.sides.includes(cached ? "rolegraph" : "uncached")) continue;
      const servers = await Promise.all(sets.map((set) => startRolegraph(set.binary, set.database, cached)));
      for (const caller of [ADMIN, NARROW]) {
        const loads = [];
        for (const [n, { binary, database, directory, size }] of sets.entries()) {
          const key = await createKey(binary, database, "partner", caller);
          const ask = async (body: object) => (await send(servers[n].url, { key, body })).data;
          const cases = screen ? await screenCases(screen, { caller, directory, size, ask }) : casesOf(caller, row, directory, size);
          loads.push(await checkedLoader(servers[n].url, key, cases));
        }
        const warm = await inRounds(loads, 1, (load) => load(options.warmUp));
        const samples = await inRounds(loads, options.rounds, (load) => load(options.duration));
        // No answer in the whole time must not pass for a latency of zero.
        const p50s = samples.map((rounds) => rounds.map(({ rate, p50 }) => (rate ? p50 : Infinity)));
        console.error(`${row}, ${caller}, cache ${cached ? "on" : "off"}: ${p50s.join(" and ")} ms`);
        latencies.push({ row, caller, cached, p50s, errors: errorsIn([...warm, ...samples].flat()) });
      }
      for (const server of servers) await server.stop();
    }
  }
  return latencies;
}

async function checkedLoader(url: string, key: string, cases: Case[]) {
  for (const { body, isRight } of cases.slice(0, 20)) {
    const { data } = await send(url, { key, body });
    if (!isRight(data)) throw new Error(`wrong answer to ${JSON.stringify(body)}: ${JSON.stringify(data)}`);
  }
  return loader(url, cases.map(({ body }) => ({ key, body })), 1);
}
