import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { availableParallelism, cpus, release, totalmem } from "node:os";
import type { Options } from "../options.ts";
import { ROLEGRAPH } from "../sides/rolegraph.ts";
import { inBench } from "../system/processes.ts";
import { figure } from "./markdown.ts";

const atStart = processorTime();

export function describeSetting(options: Options): string {
  const { part, baseline, scale, clients, connections, warmUp, duration, rounds, workers } = options;
  const versions = [
    `Rolegraph ${versionOf(ROLEGRAPH)}`, `PostgreSQL ${versionOf("postgres")}`, `wrk ${versionOf("wrk")}`,
  ];
  if (baseline) {
    versions.push(`baseline Rolegraph ${versionOf(baseline)}`);
  } else if (part === "peers") {
    versions.push(
      `PostGraphile ${pinned("postgraphile4", "postgraphile")} and ${pinned("postgraphile5", "postgraphile")}` +
        ` (processes: ${workers}) on Node.js ${process.versions.node}`,
      `Cerbos ${pinned("binaries", "@cerbos/cerbos-linux-x64")}`,
    );
  }
  return [
    `- Machine: ${availableParallelism()} cores of ${cpus()[0].model}, ${figure(totalmem() / 2 ** 30)} GiB, Linux ${release()}`,
    `- Stolen by the host: ${figure(100 * stolenShare())}% of the time in which the processors had work`,
    `- Versions: ${versions.join(", ")}`,
    !["peers", "growth", "citus"].includes(part) ? `- Load: scale ${scale}, one request at a time` : `- Load: scale ${scale}${clients ? `, clients ${clients}` : ""}, connections ${connections},` +
      ` ${warmUp} s of warm-up, ${rounds} rounds of ${duration} s`,
  ].join("\n");
}

function stolenShare(): number {
  const now = processorTime();
  const stolen = now.stolen - atStart.stolen;
  return stolen / (stolen + now.busy - atStart.busy);
}

function processorTime(): { busy: number; stolen: number } {
  const [user, nice, system, , , irq, softirq, stolen] = readFileSync("/proc/stat", "utf8").split(/\s+/).slice(1).map(Number);
  return { busy: user + nice + system + irq + softirq, stolen };
}

function versionOf(program: string): string | undefined {
  return /\d+(\.\d+)+/.exec(spawnSync(program, ["--version"], { encoding: "utf8" }).stdout)?.[0];
}

function pinned(peer: string, name: string): string {
  return JSON.parse(readFileSync(inBench(`peers/${peer}/package.json`), "utf8")).dependencies[name];
}
