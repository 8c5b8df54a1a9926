import { SCREENS } from "../rows/screens.ts";
import type { Cost } from "../sides/rolegraph.ts";
import { median } from "../system/rounds.ts";
import { compareRounds, figure, ROW_NAMES, table, verdict } from "./markdown.ts";

const MOST_MEMORY = 3;

/** A preview counts every device. */
function mostSlowdown(row: string, factor: number): number {
  if (row === "preview") return factor;
  return SCREENS.some((it) => it === row) ? 2 : 1.5;
}

/** The small data set's samples, and then the large one's. */
type Samples<T> = T[][];

export interface Latency {
  row: string;
  caller: string;
  cached: boolean;
  p50s: Samples<number>;
  errors: number;
}

export interface Figures {
  imports: Samples<Cost>;
  exports: Samples<Cost>;
  latencies: Latency[];
}

export function growthTables(database: "postgres" | "sqlite", figures: Figures, factor: number): string {
  const compare = ([small, large]: Samples<number>, decimals: number, most: number) => {
    const { times, cells } = compareRounds(large, small);
    return [figure(median(small), decimals), figure(median(large), decimals), ...cells, `${most}×`, verdict(times <= most)];
  };
  const latencies = figures.latencies.map(({ row, caller, cached, p50s }) => [
    ROW_NAMES[row], caller, cached ? "on" : "off", ...compare(p50s, 2, mostSlowdown(row, factor)),
  ]);
  const costs = (name: string, samples: Samples<Cost>) => [
    [`${name}, seconds`, ...compare(samples.map((set) => set.map((it) => it.seconds)), 1, factor)],
    [`${name}, peak MiB`, ...compare(samples.map((set) => set.map((it) => it.memory)), 0, MOST_MEMORY)],
  ];
  const name = database === "postgres" ? "PostgreSQL" : "SQLite";
  const heads = ["1× data", `${factor}× data`, "Ratio", "In single rounds", "At most", ""];
  return [
    table([`${name}: p50, ms`, "Caller", "Cache", ...heads], latencies),
    table([name, ...heads], [...costs("Import", figures.imports), ...costs("Export", figures.exports)]),
  ].join("\n");
}
