import { writeFileSync } from "node:fs";
import { inBench, run, scratch } from "./processes.ts";

export interface Request {
  key?: string;
  body: object;
}

/** Latencies are in milliseconds. */
export interface Load {
  rate: number;
  p50: number;
  p99: number;
  errors: number;
}

/** Stands for text that no other request has. */
export const UNIQUE = "@unique@";

let uniqueTags = 0;

/** Returns a function that sends the requests round and round for some seconds. */
export function loader(url: string, requests: Request[], connections: number) {
  const file = scratch(`requests-${++uniqueTags}.tsv`);
  writeFileSync(file, requests.map(({ key, body }) => `${key ?? ""}\t${JSON.stringify(body)}\n`).join(""));
  return async (seconds: number): Promise<Load> => {
    const output = await run([
      "wrk", "--threads=1", `--connections=${connections}`, `--duration=${seconds}s`, "--timeout=60s",
      `--script=${inBench("load.lua")}`, url, "--", file, String(++uniqueTags),
    ]);
    const load: Load = JSON.parse(output.slice(output.lastIndexOf("\n")));
    if (load.errors) console.error(output);
    return load;
  };
}

/** Sends one request, which must succeed. */
export async function send(url: string, { key, body }: Request): Promise<any> {
  const answer = await fetch(url, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) },
    body: JSON.stringify(body).replaceAll(UNIQUE, `${++uniqueTags}`),
  });
  const text = await answer.text();
  if (answer.status !== 200 || text.includes('"errors"')) {
    throw new Error(`${JSON.stringify(body)} was answered ${answer.status} ${text.slice(-1000)}`);
  }
  return JSON.parse(text);
}
