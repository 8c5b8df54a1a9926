// Plain SQL that inserts a role into Rolegraph's own tables.

import { readdirSync, readFileSync, rmSync } from "node:fs";
import { sql } from "../system/postgres.ts";
import { inBench, run, scratch } from "../system/processes.ts";
import type { Load } from "../system/wrk.ts";

/** `variables` are those of create-role.sql. Its audit event is a copy of a real one. */
export async function preparePgbench(database: string, variables: Record<string, number>) {
  const event = await sql(database, `SELECT row_to_json(event) FROM (
    SELECT source, operation, kind, after_json AS snapshot, entries_json AS entries FROM audit_events
    WHERE actor_id IS NOT NULL AND before_json IS NULL ORDER BY happened_at DESC LIMIT 1) event`);
  const defines = Object.entries({ ...variables, ...JSON.parse(event) });
  const command = [
    "pgbench", "--no-vacuum", "--protocol=prepared", `--file=${inBench("peers/create-role.sql")}`,
    ...defines.map(([name, value]) => `--define=${name}=${value}`),
  ];
  return {
    once: () => run([...command, "--transactions=1", database]),
    /** pgbench fails as a whole if a statement does, so there are no errors to count. */
    async load(connections: number, seconds: number): Promise<Load> {
      const output = await run([...command, `--client=${connections}`, `--time=${seconds}`, "--log", database]);
      const latencies = takeLatencies();
      const percentile = (share: number) => latencies[Math.floor(latencies.length * share)];
      const rate = Number(/tps = ([\d.]+)/.exec(output)?.[1]);
      return { rate, p50: percentile(0.5), p99: percentile(0.99), errors: 0 };
    },
  };
}

function takeLatencies(): number[] {
  const logs = readdirSync(scratch(".")).filter((name) => name.startsWith("pgbench_log")).map(scratch);
  const lines = logs.flatMap((log) => readFileSync(log, "utf8").trim().split("\n"));
  logs.forEach((log) => rmSync(log));
  return lines.map((line) => Number(line.split(" ")[2]) / 1000).sort((a, b) => a - b);
}
