import { accessSync, constants } from "node:fs";
import { availableParallelism } from "node:os";
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { SCREENS } from "./rows/screens.ts";

const USAGE = `Usage: bench/run [peers|growth|sync|history|console|citus] [OPTIONS]

peers (the default) compares Rolegraph with its peers, and growth with itself on more data.
sync times a directory's first sync through SCIM, and takes only --scale and --databases.
history times past checks and small changes to long lists, and takes those, --factor and --rounds.
console times pages against their GraphQL queries, and takes --scale, --databases and --rounds.
citus compares a Citus cluster with plain PostgreSQL, as --baseline does. Citus must be installed.
Tables go to standard output, and progress to standard error. Lists take commas.

  --baseline PATH   Compare with this other Rolegraph binary instead: the two take turns at each
                    row, with the cache on and off, and no peer is set up. With growth, they take
                    turns at import, export and its rows, on the small data set.
  --scale N         The size of the data: 1 is 100,000 devices [1]
  --clients N       Keep this many clients at any scale, so that each of them grows instead
  --warm-up S       Seconds of load before the first round [peers: 20, or 6 with --baseline; growth: 1]
  --rounds N        How often the sides take turns [peers: 9, growth: 5; 10 with --baseline]
  --duration S      Seconds measured in each round [peers: 3, or 2 with --baseline; growth: 1]
  --rows LIST       peers: role,page,check,create; growth: role,check,devices,create, and the screens
                    ${SCREENS}
  --sides LIST      rolegraph,uncached,afresh,teams,loners,floor,postgraphile4,postgraphile5,cerbos,pgbench
  --connections N   peers: connections at once [16]
  --workers N       peers: processes of PostGraphile [one for each core]
  --databases LIST  growth: postgres,sqlite
  --factor N        growth: how many times larger the second data set is [10]
  --imports N       growth: how often the sets take turns at import and export [3, or 4 with --baseline]

Set ROLEGRAPH_BIN to measure that binary instead of building one, and ROLEGRAPH_FLOOR_BIN for bench/floor.rs.`;

const PARTS = ["peers", "growth", "sync", "history", "console", "citus"] as const;
const ROWS = {
  peers: ["role", "page", "check", "create"],
  growth: ["role", "check", "devices", ...SCREENS, "create"],
} as const;
const SIDES = ["rolegraph", "uncached", "afresh", "teams", "loners", "floor", "postgraphile4", "postgraphile5", "cerbos", "pgbench"] as const;

const TIMING = {
  peers: { warmUp: 20, duration: 3, rounds: 9 },
  growth: { warmUp: 1, duration: 1, rounds: 5 },
};
/** The rounds are even, so that each binary goes first as often as the other. */
const BASELINE_TIMING = {
  peers: { warmUp: 6, duration: 2, rounds: 10 },
  growth: { warmUp: 1, duration: 1, rounds: 10 },
};

export type SideName = (typeof SIDES)[number];
export type Options = ReturnType<typeof readOptions>;

export function readOptions() {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      help: { type: "boolean" },
      scale: text, clients: text, "warm-up": text, duration: text, rounds: text, rows: text,
      sides: text, connections: text, workers: text, databases: text, factor: text, baseline: text,
      imports: text,
    },
  });
  if (values.help) {
    console.log(USAGE);
    process.exit(0);
  }
  const part = PARTS.find((it) => it === (positionals.join(" ") || "peers"));
  if (!part) throw new Error(`"${positionals.join(" ")}" is none of ${PARTS}`);
  const load = part === "peers" || part === "citus" ? "peers" : "growth";
  const baseline = executable("baseline", values.baseline);
  const isPair = baseline !== undefined || part === "citus";
  const timing = (isPair ? BASELINE_TIMING : TIMING)[load];
  return {
    part,
    baseline,
    scale: positive("scale", values.scale) ?? 1,
    factor: positive("factor", values.factor) ?? 10,
    clients: whole("clients", values.clients),
    warmUp: whole("warm-up", values["warm-up"]) ?? timing.warmUp,
    duration: whole("duration", values.duration) ?? timing.duration,
    rounds: whole("rounds", values.rounds) ?? timing.rounds,
    imports: whole("imports", values.imports) ?? (isPair ? 4 : 3),
    connections: load === "peers" ? (whole("connections", values.connections) ?? 16) : 1,
    workers: whole("workers", values.workers) ?? availableParallelism(),
    rows: some("rows", values.rows, ROWS[load]),
    sides: some("sides", values.sides, isPair ? SIDES.slice(0, 2) : SIDES),
    databases: some("databases", values.databases, ["postgres", "sqlite"] as const),
  };
}

function executable(flag: string, given?: string): string | undefined {
  if (given === undefined) return undefined;
  const path = resolve(process.env.CALLED_FROM ?? ".", given);
  try {
    accessSync(path, constants.X_OK);
  } catch {
    throw new Error(`--${flag} takes the path of a program, and ${path} is not one`);
  }
  return path;
}

function positive(flag: string, given?: string): number | undefined {
  if (given === undefined) return undefined;
  if (!(Number(given) > 0)) throw new Error(`--${flag} takes a number above 0`);
  return Number(given);
}

function whole(flag: string, given?: string): number | undefined {
  if (given !== undefined && !/^\d+$/.test(given)) throw new Error(`--${flag} takes a whole number`);
  return positive(flag, given);
}

function some<T extends string>(flag: string, given: string | undefined, all: readonly T[]): T[] {
  const names = given?.split(",") ?? all;
  const chosen = all.filter((name) => names.includes(name));
  if (chosen.length < new Set(names).size) throw new Error(`--${flag} takes some of ${all}`);
  return chosen;
}
