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

let started: Promise<string> | undefined;

/** Returns the URL of a new database, which is a copy of the template. */
export async function createDatabase(name: string, template = "template1"): Promise<string> {
  const server = await (started ??= startPostgres());
  await sql(`${server}/postgres`, `CREATE DATABASE ${name} TEMPLATE ${template}`);
  return `${server}/${name}`;
}

export function sql(url: string, statements: string): Promise<string> {
  writeFileSync(scratch("statements.sql"), statements);
  return run(["psql", "-XAtq", "--set=ON_ERROR_STOP=1", "--file", scratch("statements.sql"), url]);
}

/** Does now what PostgreSQL would otherwise do in the middle of a measurement. */
export async function settle(url: string): Promise<void> {
  await sql(url, "VACUUM ANALYZE; CHECKPOINT;");
}

async function startPostgres(): Promise<string> {
  const [cwd, port, password] = [scratch("postgres"), await freePort(), randomUUID()];
  mkdirSync(cwd, { mode: 0o700 });
  writeFileSync(`${cwd}/password`, password);
  const owner = { cwd, ...unprivileged(cwd) };
  await run(
    ["initdb", "--pgdata=data", "--username=postgres", "--auth=scram-sha-256", "--pwfile=password",
      "--encoding=UTF8", "--no-locale", "--no-sync"],
    owner,
  );
  appendFileSync(`${cwd}/data/postgresql.conf`, `${SETTINGS}port = ${port}\n`);
  atExit(() => spawnSync("pg_ctl", ["stop", "--pgdata=data", "--mode=immediate"], owner));
  await run(["pg_ctl", "start", "--pgdata=data", "--log=log", "--wait"], owner);
  return `postgres://postgres:${password}@127.0.0.1:${port}`;
}

/** PostgreSQL refuses to run as root. */
function unprivileged(folder: string): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const [uid, gid] = ["-u", "-g"].map((flag) => Number(execFileSync("id", [flag, "nobody"])));
  chownSync(folder, uid, gid);
  return { uid, gid };
}
