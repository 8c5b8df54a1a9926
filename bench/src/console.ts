// The console's pages, each against the GraphQL query for the same content.

import { ADMIN } from "./data/callers.ts";
import { generate, sizeAt } from "./data/directory.ts";
import { Random, times } from "./data/random.ts";
import type { Options } from "./options.ts";
import { compareRounds, figure, table, verdict } from "./report/markdown.ts";
import { afresh, createKey, importDirectory, ROLEGRAPH, startRolegraph } from "./sides/rolegraph.ts";
import { DATABASE_NAMES, emptyDatabase } from "./system/databases.ts";
import { settle } from "./system/postgres.ts";
import { inRounds, median } from "./system/rounds.ts";
import { medianTime } from "./system/timing.ts";
import { send } from "./system/wrk.ts";

const [TARGET, PER_ROUND] = [3, 20];

const BY_NAME = "orderBy: {field: NAME, direction: ASC}";
const MENU = `clients(first: 200, ${BY_NAME}) { nodes { id name } }`;
const USER = "{ id loginName firstName lastName active }";
const EVENT = "{ at actor { loginName } source operation objectKind objectId changes { field entryId before after } }";
const ROWS = `{ nodes { user ${USER} role { id name } viaUserGroup { name } actions expiresAt reach {
  clients { name } allDevices devices { generalInfo { hostName } } deviceGroups { name } credentialSets { name } } } }`;
const historyOf = (kind: string, id: string): string =>
  `auditEvents(first: 5, filter: {objectKind: ${kind}, objectId: "${id}"}) { nodes ${EVENT} }`;

/** Each gives a page's address and its query, for one of 20 subjects. */
const SCREENS: Record<string, (n: number) => [string, string]> = {
  Roles: () => ["roles", `roles(first: 50, ${BY_NAME}) { nodes { id name description tenantId } } ${MENU}`],
  "A role": (n) => {
    const id = `role-${String(n).padStart(7, "0")}`;
    return [`roles/view?id=${id}`, `role(id: "${id}") { id name description viewerCan { update delete assign }
      users ${USER} userGroups { name } clients { name } excludedClients { name } deviceGroups { name }
      devices { id generalInfo { hostName } } credentialSets { name } permissions { name actions } } ${historyOf("ROLE", id)}`];
  },
  "Devices, searched": (n) => [`devices?q=host-${n}`, `devices(search: "host-${n}", first: 50, ${BY_NAME}) {
    nodes { id generalInfo { hostName ipAddresses } client { name } } } ${MENU}`],
  "A person": (n) => [`people/view?id=user-${n}`, `user(id: "user-${n}") { id loginName email viewerCan { update delete }
    groups { nodes { name } } roles { name } } accessReport(userId: "user-${n}", first: 10) ${ROWS}
    apiKeys(userId: "user-${n}") { nodes { id name } } ${historyOf("USER", `user-${n}`)}`],
  Review: (n) => [`review?tenant=client-${n}`, `accessReport(tenantId: "client-${n}", first: 50) ${ROWS} ${MENU}
    accessReview(tenantId: "client-${n}", first: 8) { nodes { kind user ${USER} role { name } expiresAt } }`],
  History: () => ["history?kind=role", `auditEvents(first: 25, filter: {objectKind: ROLE}) { nodes ${EVENT} } ${MENU}`],
};

/** Any refusal ends the run, so none is left to count. */
export async function measureConsole(options: Options): Promise<number> {
  const [rows, random, size] = [[] as string[][], new Random(5), sizeAt(options.scale)];
  for (const kind of options.databases) {
    const database = await emptyDatabase(kind, "console");
    await importDirectory(ROLEGRAPH, database, generate("partner", size));
    const key = await createKey(ROLEGRAPH, database, "partner", ADMIN);
    if (kind === "postgres") await settle(database);
    const server = await startRolegraph(ROLEGRAPH, database, true);
    const open = await signIn(server.url, key);
    for (const [name, screen] of Object.entries(SCREENS)) {
      const requests = times(PER_ROUND, () => screen(random.below(Math.min(20, size.clients))));
      const sides = [
        () => medianTime(requests, ([, query]) => send(server.url, { key, body: { query: afresh(`{ ${query} }`) } })),
        () => medianTime(requests, ([path]) => open(path)),
      ];
      await inRounds(sides, 1, (side) => side());
      const [queries, pages] = await inRounds(sides, options.rounds, (side) => side());
      const compared = compareRounds(pages, queries);
      const medians = [figure(median(pages), 2), figure(median(queries), 2)];
      rows.push([DATABASE_NAMES[kind], name, ...medians, ...compared.cells, verdict(compared.times <= TARGET)]);
    }
    await server.stop();
  }
  console.log(table(["Database", "Screen", "Page, ms", "Query, ms", "Ratio", "In single rounds", `At most ${TARGET}×`], rows));
  return 0;
}

/** Returns what opens a page. */
async function signIn(server: string, key: string): Promise<(path: string) => Promise<void>> {
  const form = { method: "POST", body: new URLSearchParams({ key }), redirect: "manual" } as const;
  const [cookie] = (await fetch(new URL("/console/sign-in", server), form)).headers.getSetCookie()[0].split(";");
  return async (path) => {
    const page = await fetch(new URL(`/console/${path}`, server), { headers: { cookie } });
    await page.text();
    if (page.status !== 200) throw new Error(`${path} was answered ${page.status}`);
  };
}
