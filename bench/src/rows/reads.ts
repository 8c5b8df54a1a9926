// One role, and a page of 50, each with one update in every hundred requests.

import type { Directory } from "../data/directory.ts";
import { comparable, expectedGraph } from "../data/graphs.ts";
import { Random, times } from "../data/random.ts";
import { send, UNIQUE, type Request } from "../system/wrk.ts";
import { expectSame } from "./trial.ts";

const PAGE = 50;

export interface Api {
  url: string;
  key?: string;
  documents: { role: string; page: string; update: string };
}

export async function roleRequests(api: Api, directory: Directory): Promise<Request[]> {
  const { roles } = directory;
  const reads = roles.map((role) => request(api, "role", { id: role.uniqueId }));
  for (const n of new Random(3).distinct(100, roles.length)) {
    const { data } = await send(api.url, reads[n]);
    expectSame(roles[n].uniqueId, comparable(data.role), expectedGraph(directory, roles[n]));
  }
  return mixWithWrites(api, directory, reads);
}

/** Walks through every full page, which checks every role and collects the side's own cursors. */
export async function pageRequests(api: Api, directory: Directory): Promise<Request[]> {
  const reads: Request[] = [];
  let after: string | null = null;
  for (let start = 0; start + PAGE <= directory.roles.length; start += PAGE) {
    const read = request(api, "page", { tenant: directory.partner.id, after });
    const { nodes, pageInfo } = (await send(api.url, read)).data.roles;
    const expected = directory.roles.slice(start, start + PAGE).map((role) => expectedGraph(directory, role));
    expectSame(`page from role ${start}`, nodes.map(comparable), expected);
    reads.push(read);
    after = pageInfo.endCursor;
  }
  if (!reads.length) throw new Error(`this --scale has too few roles for a page of ${PAGE}`);
  return mixWithWrites(api, directory, reads);
}

async function mixWithWrites(api: Api, directory: Directory, reads: Request[]): Promise<Request[]> {
  const random = new Random(4);
  const update = (id: string, text: string) => request(api, "update", { id, text });

  const [id, text] = [directory.roles[0].uniqueId, `Edited at ${Date.now()}`];
  await send(api.url, update(id, text));
  const { data } = await send(api.url, request(api, "role", { id }));
  expectSame("description after an update", data.role.description, text);

  return readsAndWrites((isWrite) =>
    isWrite ? update(random.pick(directory.roles).uniqueId, `Edit ${UNIQUE}`) : random.pick(reads),
  );
}

export function readsAndWrites(make: (isWrite: boolean) => Request): Request[] {
  return times(50_000, (n) => make(n % 100 === 99));
}

function request({ key, documents }: Api, document: keyof Api["documents"], variables: object): Request {
  return { key, body: { query: documents[document], variables } };
}
