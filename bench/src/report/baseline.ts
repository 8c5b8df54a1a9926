// Every pair here is the baseline's and then the current binary's.

import type { Measured } from "../rows/measure.ts";
import { median } from "../system/rounds.ts";
import type { Figures } from "./growth.ts";
import { compareRounds, figure, ROW_NAMES, table, verdict } from "./markdown.ts";

const TOLERANCE = 0.05;
const HEADS = ["Baseline", "Current", "Ratio", "In single rounds", `At most ${TOLERANCE * 100}% behind`];

export interface Rates {
  row: string;
  cached: boolean;
  measured: Measured[];
}

export function baselineRateTable(results: Rates[]): string {
  return table(["Requests per second", "Cache", ...HEADS], results.map(rateRow));
}

/** It has no target. */
export function citusRateTable(results: Rates[]): string {
  const heads = ["Requests per second", "Cache", "PostgreSQL", "Citus", "Ratio", "In single rounds"];
  return table(heads, results.map((it) => rateRow(it).slice(0, -1)));
}

function rateRow({ row, cached, measured }: Rates): string[] {
  const rates = measured.map(({ samples }) => samples.map((it) => it.rate));
  const failed = measured.some((it) => it.errors);
  return [ROW_NAMES[row], cached ? "on" : "off", ...compare(rates, 0, (times) => !failed && times >= 1 - TOLERANCE)];
}

export function baselineCostTables(database: "postgres" | "sqlite", { imports, exports, latencies }: Figures): string {
  const isMet = (times: number) => times <= 1 + TOLERANCE;
  const p50s = latencies.map(({ row, caller, cached, p50s, errors }) => [
    ROW_NAMES[row], caller, cached ? "on" : "off", ...compare(p50s, 2, (times) => !errors && isMet(times)),
  ]);
  const transfers = Object.entries({ Import: imports, Export: exports }).flatMap(([name, costs]) => [
    [`${name}, seconds`, ...compare(costs.map((side) => side.map((it) => it.seconds)), 2, isMet)],
    [`${name}, peak MiB`, ...compare(costs.map((side) => side.map((it) => it.memory)), 0, isMet)],
  ]);
  const name = database === "postgres" ? "PostgreSQL" : "SQLite";
  return [table([`${name}: p50, ms`, "Caller", "Cache", ...HEADS], p50s), table([name, ...HEADS], transfers)].join("\n");
}

function compare([baseline, current]: number[][], decimals: number, isMet: (times: number) => boolean): string[] {
  const { times, cells } = compareRounds(current, baseline);
  // A side that never answered must not make the other look good.
  const answered = [baseline, current].every((side) => side.every((it) => it > 0 && it < Infinity));
  const typical = [baseline, current].map((side) => figure(median(side), decimals));
  return [...typical, ...cells, verdict(answered && isMet(times))];
}
