// Who sends the requests: a full administrator, and a narrow user of the first client.

import type { Directory } from "./directory.ts";
import { times } from "./random.ts";

export const ADMIN = "admin";
export const NARROW = "narrow";
export const NARROW_CLIENT = "client-0";
/** The narrow user's roles name the first five devices, and a group of the next fifty. */
export const NARROW_DEVICES = times(55, (n) => ({ id: `device-${n}` }));

const NARROW_LISTS = {
  devices: NARROW_DEVICES.slice(0, 5),
  deviceGroups: [{ id: "group-0" }],
  credentialSets: times(3, (n) => ({ uniqueId: `login-${n}` })),
};

/** A role of the usual size that the narrow user may hand on. */
export const DELEGATED = {
  users: times(10, (n) => ({ id: `user-${n}` })),
  devices: NARROW_DEVICES.slice(0, 20),
  credentialSets: NARROW_LISTS.credentialSets,
  permissions: [{ id: 102 }, { id: 103 }, { id: 104 }],
};
export const DELEGATED_IDS = times(20, (n) => `delegated-${n}`);
/** The partner's users who hold a role on all devices. */
export const TECHNICIANS = times(10, (n) => ({ id: `technician-${n}` }));

export function withCallers(directory: Directory): object {
  const partner = directory.partner.id;
  const set = (id: number, scope: string, actions: string[]) =>
    ({ id, tenantId: partner, scope, name: `Permissions ${id}`, actions });
  const role = (uniqueId: string, tenantId: string, rest: object) =>
    ({ uniqueId, tenantId, name: uniqueId, ...rest });
  const users = [{ id: NARROW }];
  const devicesEach = directory.devices.length / directory.clients.length;
  return {
    ...directory,
    users: [
      ...directory.users,
      { id: ADMIN, tenantId: partner, loginName: ADMIN },
      { id: NARROW, tenantId: NARROW_CLIENT, loginName: NARROW },
      ...TECHNICIANS.map(({ id }) => ({ id, tenantId: partner, loginName: id })),
    ],
    // Every client has one, so that the tables of groups grow with the rest.
    deviceGroups: directory.clients.map(({ uniqueId }, n) => ({
      id: `group-${n}`, clientUniqueId: uniqueId, name: `Group ${n}`,
      devices: times(50, (member) => ({ id: `device-${n * devicesEach + 5 + member}` })),
    })),
    permissionSets: [
      ...directory.permissionSets,
      set(100, "MSP", ["*"]),
      set(101, "CLIENT", ["roles:manage", "users:view", "clients:view", "credentials:view", "audit:view", "access:check"]),
      set(102, "CLIENT", ["devices:view"]),
      set(103, "CLIENT", ["scripts:run"]),
      set(104, "CLIENT", ["tickets:view"]),
      set(105, "MSP", ["scripts:run"]),
    ],
    roles: [
      ...directory.roles,
      // These two ids sort after those of the generated roles, which keeps them off their pages.
      role("technicians", partner, { allClients: true, allDevices: true, users: TECHNICIANS, permissions: [{ id: 105 }] }),
      role("superuser", partner, {
        allClients: true, allDevices: true, allCredentials: true,
        users: [{ id: ADMIN }], permissions: [{ id: 100 }],
      }),
      role("narrow-manager", NARROW_CLIENT, { ...NARROW_LISTS, users, permissions: [{ id: 101 }] }),
      role("narrow-operator", NARROW_CLIENT, { ...NARROW_LISTS, users, permissions: DELEGATED.permissions }),
      ...DELEGATED_IDS.map((id) => role(id, NARROW_CLIENT, DELEGATED)),
    ],
  };
}
