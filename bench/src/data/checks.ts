// Access checks, with the answers that the data set calls for.

import { ACTIONS, type Directory } from "./directory.ts";
import { Random, times } from "./random.ts";

type Role = Directory["roles"][number];

export interface Check {
  user: string;
  action: string;
  device: string;
  heldRoles: { actions: string[]; devices: string[] }[];
  allowed: boolean;
}

function actionsOf(directory: Directory, role: Role): string[] {
  return [...new Set(role.permissions.flatMap(({ id }) => directory.permissionSets[id - 1].actions))];
}

/** Of every four, two are allowed, one has any action, and one any user and device. */
export function makeChecks(directory: Directory, count: number): Check[] {
  const random = new Random(2);
  const held = new Map(directory.users.map(({ id }) => [id, [] as Check["heldRoles"]]));
  for (const role of directory.roles) {
    const access = { actions: actionsOf(directory, role), devices: role.devices.map(({ id }) => id) };
    role.users.forEach(({ id }) => held.get(id)?.push(access));
  }

  return times(count, (n) => {
    const role = random.pick(directory.roles);
    const from: Pick<Role, "users" | "devices"> = n % 4 === 3 ? directory : role;
    const [user, device] = [random.pick(from.users).id, random.pick(from.devices).id];
    const action = random.pick(n % 4 === 1 ? ACTIONS : actionsOf(directory, role));
    const heldRoles = held.get(user) ?? [];
    const allowed = heldRoles.some((it) => it.actions.includes(action) && it.devices.includes(device));
    return { user, action, device, heldRoles, allowed };
  });
}
