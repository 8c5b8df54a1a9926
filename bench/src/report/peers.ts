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
  afresh: "Rolegraph, no answer kept",
  teams: "1,000 keys, a role for each client",
  loners: "1,000 keys, a role for each key",
  floor: "Bare axum",
  postgraphile4: "PostGraphile 4",
  postgraphile5: "PostGraphile 5",
  cerbos: "Cerbos",
  pgbench: "pgbench",
};

const POSTGRAPHILE: SideName[] = ["postgraphile4", "postgraphile5"];

/** Of several sides to be compared with, the fastest counts. */
const COMPARISONS: [row: string, side: SideName, against: SideName[], least?: number][] = [
  ["role", "rolegraph", POSTGRAPHILE, 8],
  ["role", "uncached", POSTGRAPHILE, 2],
  ["role", "teams", ["rolegraph"], 0.9],
  ["role", "loners", ["rolegraph"], 0.9],
  ["role", "rolegraph", ["floor"]],
  ["page", "rolegraph", POSTGRAPHILE, 12],
  ["page", "uncached", POSTGRAPHILE, 2],
  ["check", "rolegraph", ["cerbos"], 8],
  ["check", "afresh", ["cerbos"]],
  ["create", "rolegraph", ["pgbench"], 0.8],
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

function rateRatios(results: Result[]): string[][] {
  return COMPARISONS.flatMap(([row, side, peers, least]) => {
    const ofRow = results.filter((it) => it.row === row).sort((a, b) => typical(b, "rate") - typical(a, "rate"));
    const ours = ofRow.find((it) => it.side === side);
    const peer = ofRow.find((it) => peers.includes(it.side));
    if (!ours || !peer) return [];
    const [rates, against] = [ours, peer].map(({ samples }) => samples.map((it) => it.rate));
    const { times, cells } = compareRounds(rates, against);
    const target = least ? [`at least ${least}×`, verdict(times >= least && !ours.errors)] : ["", ""];
    return [[ROW_NAMES[row], SIDE_NAMES[side], SIDE_NAMES[peer.side], ...cells, ...target]];
  });
}

/** Rolegraph's highest peak in any row, against that of the smaller PostGraphile. */
function memoryRatio(results: Result[]): string[][] {
  const peak = (side: SideName) => Math.max(0, ...results.map((it) => (it.side === side && it.memory) || 0));
  const [peer] = POSTGRAPHILE.filter(peak).sort((a, b) => peak(a) - peak(b));
  if (!peer || !peak("rolegraph")) return [];
  const share = Math.max(peak("rolegraph"), peak("teams"), peak("loners")) / peak(peer);
  return [["Peak memory", SIDE_NAMES.rolegraph, SIDE_NAMES[peer], ratio(share), "", "below 1×", verdict(share < 1)]];
}
