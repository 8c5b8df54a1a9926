import type { Options } from "../options.ts";
import { errorsIn, inRounds } from "../system/rounds.ts";
import type { Load } from "../system/wrk.ts";
import type { Trial } from "./trial.ts";

export interface Measured {
  /** One for each round. */
  samples: Load[];
  /** In the warm-up too. */
  errors: number;
  memory?: number;
}

/**
 * Loads the named trials in turns, then stops them. Each turn starts with `runUp` seconds that do not
 * count: after a wait, pools have closed connections and processor caches hold another side's data.
 */
export async function measureInTurns(
  label: string,
  trials: [name: string, Trial][],
  runUp: number,
  { warmUp, duration, rounds }: Options,
): Promise<Measured[]> {
  const warm = await inRounds(trials, 1, ([, { load }]) => load(warmUp));
  const samples = await inRounds(trials, rounds, async ([name, { load }]) => {
    const loads = [await load(runUp), await load(duration)];
    console.error(`${label}, ${name}: ${loads[1].rate.toFixed(0)}/s, ${errorsIn(loads)} errors`);
    return { ...loads[1], errors: errorsIn(loads) };
  });
  const measured = trials.map(([, { server }], n): Measured => (
    { samples: samples[n], errors: errorsIn([...warm[n], ...samples[n]]), memory: server?.peakMemory() }
  ));
  for (const [, { server }] of trials) await server?.stop();
  return measured;
}
