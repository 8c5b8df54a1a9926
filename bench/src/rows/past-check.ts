// A check of a past instant, on a log of a million events and on a tenth of that.

import { ADMIN } from "../data/callers.ts";
import { makeChecks, type Check } from "../data/checks.ts";
import { generate, sizeAt, type Directory } from "../data/directory.ts";
import { Random, times } from "../data/random.ts";
import type { Options } from "../options.ts";
import { compareRounds, figure, table, verdict } from "../report/markdown.ts";
import { checkBody, createKey, importDirectory, ROLEGRAPH, startRolegraph } from "../sides/rolegraph.ts";
import { askNumber, DATABASE_NAMES, emptyDatabase, type DatabaseKind } from "../system/databases.ts";
import { settle } from "../system/postgres.ts";
import { inRounds, median } from "../system/rounds.ts";
import type { Server } from "../system/server.ts";
import { medianTime } from "../system/timing.ts";
import { send } from "../system/wrk.ts";
import { expectSame } from "./trial.ts";

const [SHORT_LOG, PER_ROUND, CHECKS_PER_STATE] = [100_000, 300, 200];
const [MOST_AGAINST_TODAY, MOST_AGAINST_SHORT] = [10, 2];

type DatedCheck = Check & { at?: string };

interface Log {
  events: number;
  server: Server;
  key: string;
  past: DatedCheck[];
  today: DatedCheck[];
}

export async function measurePastChecks(options: Options): Promise<void> {
  const rows: string[][] = [];
  for (const kind of options.databases) {
    const short = await writeLog(kind, "short_log", SHORT_LOG * options.scale, options.scale);
    const long = await writeLog(kind, "long_log", SHORT_LOG * options.scale * options.factor, options.scale);
    const random = new Random(3);
    const sample = ([log, checks]: readonly [Log, DatedCheck[]]): Promise<number> =>
      medianTime(times(PER_ROUND, () => random.pick(checks)), (check) => ask(log, check));
    const sides = [[long, long.today], [short, short.past], [long, long.past]] as const;
    await inRounds([...sides], 1, sample);
    const [today, inShort, inLong] = await inRounds([...sides], options.rounds, sample);
    for (const [name, against, most] of [
      ["A check of today, on the same log", today, MOST_AGAINST_TODAY],
      [`A past check, on ${figure(short.events)} events`, inShort, MOST_AGAINST_SHORT],
    ] as const) {
      const compared = compareRounds(inLong, against);
      rows.push([
        DATABASE_NAMES[kind], figure(long.events), figure(median(inLong), 2), name, figure(median(against), 2),
        ...compared.cells, `at most ${most}×`, verdict(compared.times <= most),
      ]);
    }
    for (const log of [short, long]) await log.server.stop();
  }
  console.log(table(["Database", "Events", "A past check, ms", "Against", "ms", "Ratio", "In single rounds", "Target", ""], rows));
}

async function ask({ server, key }: Log, check: DatedCheck): Promise<void> {
  const answer = await send(server.url, { key, body: checkBody(check) });
  expectSame(JSON.stringify(check), answer.data.checkAccess.allowed, check.allowed);
}

/** Imports one directory again and again, each time with every user and device changed and every role dealt anew. */
async function writeLog(kind: DatabaseKind, name: string, least: number, scale: number): Promise<Log> {
  const database = await emptyDatabase(kind, name);
  let [events, today]: [number, DatedCheck[]] = [0, []];
  const past: DatedCheck[] = [];
  for (let state = 1; events < least; state++) {
    const directory = changed(generate("partner", sizeAt(0.2 * scale), state), state);
    await importDirectory(ROLEGRAPH, database, directory);
    const at = new Date().toISOString();
    today = makeChecks(directory, CHECKS_PER_STATE);
    past.push(...today.map((check) => ({ ...check, at })));
    events = await askNumber(database, "SELECT revision FROM partners");
    console.error(`${name}: ${figure(events)} events`);
  }
  const key = await createKey(ROLEGRAPH, database, "partner", ADMIN);
  if (kind === "postgres") await settle(database);
  return { events, key, past, today, server: await startRolegraph(ROLEGRAPH, database, false) };
}

function changed(directory: Directory, state: number): Directory {
  for (const user of directory.users) user.email = `${state}.${user.email}`;
  for (const device of directory.devices) device.generalInfo.hostName += `.${state}`;
  return directory;
}
