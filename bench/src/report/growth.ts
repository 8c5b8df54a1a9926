import type { Cost } from "../sides/rolegraph.ts";
import { figure, ratio, ROW_NAMES, table, verdict } from "./markdown.ts";

const MOST_SLOWDOWN = 1.5;

export interface Figures {
  imported: Cost;
  exported: Cost;
  latencies: { row: string; caller: string; cached: boolean; p50: number }[];
  errors: number;
}

export function growthTables(database: "postgres" | "sqlite", small: Figures, large: Figures, factor: number): string {
  const compare = (before: number, after: number, decimals: number, most: number) =>
    [figure(before, decimals), figure(after, decimals), ratio(after / before), verdict(after / before <= most)];
  const latencies = small.latencies.map(({ row, caller, cached, p50 }, n) => [
    ROW_NAMES[row], caller, cached ? "on" : "off", ...compare(p50, large.latencies[n].p50, 2, MOST_SLOWDOWN),
  ]);
  const costs = (name: string, before: Cost, after: Cost) => [
    [`${name}, seconds`, ...compare(before.seconds, after.seconds, 1, factor)],
    [`${name}, peak MiB`, ...compare(before.memory, after.memory, 0, factor)],
  ];
  const name = database === "postgres" ? "PostgreSQL" : "SQLite";
  const heads = (most: number) => ["1× data", `${factor}× data`, "Ratio", `At most ${most}×`];
  return [
    table([`${name}: p50, ms`, "Caller", "Cache", ...heads(MOST_SLOWDOWN)], latencies),
    table([name, ...heads(factor)], [
      ...costs("Import", small.imported, large.imported),
      ...costs("Export", small.exported, large.exported),
    ]),
  ].join("\n");
}
