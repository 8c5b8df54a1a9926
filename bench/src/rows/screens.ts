// What an administrator's screens ask in the growth part. None of it comes from the cache.

import { ADMIN, DELEGATED_IDS, NARROW_CLIENT, NARROW_DEVICES, TECHNICIANS } from "../data/callers.ts";
import type { Directory, Size } from "../data/directory.ts";
import { Random, times } from "../data/random.ts";
import { afresh, DOCUMENTS } from "../sides/rolegraph.ts";
import { UNIQUE } from "../system/wrk.ts";
import type { Case } from "./callers.ts";

export const SCREENS = [
  "search", "common", "miss", "users", "kind", "actor", "time", "deep", "lists", "report", "preview",
] as const;
export type Screen = (typeof SCREENS)[number];

export interface Asker {
  caller: string;
  directory: Directory;
  size: Size;
  /** Returns the answer's data. */
  ask(body: object): Promise<any>;
}

const [VARIETY, PAGE, EDITS] = [100, 50, 20];
const BY_NAME = "orderBy: {field: NAME}";
const DEVICES = `query ($search: String, $after: String) { list: devices(search: $search, after: $after, first: ${PAGE}, ${BY_NAME}) {
  nodes { id generalInfo { hostName } } pageInfo { hasNextPage endCursor } } }`;
const COUNTED = `query ($search: String) { list: devices(search: $search, first: ${PAGE}, ${BY_NAME}) { totalCount nodes { id } } }`;
const USERS = `query ($search: String) { list: users(search: $search, first: ${PAGE}, ${BY_NAME}) { nodes { id loginName } } }`;
const EVENTS = `query ($filter: AuditEventFilter) { list: auditEvents(filter: $filter, first: ${PAGE}) {
  nodes { at operation objectKind objectId actor { loginName } } } }`;
const LISTS = `query ($id: ID!) { role(id: $id) { list: devicesConnection(first: 10, ${BY_NAME}) { totalCount nodes { id } }
  usersConnection(first: 5, ${BY_NAME}) { nodes { loginName } } } }`;
const REPORT = `query ($tenant: ID) { list: accessReport(tenantId: $tenant, first: ${PAGE}) {
  nodes { user { loginName } role { name } actions expiresAt } } }`;
const PREVIEW = `query ($id: ID!) { previewRoleChange(update: {id: $id, input: {users: []}}) {
  lost { userCount totalCount changes { resourceId } } } }`;

const has = (id: string) => (data: any): boolean => data.list.nodes.some((it: any) => it.id === id);
const counts = (length: number) => (data: any): boolean => data.list.nodes.length === length;

export async function screenCases(screen: Screen, { caller, directory, size, ask }: Asker): Promise<Case[]> {
  const [random, isAdmin] = [new Random(7), caller === ADMIN];
  const one = (query: string, variables: object, isRight: Case["isRight"]): Case => ({ body: { query: afresh(query), variables }, isRight });
  const device = (): number => random.below(isAdmin ? directory.devices.length : NARROW_DEVICES.length);
  switch (screen) {
    case "search":
      return times(VARIETY, device).map((n) => one(DEVICES, { search: `st-${n}` }, has(`device-${n}`)));
    case "common":
      return [one(DEVICES, { search: "example" }, counts(PAGE))];
    case "miss":
      return times(VARIETY, () => one(COUNTED, { search: `printer-${device()}` }, (data) => data.list.totalCount === 0));
    case "users":
      return times(VARIETY, () => random.below(isAdmin ? directory.users.length : size.users))
        .map((n) => one(USERS, { search: `gin.${n}` }, has(`user-${n}`)));
    case "kind":
      // Users come early in the log, and it is read from its end.
      return [one(EVENTS, { filter: { objectKind: "USER" } }, counts(PAGE))];
    case "actor":
    case "time": {
      // Fewer than a page, so that the list must be followed to its end.
      const since = new Date().toISOString();
      for (const id of DELEGATED_IDS.slice(0, EDITS)) await ask({ query: DOCUMENTS.update, variables: { id, text: UNIQUE } });
      return [one(EVENTS, { filter: screen === "time" ? { since } : { actorId: caller } }, counts(EDITS))];
    }
    case "deep": {
      const search = `host-${isAdmin ? Math.floor(directory.devices.length / 2) : 4}.`;
      const { endCursor } = (await ask({ query: DEVICES, variables: { search } })).list.pageInfo;
      return [one(DEVICES, { after: endCursor }, counts(PAGE))];
    }
    case "lists":
      return times(VARIETY, () => (isAdmin ? random.pick(directory.roles).uniqueId : random.pick(DELEGATED_IDS)))
        .map((id) => one(LISTS, { id }, (data) => counts(10)(data.role)));
    case "report":
      return times(VARIETY, () => (isAdmin ? random.pick(directory.clients).uniqueId : NARROW_CLIENT))
        .map((tenant) => one(REPORT, { tenant }, counts(PAGE)));
    case "preview": {
      // Each holder loses one action on the partner, on each client and on each device.
      const each = 1 + directory.clients.length + directory.devices.length;
      return isAdmin
        ? [one(PREVIEW, { id: "technicians" }, (data) => data.previewRoleChange.lost.totalCount === TECHNICIANS.length * each)]
        : [one(PREVIEW, { id: "narrow-operator" }, (data) => data.previewRoleChange.lost.userCount === 1)];
    }
  }
}
