// Child processes and the scratch folder. Neither outlives the benchmark, however it ends.

import { spawn, type ChildProcess, type SpawnOptions } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, rmSync } from "node:fs";
import { constants, tmpdir } from "node:os";
import { join } from "node:path";

const folder = mkdtempSync(join(tmpdir(), "rolegraph-bench-"));
// PostgreSQL may run as another user.
chmodSync(folder, 0o711);

const running = new Set<ChildProcess>();
const cleanUps: (() => void)[] = [];

process.on("exit", () => {
  running.forEach(kill);
  cleanUps.forEach((cleanUp) => cleanUp());
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

export const scratch = (name: string): string => join(folder, name);
export const inBench = (path: string): string => join(import.meta.dirname, "../..", path);

export function atExit(cleanUp: () => void): void {
  cleanUps.push(cleanUp);
}

/** Starts a process group, without the shell's own settings for Rolegraph or PostgreSQL. */
export function start([program, ...args]: string[], options: SpawnOptions): ChildProcess {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(ROLEGRAPH_|PG)/.test(name));
  const env = { ...Object.fromEntries(inherited), ...options.env };
  const child = spawn(program, args, { cwd: folder, ...options, env, detached: true });
  running.add(child);
  return child.on("exit", () => running.delete(child));
}

export function kill(child: ChildProcess): void {
  if (child.pid && running.has(child)) process.kill(-child.pid, "SIGKILL");
}

/** Runs a command that must succeed, and returns what it printed. */
export async function run(command: string[], options: SpawnOptions = {}): Promise<string> {
  const child = start(command, { stdio: ["ignore", "pipe", "pipe"], ...options });
  let [output, complaints] = ["", ""];
  child.stdout?.on("data", (data) => (output += data));
  child.stderr?.on("data", (data) => (complaints += data));
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`${command[0]} failed: ${(output + complaints).slice(-2000)}`);
  return output.trim();
}
