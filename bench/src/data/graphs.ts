// A role with its four relations, as the data set has it and as a server returns it.

import type { Directory, RoleLists } from "./directory.ts";

interface Item {
  id: string | number;
}

export interface Graph {
  name: string;
  description: string;
  users: Item[];
  devices: (Item & { generalInfo?: object })[];
  credentialSets: Item[];
  permissions: Item[];
}

const numberIn = (id: string): number => Number(id.split("-")[1]);

export function expectedGraph(directory: Directory, role: RoleLists & { name: string; description: string }) {
  return comparable({
    ...role,
    users: role.users.map(({ id }) => {
      const { loginName, email } = directory.users[numberIn(id)];
      return { id, loginName, email };
    }),
    devices: role.devices.map(({ id }) => {
      const { type, generalInfo } = directory.devices[numberIn(id)];
      return { id, type, generalInfo };
    }),
    credentialSets: role.credentialSets.map(({ uniqueId }) => {
      const { name, port } = directory.credentialSets[numberIn(uniqueId)];
      return { id: uniqueId, name, port };
    }),
    permissions: role.permissions.map(({ id }) => {
      const { name, actions } = directory.permissionSets[id - 1];
      return { id, name, actions };
    }),
  });
}

/** Lists may come in any order, the host name may be nested, and the load edits descriptions. */
export function comparable(graph: Graph): object {
  const sorted = (items: Item[]) => items.toSorted((a, b) => (a.id < b.id ? -1 : 1));
  return {
    name: graph.name,
    described: graph.description.length > 0,
    users: sorted(graph.users),
    devices: sorted(graph.devices.map(({ generalInfo, ...device }) => ({ ...device, ...generalInfo }))),
    credentialSets: sorted(graph.credentialSets),
    permissions: sorted(graph.permissions),
  };
}
