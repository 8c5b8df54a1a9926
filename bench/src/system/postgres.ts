// The benchmark's own PostgreSQL, shared by all sides.

import { execFileSync, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { appendFileSync, chownSync, mkdirSync, writeFileSync } from "node:fs";
import { atExit, run, scratch } from "./processes.ts";
import { freePort } from "./server.ts";

const SETTINGS = `
listen_addresses = '127.0.0.1'
unix_socket_directories = ''
max_connections = 500
fsync = on
synchronous_commit = on
shared_buffers = 1GB
max_wal_size = 8GB
checkpoint_timeout = 30min
random_page_cost = 1.1
# Rolegraph sets these four for itself, so the peers get them too.
jit = off
plan_cache_mode = force_generic_plan
enable_seqscan = off
enable_memoize = off
`;

/** Citus would otherwise turn TLS on, which the plain server does not have. */
const CITUS_SETTINGS = `
shared_preload_libraries = 'citus'
citus.node_conninfo = 'sslmode=disable'
citus.local_hostname = '127.0.0.1'
max_worker_processes = 32
plan_cache_mode = auto
`;
const PASSWORD = randomUUID();

/** A database whose name starts with this is made on a cluster of a coordinator and two workers. */
export const ON_CITUS = "citus";

let started: Promise<string> | undefined;
let cluster: Promise<string[]> | undefined;

/** Returns the URL of a new database, which is a copy of the template. */
export async function createDatabase(name: string, template = "template1"): Promise<string> {
  if (name.startsWith(ON_CITUS)) return createDistributed(name, template);
  const server = await (started ??= startPostgres("postgres", ""));
  await sql(`${server}/postgres`, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  return `${server}/${name}`;
}

async function createDistributed(name: string, template: string): Promise<string> {
  const servers = await (cluster ??= startCluster());
  for (const server of servers) {
    // Citus keeps a process of its own connected to each database.
    await sql(`${server}/postgres`, `ALTER DATABASE ${template} ALLOW_CONNECTIONS false;
      SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '${template}';
      CREATE DATABASE ${name} TEMPLATE ${template}; \\connect ${name}
      CREATE EXTENSION IF NOT EXISTS citus`);
  }
  const [url, [coordinator, ...workers]] = [`${servers[0]}/${name}`, servers.map((it) => new URL(it).port)];
  await sql(url, `SELECT citus_set_coordinator_host('127.0.0.1', ${coordinator});
    ${workers.map((port) => `SELECT citus_add_node('127.0.0.1', ${port});`).join("")}`);
  await run([process.env.ROLEGRAPH_BIN ?? "rolegraph", "distribute", "--database-url", url]);
  return url;
}

async function startCluster(): Promise<string[]> {
  const servers: string[] = [];
  for (const name of ["coordinator", "worker-1", "worker-2"]) servers.push(await startPostgres(name, CITUS_SETTINGS));
  return servers;
}

export function sql(url: string, statements: string): Promise<string> {
  writeFileSync(scratch("statements.sql"), statements);
  return run(["psql", "-XAtq", "--set=ON_ERROR_STOP=1", "--file", scratch("statements.sql"), url]);
}

/** Does now what PostgreSQL would otherwise do in the middle of a measurement. */
export async function settle(url: string): Promise<void> {
  await sql(url, "VACUUM ANALYZE; CHECKPOINT;");
}

async function startPostgres(folder: string, settings: string): Promise<string> {
  const [cwd, port] = [scratch(folder), await freePort()];
  mkdirSync(cwd, { mode: 0o700 });
  writeFileSync(`${cwd}/password`, PASSWORD);
  // The servers of a cluster sign in to each other with it.
  const env = { ...process.env, HOME: cwd, PGPASSWORD: PASSWORD };
  const owner = { cwd, env, ...unprivileged(cwd) };
  await run(
    ["initdb", "--pgdata=data", "--username=postgres", "--auth=scram-sha-256", "--pwfile=password",
      "--encoding=UTF8", "--no-locale", "--no-sync"],
    owner,
  );
  appendFileSync(`${cwd}/data/postgresql.conf`, `${SETTINGS}${settings}port = ${port}\n`);
  atExit(() => spawnSync("pg_ctl", ["stop", "--pgdata=data", "--mode=immediate"], owner));
  await run(["pg_ctl", "start", "--pgdata=data", "--log=log", "--wait"], owner);
  return `postgres://postgres:${PASSWORD}@127.0.0.1:${port}`;
}

/** PostgreSQL refuses to run as root. */
function unprivileged(folder: string): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));
  chownSync(folder, uid, gid);
  return { uid, gid };
}
