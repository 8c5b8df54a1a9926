import { median } from "./rounds.ts";

/** The median time in milliseconds of some calls, one at a time. `after` is not timed. */
export async function medianTime<T>(
  inputs: T[],
  call: (input: T) => Promise<unknown>,
  after?: (input: T) => Promise<unknown>,
): Promise<number> {
  const times: number[] = [];
  for (const input of inputs) {
    const started = performance.now();
    await call(input);
    times.push(performance.now() - started);
    await after?.(input);
  }
  return median(times);
}
