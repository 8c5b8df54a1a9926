// PostGraphile 4 and 5: their database, their servers and the documents sent to them.

import { readFileSync } from "node:fs";
import type { Directory } from "../data/directory.ts";
import { createDatabase, sql } from "../system/postgres.ts";
import { inBench } from "../system/processes.ts";
import { freePort, serve, type Server } from "../system/server.ts";

const GRAPH = `id name description users: usersList { id loginName email }
  devices: devicesList { id type hostName } credentialSets: credentialSetsList { id name port }
  permissions: permissionsList { id name actions }`;

export const DOCUMENTS = {
  role: `query ($id: String!) { role: roleById(id: $id) { ${GRAPH} } }`,
  page: `query ($tenant: String!, $after: Cursor) {
    roles: allRoles(condition: {tenantId: $tenant}, first: 50, after: $after) {
      nodes { ${GRAPH} } pageInfo { endCursor } } }`,
  update: `mutation ($id: String!, $text: String!) {
    updateRoleById(input: {id: $id, rolePatch: {description: $text}}) { role { id } } }`,
};

const COMMANDS = {
  4: [
    inBench("peers/postgraphile4/node_modules/postgraphile/cli.js"),
    "--disable-query-log", "--disable-graphiql", "--no-setof-functions-contain-nulls",
  ],
  5: [
    inBench("peers/postgraphile5/node_modules/.bin/postgraphile"),
    "--config", inBench("peers/postgraphile5/graphile.config.js"),
  ],
};

export async function startPostgraphile(version: 4 | 5, database: string, workers: number): Promise<Server> {
  const port = await freePort();
  const cluster = workers > 1 ? [inBench("src/system/cluster.ts"), String(workers)] : [];
  const settings = ["--connection", database, "--schema", "public", "--host", "127.0.0.1", "--port", `${port}`];
  return serve(
    [process.execPath, ...cluster, ...COMMANDS[version], ...settings],
    `http://127.0.0.1:${port}/graphql`,
    { NODE_ENV: "production", GRAPHILE_ENV: "production", GRAPHILE_TURBO: "1" },
  );
}

/** Returns the URL of a new database that holds the directory. */
export async function fillDatabase(directory: Directory): Promise<string> {
  const { roles, users, devices, credentialSets, permissionSets } = directory;
  const links = (targets: (role: (typeof roles)[number]) => unknown[]) =>
    roles.flatMap((role) => targets(role).map((target) => [role.uniqueId, target]));
  const tables = {
    roles: roles.map((it) => [it.uniqueId, it.tenantId, it.name, it.description]),
    users: users.map((it) => [it.id, it.loginName, it.email]),
    devices: devices.map((it) => [it.id, it.type, it.generalInfo.hostName]),
    credential_sets: credentialSets.map((it) => [it.uniqueId, it.name, it.port]),
    permissions: permissionSets.map((it) => [it.id, it.name, `{${it.actions}}`]),
    role_users: links((role) => role.users.map((it) => it.id)),
    role_devices: links((role) => role.devices.map((it) => it.id)),
    role_credential_sets: links((role) => role.credentialSets.map((it) => it.uniqueId)),
    role_permissions: links((role) => role.permissions.map((it) => it.id)),
  };
  const copies = Object.entries(tables).map(
    ([table, rows]) => `COPY ${table} FROM stdin;\n${rows.map((row) => row.join("\t")).join("\n")}\n\\.\n`,
  );
  const database = await createDatabase("postgraphile");
  await sql(database, readFileSync(inBench("peers/postgraphile.sql"), "utf8") + copies.join(""));
  return database;
}
