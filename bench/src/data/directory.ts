// The seeded data set of one partner, in the import format.

import { Random, times } from "./random.ts";

export const LINKS = { users: 10, devices: 20, credentialSets: 3, permissions: 3 };
export const PERMISSION_SETS = 12;
export const ACTIONS = ["devices", "scripts", "tickets", "patches", "alerts", "reports"].flatMap(
  (area) => [`${area}:view`, `${area}:run`],
);

export type Size = ReturnType<typeof sizeAt>;
export type Directory = ReturnType<typeof generate>;
export type RoleLists = ReturnType<typeof listsOf>;

/** The number of clients, and how much each of them has. */
export function sizeAt(scale: number, clients = Math.max(1, Math.round(100 * scale))) {
  const each = (total: number, least: number) => Math.max(least, Math.round((total * scale) / clients));
  return {
    clients,
    users: each(20_000, 20),
    devices: each(100_000, 100),
    credentialSets: each(1_000, 10),
    roles: each(2_000, 1),
  };
}

/** A role's lists, in one client. `choose` gives a count of different numbers below a limit. */
export function listsOf(size: Size, client: number, choose: (count: number, limit: number) => number[]) {
  const of = (kind: "users" | "devices" | "credentialSets") =>
    choose(LINKS[kind], size[kind]).map((index) => client * size[kind] + index);
  return {
    clients: [{ uniqueId: `client-${client}` }],
    users: of("users").map((n) => ({ id: `user-${n}` })),
    devices: of("devices").map((n) => ({ id: `device-${n}` })),
    credentialSets: of("credentialSets").map((n) => ({ uniqueId: `login-${n}` })),
    permissions: choose(LINKS.permissions, PERMISSION_SETS).map((n) => ({ id: n + 1 })),
  };
}

export function generate(partner: string, size: Size, seed = 1) {
  const random = new Random(seed);
  const perClient = <T>(each: number, make: (n: number, client: string) => T) =>
    times(size.clients * each, (n) => make(n, `client-${Math.floor(n / each)}`));
  return {
    partner: { id: partner },
    clients: perClient(1, (n, uniqueId) => ({ uniqueId, name: `Client ${n}` })),
    users: perClient(size.users, (n, tenantId) => ({
      id: `user-${n}`, tenantId, loginName: `login.${n}`, email: `user.${n}@example.com`,
    })),
    devices: perClient(size.devices, (n, clientUniqueId) => ({
      id: `device-${n}`, clientUniqueId, type: "DEVICE", generalInfo: { hostName: `host-${n}.example.com` },
    })),
    credentialSets: perClient(size.credentialSets, (n, clientUniqueId) => ({
      uniqueId: `login-${n}`, clientUniqueId, name: `SSH login ${n}`, port: 22,
    })),
    permissionSets: times(PERMISSION_SETS, (n) => ({
      id: n + 1, tenantId: partner, scope: "CLIENT", name: `Permissions ${n + 1}`,
      actions: random.distinct(2, ACTIONS.length).map((index) => ACTIONS[index]).sort(),
    })),
    // They are the partner's, so that one list pages through them all.
    roles: times(size.clients * size.roles, (n) => ({
      uniqueId: `role-${String(n).padStart(7, "0")}`, tenantId: partner, scope: "CLIENT",
      name: `Role ${n}`, description: `What role ${n} is for`,
      ...listsOf(size, random.below(size.clients), (count, limit) => random.distinct(count, limit)),
    })),
  };
}
