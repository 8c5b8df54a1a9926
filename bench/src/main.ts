import { compareWithBaseline, compareWithCitus } from "./baseline.ts";
import { measureConsole } from "./console.ts";
import { measureGrowth } from "./growth.ts";
import { measureHistory } from "./history.ts";
import { readOptions, type Options } from "./options.ts";
import { comparePeers } from "./peers.ts";
import { describeSetting } from "./report/setting.ts";
import { measureSync } from "./sync.ts";

function measure(options: Options): Promise<number> {
  if (options.part === "sync") return measureSync(options);
  if (options.part === "history") return measureHistory(options);
  if (options.part === "console") return measureConsole(options);
  if (options.part === "citus") return compareWithCitus(options);
  if (options.part === "growth") return measureGrowth(options);
  return options.baseline ? compareWithBaseline(options.baseline, options) : comparePeers(options);
}

try {
  const options = readOptions();
  const errors = await measure(options);
  console.log(describeSetting(options));
  if (errors) throw new Error(`${errors} requests failed, so these figures do not count`);
  process.exit(0);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
