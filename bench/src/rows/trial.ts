import { isDeepStrictEqual } from "node:util";
import type { Server } from "../system/server.ts";
import type { Load } from "../system/wrk.ts";

/** One side of one row, started and with its answers checked. */
export interface Trial {
  load(seconds: number): Promise<Load>;
  server?: Server;
}

export function expectSame(what: string, found: unknown, expected: unknown): void {
  if (!isDeepStrictEqual(found, expected)) {
    throw new Error(`wrong ${what}:\n${JSON.stringify(found)}\nshould be\n${JSON.stringify(expected)}`);
  }
}
