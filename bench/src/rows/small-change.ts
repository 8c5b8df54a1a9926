// One more entry in an empty list and in a long one.

import { ADMIN } from "../data/callers.ts";
import { generate, sizeAt } from "../data/directory.ts";
import { times } from "../data/random.ts";
import type { Options } from "../options.ts";
import { compareRounds, figure, table, verdict } from "../report/markdown.ts";
import { createKey, importDirectory, ROLEGRAPH, startRolegraph } from "../sides/rolegraph.ts";
import { DATABASE_NAMES, emptyDatabase, storedBytes } from "../system/databases.ts";
import { settle } from "../system/postgres.ts";
import { inRounds, median } from "../system/rounds.ts";
import { medianTime } from "../system/timing.ts";
import { send } from "../system/wrk.ts";

const [MEMBERS, PER_ROUND, STORED] = [20_000, 60, 1_000];
const [MOST_TIMES, MOST_BYTES] = [3, 2_000];
const CLIENT = "client-0";

interface List {
  name: string;
  /** A role's lists hold at most 10,000. */
  length: number;
  prefix: string;
  create(id: string): string;
  change(verb: "add" | "remove", id: string, members: string[]): string;
}

const quoted = JSON.stringify;
const role = (list: string, prefix: string): List => ({
  name: `A role's ${list}`, length: 9_000, prefix,
  create: (id) => `createRole(tenantId: "${CLIENT}", input: {uniqueId: "${id}", name: "${id}", permissions: [{id: 1}]})`,
  change: (verb, id, members) =>
    `${verb === "add" ? "addToRole" : "removeFromRole"}(id: "${id}", input: {${list}: [${members.map((it) => `{id: "${it}"}`)}]})`,
});
const LISTS: List[] = [
  {
    name: "A user group", length: MEMBERS, prefix: "user",
    create: (id) => `createUserGroup(tenantId: "${CLIENT}", input: {uniqueId: "${id}", name: "${id}"})`,
    change: (verb, id, members) =>
      `${verb === "add" ? "addUsersToGroup" : "removeUsersFromGroup"}(groupId: "${id}", userIds: ${quoted(members)})`,
  },
  {
    name: "A device group", length: MEMBERS, prefix: "device",
    create: (id) => `createDeviceGroup(clientId: "${CLIENT}", input: {id: "${id}", name: "${id}"})`,
    change: (verb, id, members) =>
      `${verb === "add" ? "addDevicesToGroup" : "removeDevicesFromGroup"}(groupId: "${id}", deviceIds: ${quoted(members)})`,
  },
  role("users", "user"),
  role("devices", "device"),
];

export async function measureSmallChanges(options: Options): Promise<void> {
  const rows: string[][] = [];
  for (const kind of options.databases) {
    const database = await emptyDatabase(kind, "small_changes");
    const size = { ...sizeAt(0.01), users: MEMBERS + STORED, devices: MEMBERS + STORED };
    await importDirectory(ROLEGRAPH, database, generate("partner", size));
    const key = await createKey(ROLEGRAPH, database, "partner", ADMIN);
    const server = await startRolegraph(ROLEGRAPH, database, true);
    const write = (call: string): Promise<unknown> => send(server.url, { key, body: { query: `mutation { ${call} { id } }` } });
    for (const [n, list] of LISTS.entries()) {
      const [empty, long] = [`empty-${n}`, `long-${n}`];
      const members = (from: number, count: number): string[] => times(count, (it) => `${list.prefix}-${from + it}`);
      for (const id of [empty, long]) await write(list.create(id));
      for (let from = 0; from < list.length; from += 500) await write(list.change("add", long, members(from, 500)));
      if (kind === "postgres") await settle(database);

      // Each is taken out again, so that the lists keep their lengths.
      const sample = (id: string): Promise<number> =>
        medianTime(members(MEMBERS, PER_ROUND), (it) => write(list.change("add", id, [it])), (it) => write(list.change("remove", id, [it])));
      await sample(empty);
      const [toEmpty, toLong] = await inRounds([empty, long], options.rounds, sample);
      const before = await storedBytes(database);
      for (const member of members(MEMBERS, STORED)) await write(list.change("add", long, [member]));
      const bytes = ((await storedBytes(database)) - before) / STORED;
      const compared = compareRounds(toLong, toEmpty);
      rows.push([
        DATABASE_NAMES[kind], `${list.name}, of ${figure(list.length)}`, figure(median(toEmpty), 2), figure(median(toLong), 2),
        ...compared.cells, verdict(compared.times <= MOST_TIMES), figure(bytes), verdict(bytes < MOST_BYTES),
      ]);
    }
    await server.stop();
  }
  const heads = ["Empty, ms", "Long, ms", "Ratio", "In single rounds", `At most ${MOST_TIMES}×`, "Bytes stored", "Under 2 kB"];
  console.log(table(["Database", "Adding one to", ...heads], rows));
}
