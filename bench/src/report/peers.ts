import type { SideName } from "../options.ts";
import type { Measured } from "../rows/measure.ts";
import { median } from "../system/rounds.ts";
import type { Load } from "../system/wrk.ts";
import { compareRounds, figure, ratio, ROW_NAMES, table, verdict } from "./markdown.ts";

export interface Result extends Measured {
  row: string;
  side: SideName;
}

const typical = ({ samples }: Result, key: keyof Load): number => median(samples.map((it) => it[key]));

const SIDE_NAMES: Record<SideName, string> = {
  rolegraph: "Rolegraph",
  uncached: "Rolegraph, cache off",
  postgraphile4: "PostGraphile 4",
  postgraphile5: "PostGraphile 5",
  cerbos: "Cerbos",
  pgbench: "pgbench",
};

const TARGETS: [row: string, side: SideName, least: number][] = [
  ["role", "rolegraph", 6],
  ["role", "uncached", 2],
  ["page", "rolegraph", 6],
  ["page", "uncached", 2],
  ["check", "rolegraph", 2],
  ["create", "rolegraph", 0.5],
];

export function peerTables(results: Result[]): string {
  const measurements = results.map((it) => [
    ROW_NAMES[it.row], SIDE_NAMES[it.side], figure(typical(it, "rate")), figure(typical(it, "p50"), 1),
    figure(typical(it, "p99"), 1), it.memory ? figure(it.memory) : "", figure(it.errors),
  ]);
  return [
    table(
      ["Work", "Side", "Against", "Ratio", "In single rounds", "Target", ""],
      [...rateRatios(results), ...memoryRatio(results)],
    ),
    table(["Work", "Side", "Per second", "p50, ms", "p99, ms", "Peak MiB", "Errors"], measurements),
  ].join("\n");
}

/** Against the fastest peer of each row. */
function rateRatios(results: Result[]): string[][] {
  return TARGETS.flatMap(([row, side, least]) => {
    const ofRow = results.filter((it) => it.row === row).sort((a, b) => typical(b, "rate") - typical(a, "rate"));
    const ours = ofRow.find((it) => it.side === side);
    const peer = ofRow.find((it) => it.side !== "rolegraph" && it.side !== "uncached");
    if (!ours || !peer) return [];
    const [rates, against] = [ours, peer].map(({ samples }) => samples.map((it) => it.rate));
    const { times, cells } = compareRounds(rates, against);
    const met = times >= least && !ours.errors;
    return [[ROW_NAMES[row], SIDE_NAMES[side], SIDE_NAMES[peer.side], ...cells, `at least ${least}×`, verdict(met)]];
  });
}

/** Rolegraph's highest peak in any row, against that of the smaller PostGraphile. */
function memoryRatio(results: Result[]): string[][] {
  const peak = (side: SideName) => Math.max(0, ...results.map((it) => (it.side === side && it.memory) || 0));
  const [peer] = (["postgraphile4", "postgraphile5"] as const).filter(peak).sort((a, b) => peak(a) - peak(b));
  if (!peer || !peak("rolegraph")) return [];
  const share = peak("rolegraph") / peak(peer);
  return [["Peak memory", SIDE_NAMES.rolegraph, SIDE_NAMES[peer], ratio(share), "", "below 1×", verdict(share < 1)]];
}
