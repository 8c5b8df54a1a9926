import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { kill, scratch, start } from "./processes.ts";

export interface Server {
  url: string;
  /** The most that its largest process has had resident, in MiB. */
  peakMemory(): number;
  stop(): Promise<void>;
}

export async function freePort(): Promise<number> {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), "close");
  return port;
}

/** Starts a server with its log in a file, and waits until it answers. */
export async function serve(command: string[], url: string, env?: NodeJS.ProcessEnv): Promise<Server> {
  const logFile = scratch(`server-${new URL(url).port}.log`);
  const log = openSync(logFile, "w");
  const child = start(command, { stdio: ["ignore", log, log], env });
  const exited = once(child, "exit");
  closeSync(log);
  const deadline = Date.now() + 60_000;
  while (!(await fetch(url).then((answer) => answer.text().then(() => true), () => false))) {
    if (child.exitCode !== null || Date.now() > deadline) {
      throw new Error(`a server did not start: ${readFileSync(logFile, "utf8")}`);
    }
    await sleep(100);
  }
  return {
    url,
    peakMemory: () => peakMemory(String(child.pid)),
    async stop() {
      kill(child);
      await exited;
    },
  };
}

function peakMemory(pid: string): number {
  const kibibytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8").match(/\d+/g) ?? [];
  return Math.max(Number(kibibytes) / 1024, ...children.map(peakMemory));
}
