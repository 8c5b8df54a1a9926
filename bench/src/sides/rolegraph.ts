// Rolegraph as shipped: its commands, its server and the documents sent to it.

import { closeSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { withCallers } from "../data/callers.ts";
import type { Check } from "../data/checks.ts";
import type { Directory } from "../data/directory.ts";
import { run, scratch } from "../system/processes.ts";
import { freePort, serve, type Server } from "../system/server.ts";

/** The binary that is being measured. */
export const ROLEGRAPH = process.env.ROLEGRAPH_BIN ?? "rolegraph";

const GRAPH = `id name description users { id loginName email }
  devices { id type generalInfo { hostName } } credentialSets { id name port }
  permissions { id name actions }`;

export const DOCUMENTS = {
  role: `query ($id: ID!) { role(id: $id) { ${GRAPH} } }`,
  page: `query ($tenant: ID!, $after: String) {
    roles(tenantId: $tenant, first: 50, after: $after) { nodes { ${GRAPH} } pageInfo { endCursor } } }`,
  update: `mutation ($id: ID!, $text: String!) { updateRole(id: $id, input: {description: $text}) { id } }`,
  create: `mutation ($tenant: ID!, $input: CreateRoleInput!) {
    role: createRole(tenantId: $tenant, input: $input) { ${GRAPH} } }`,
  devices: `{ accessibleDevices(action: "devices:view", first: 50) {
    nodes { id generalInfo { hostName } } pageInfo { hasNextPage endCursor } } }`,
};

/** The same query, with an `@skip` on a variable. Rolegraph never keeps the whole answer to such a one. */
export function afresh(query: string): string {
  const declared = query.replace(/^query \(|^(?=\{)/, (found) => (found ? "query ($skip: Boolean = true, " : "query ($skip: Boolean = true) "));
  return declared.replace(/\}$/, "__typename @skip(if: $skip) }");
}

type Asked = Pick<Check, "user" | "action" | "device"> & { at?: string };

export function checkBody({ user, action, device, at }: Asked, isAfresh = false): object {
  const [declared, passed] = at ? [", $at: DateTime", ", at: $at"] : ["", ""];
  const query = `query ($user: ID, $action: String!, $device: ID!${declared}) {
      checkAccess(userId: $user, action: $action, resource: {kind: DEVICE, id: $device}${passed}) { allowed } }`;
  return { query: isAfresh ? afresh(query) : query, variables: { user, action, device, at } };
}

export interface Cost {
  seconds: number;
  memory: number;
}

export async function startRolegraph(binary: string, database: string, cached: boolean): Promise<Server> {
  const address = `127.0.0.1:${await freePort()}`;
  const command = [binary, "serve", "--database-url", database, "--listen", address];
  return serve(cached ? command : [...command, "--cache-mb", "0"], `http://${address}/graphql`);
}

export async function createKey(binary: string, database: string, partner: string, user: string): Promise<string> {
  const command = ["key", "create", "--partner", partner, "--user", user, "--json"];
  return JSON.parse(await run([binary, ...command, "--database-url", database])).secret;
}

export function importDirectory(binary: string, database: string, directory: Directory): Promise<Cost> {
  writeFileSync(scratch("import.json"), JSON.stringify(withCallers(directory)));
  return timed(binary, ["import", scratch("import.json"), "--database-url", database]);
}

export function exportPartner(binary: string, database: string, partner: string): Promise<Cost> {
  return timed(binary, ["export", "--partner", partner, "--database-url", database]);
}

async function timed(binary: string, args: string[]): Promise<Cost> {
  const output = openSync(scratch("output"), "w");
  const time = ["/usr/bin/time", "--format=%e %M", `--output=${scratch("cost")}`];
  await run([...time, binary, ...args], { stdio: ["ignore", output, "pipe"] });
  closeSync(output);
  rmSync(scratch("output"));
  const [seconds, kibibytes] = readFileSync(scratch("cost"), "utf8").split(" ").map(Number);
  return { seconds, memory: kibibytes / 1024 };
}
