// The third part: a directory's first sync through SCIM, which looks each user up and then creates it.

import type { Options } from "./options.ts";
import { figure, ratio, table, verdict } from "./report/markdown.ts";
import { ROLEGRAPH, startRolegraph } from "./sides/rolegraph.ts";
import { DATABASE_NAMES, emptyDatabase } from "./system/databases.ts";
import { run } from "./system/processes.ts";

const USERS = 20_000;
const STRETCHES = 20;
const TARGET = 1.5;

/** Any wrong answer ends the run, so none is left to count. */
export async function measureSync(options: Options): Promise<number> {
  const each = Math.ceil((USERS * options.scale) / STRETCHES);
  const rows: string[][] = [];
  for (const kind of options.databases) {
    const database = await emptyDatabase(kind, "sync");
    const seconds = await sync(database, each);
    const [first, last] = [seconds[0], seconds[STRETCHES - 1]];
    const whole = seconds.reduce((sum, it) => sum + it);
    const times = [figure(whole, 1), figure(first, 2), figure(last, 2), figure(Math.max(...seconds), 2)];
    rows.push([DATABASE_NAMES[kind], ...times, ratio(last / first), verdict(last / first <= TARGET)]);
  }
  const [all, some] = [figure(each * STRETCHES), figure(each)];
  const heads = [`All ${all}`, `First ${some}`, `Last ${some}`, `Slowest ${some}`, "Last against first", `At most ${TARGET}×`];
  console.log(table(["Seconds", ...heads], rows));
  return 0;
}

/** Returns the seconds that each stretch of users took. */
async function sync(database: string, each: number): Promise<number[]> {
  const rolegraph = (...words: string[]): Promise<string> => run([ROLEGRAPH, ...words, "--database-url", database]);
  await rolegraph("init", "--partner", "partner", "--name", "Partner");
  const { secret } = JSON.parse(await rolegraph("key", "create", "--partner", "partner", "--provision", "partner", "--json"));
  const server = await startRolegraph(ROLEGRAPH, database, true);
  const users = new URL("/scim/v2/partner/Users", server.url).href;
  const headers = { authorization: `Bearer ${secret}`, "content-type": "application/scim+json" };
  const lookUp = async (attribute: string, value: string): Promise<void> => {
    const found = await fetch(`${users}?filter=${encodeURIComponent(`${attribute} eq "${value}"`)}`, { headers });
    const { totalResults } = (await found.json()) as { totalResults?: number };
    if (totalResults !== 0) throw new Error(`the look-up of ${value} gave ${found.status}, with ${totalResults}`);
  };
  // So that a cold client and server do not slow the first stretch, and flatter the ratio.
  for (let n = 0; n < each; n++) await lookUp("userName", `nobody${n}`);

  const seconds: number[] = [];
  for (let stretch = 0; stretch < STRETCHES; stretch++) {
    const started = performance.now();
    for (let n = stretch * each; n < (stretch + 1) * each; n++) {
      const [userName, externalId] = [`user${n}@example.com`, `external-${n}`];
      await (n % 2 ? lookUp("userName", userName) : lookUp("externalId", externalId));
      const user = { userName, externalId, name: { givenName: "User", familyName: `${n}` }, emails: [{ value: userName }] };
      const created = await fetch(users, { method: "POST", headers, body: JSON.stringify(user) });
      const text = await created.text();
      if (created.status !== 201) throw new Error(`creating ${userName} gave ${text}`);
    }
    seconds.push((performance.now() - started) / 1000);
  }
  console.error(`stretches: ${seconds.map((it) => figure(it, 2)).join(" ")} s`);
  await server.stop();
  return seconds;
}
