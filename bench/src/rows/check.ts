import { makeChecks, type Check } from "../data/checks.ts";
import type { Directory } from "../data/directory.ts";
import * as cerbos from "../sides/cerbos.ts";
import * as rolegraph from "../sides/rolegraph.ts";
import { send, type Request } from "../system/wrk.ts";
import { expectSame } from "./trial.ts";

const CHECKS = 100_000;
const SAMPLE = 400;

export function rolegraphChecks(url: string, key: string, directory: Directory, isAfresh: boolean): Promise<Request[]> {
  const ask = (check: Check) => ({ key, body: rolegraph.checkBody(check, isAfresh) });
  return checked(url, directory, ask, (answer) => answer.data.checkAccess.allowed);
}

export function cerbosChecks(url: string, directory: Directory): Promise<Request[]> {
  const ask = (check: Check) => ({ body: cerbos.checkBody(check) });
  return checked(url, directory, ask, (answer) => Object.values(answer.results[0].actions)[0] === "EFFECT_ALLOW");
}

async function checked(
  url: string,
  directory: Directory,
  ask: (check: Check) => Request,
  isAllowed: (answer: any) => boolean,
): Promise<Request[]> {
  const checks = makeChecks(directory, CHECKS);
  for (const check of checks.slice(0, SAMPLE)) {
    expectSame(JSON.stringify(check), isAllowed(await send(url, ask(check))), check.allowed);
  }
  return checks.map(ask);
}
