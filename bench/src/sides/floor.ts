// The least that any server on this stack could cost: see bench/floor.rs.

import { writeFileSync } from "node:fs";
import { scratch } from "../system/processes.ts";
import { freePort, serve, type Server } from "../system/server.ts";

export async function startFloor(answer: object): Promise<Server> {
  const [address, file] = [`127.0.0.1:${await freePort()}`, scratch("floor.json")];
  writeFileSync(file, JSON.stringify(answer));
  return serve([process.env.ROLEGRAPH_FLOOR_BIN ?? "floor", address, file], `http://${address}/graphql`);
}
