import { measureGrowth } from "./growth.ts";
import { readOptions } from "./options.ts";
import { comparePeers } from "./peers.ts";
import { describeSetting } from "./report/setting.ts";

try {
  const options = readOptions();
  const errors = await (options.part === "peers" ? comparePeers(options) : measureGrowth(options));
  console.log(describeSetting(options));
  if (errors) throw new Error(`${errors} requests failed, so these figures do not count`);
  process.exit(0);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : error}`);
  process.exit(1);
}
