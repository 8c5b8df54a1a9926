// A shared machine's speed drifts, so whatever is compared takes turns.

import type { Load } from "./wrk.ts";

/** Returns each contestant's samples, in the order of the rounds. */
export async function inRounds<C, S>(contestants: C[], rounds: number, sample: (it: C) => Promise<S>): Promise<S[][]> {
  const samples = contestants.map((): S[] => []);
  for (let round = 0; round < rounds; round++) {
    const turns = [...contestants.entries()];
    // So that nobody always follows the same one.
    for (const [n, it] of round % 2 ? turns.reverse() : turns) samples[n].push(await sample(it));
  }
  return samples;
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const errorsIn = (loads: Load[]): number => loads.reduce((sum, { errors }) => sum + errors, 0);
