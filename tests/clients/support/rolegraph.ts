// Runs the Rolegraph binary for the tests and examples.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export interface Demo {
  /** The GraphQL endpoint. */
  url: string;
  /** The administrator's API key. */
  key: string;
  stop(): Promise<void>;
}

export function projectFile(path: string): string {
  return fileURLToPath(new URL(`../../../${path}`, import.meta.url));
}

const BINARY = process.env.ROLEGRAPH_BIN ?? projectFile("target/debug/rolegraph");
// A developer's own settings must not reach the demo.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !name.startsWith("ROLEGRAPH_")),
);

export function subgraphSchema(...options: string[]): string {
  return execFileSync(BINARY, ["schema", "--federation", ...options], { encoding: "utf8", env });
}

/** A server with the sample partner, on a free port. */
export async function startDemo(...options: string[]): Promise<Demo> {
  const serve = ["serve", "--demo", "--listen", "127.0.0.1:0", "--log", "error", ...options];
  const server = spawn(BINARY, serve, { env, stdio: ["ignore", "pipe", "inherit"] });
  await once(server, "spawn");
  const exited = once(server, "exit");
  process.once("exit", () => server.kill());
  const stop = async (): Promise<void> => {
    server.kill();
    await exited;
  };
  for await (const line of createInterface(server.stdout)) {
    const [, url, key] = /^curl (\S+) -H 'Authorization: Bearer ([^']+)'/.exec(line) ?? [];
    if (url && key) return { url, key, stop };
  }
  throw new Error(`${BINARY} ended before it served`);
}
