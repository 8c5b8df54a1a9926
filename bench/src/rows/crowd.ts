// One role, read by 1,000 keys in 50 partners, which together are as large as the main data set.
// Each key's user administers one client, and reads and edits that client's roles.

import { ADMIN } from "../data/callers.ts";
import { generate, sizeAt, type Directory } from "../data/directory.ts";
import { comparable, expectedGraph } from "../data/graphs.ts";
import { Random, times } from "../data/random.ts";
import type { Options } from "../options.ts";
import { createKey, DOCUMENTS, importDirectory, startRolegraph } from "../sides/rolegraph.ts";
import { createDatabase, settle } from "../system/postgres.ts";
import { loader, send, UNIQUE, type Request } from "../system/wrk.ts";
import { readsAndWrites } from "./reads.ts";
import { expectSame, type Trial } from "./trial.ts";

const [PARTNERS, KEYS_EACH] = [50, 20];
const ISSUE = "mutation ($user: ID) { issueApiKey(userId: $user) { secret } }";

/** In `teams`, a client's administrators share one role. In `loners`, each has a role that nobody else holds. */
export type Crowd = "teams" | "loners";

interface Caller {
  key: string;
  directory: Directory;
  roles: Directory["roles"];
}

export async function prepareCrowds(binary: string, name: string, { scale, connections }: Options) {
  const database = await createDatabase(`${name}_crowds`);
  const partners: { directory: Directory; admin: string }[] = [];
  for (const id of times(PARTNERS, (n) => `partner-${n}`)) {
    const directory = withClientRoles(generate(id, sizeAt(scale / PARTNERS)));
    await importDirectory(binary, database, withAdministrators(directory));
    partners.push({ directory, admin: await createKey(binary, database, id, ADMIN) });
  }

  return async (crowd: Crowd): Promise<Trial> => {
    const server = await startRolegraph(binary, database, true);
    const callers: Caller[] = [];
    for (const { directory, admin } of partners) {
      for (const { id, tenantId } of members(crowd, directory)) {
        const { data } = await send(server.url, { key: admin, body: { query: ISSUE, variables: { user: id } } });
        callers.push({ key: data.issueApiKey.secret, directory, roles: directory.roles.filter((it) => it.tenantId === tenantId) });
      }
    }
    await settle(database);
    for (const { key, directory, roles: [role] } of callers) {
      const { data } = await send(server.url, { key, body: { query: DOCUMENTS.role, variables: { id: role.uniqueId } } });
      expectSame(role.uniqueId, comparable(data.role), expectedGraph(directory, role));
    }
    return { server, load: loader(server.url, requestsOf(callers), connections) };
  };
}

function requestsOf(callers: Caller[]): Request[] {
  const random = new Random(4);
  return readsAndWrites((isWrite) => {
    const { key, roles } = random.pick(callers);
    const id = random.pick(roles).uniqueId;
    const update = { query: DOCUMENTS.update, variables: { id, text: `Edit ${UNIQUE}` } };
    return { key, body: isWrite ? update : { query: DOCUMENTS.role, variables: { id } } };
  });
}

function members(crowd: Crowd, { clients }: Directory): { id: string; tenantId: string }[] {
  return times(KEYS_EACH, (n) => ({ id: `${crowd}-${n}`, tenantId: clients[n % clients.length].uniqueId }));
}

function withClientRoles(directory: Directory): Directory {
  return { ...directory, roles: directory.roles.map((it) => ({ ...it, tenantId: it.clients[0].uniqueId })) };
}

function withAdministrators(directory: Directory): Directory {
  const [teams, loners] = [members("teams", directory), members("loners", directory)];
  const role = (uniqueId: string, tenantId: string, holders: { id: string }[]) => ({
    uniqueId, tenantId, name: uniqueId, description: "", scope: "CLIENT", allDevices: true, allCredentials: true,
    users: holders.map(({ id }) => ({ id })), permissions: [{ id: 99 }], clients: [], devices: [], credentialSets: [],
  });
  return {
    ...directory,
    users: [...directory.users, ...[...teams, ...loners].map((it) => ({ ...it, loginName: it.id, email: `${it.id}@example.com` }))],
    permissionSets: [
      ...directory.permissionSets,
      { id: 99, tenantId: directory.partner.id, scope: "CLIENT", name: "All in one client", actions: ["*"] },
    ],
    roles: [
      ...directory.roles,
      ...directory.clients.map(({ uniqueId }) => role(`team-${uniqueId}`, uniqueId, teams.filter((it) => it.tenantId === uniqueId))),
      ...loners.map((it) => role(`own-${it.id}`, it.tenantId, [it])),
    ],
  };
}
