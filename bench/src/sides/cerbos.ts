// Cerbos stores no users, so each request hands it the roles that the user holds.

import { mkdirSync, writeFileSync } from "node:fs";
import type { Check } from "../data/checks.ts";
import { ACTIONS } from "../data/directory.ts";
import { inBench, scratch } from "../system/processes.ts";
import { freePort, serve, type Server } from "../system/server.ts";

const CERBOS = inBench("peers/binaries/node_modules/@cerbos/cerbos-linux-x64/cerbos-linux-x64");

export async function startCerbos(): Promise<Server> {
  const address = `127.0.0.1:${await freePort()}`;
  const config = {
    server: { httpListenAddr: address, grpcListenAddr: `unix:${scratch("cerbos.sock")}`, metricsEnabled: false },
    storage: { driver: "disk", disk: { directory: scratch("policies"), watchForChanges: false } },
    audit: { enabled: false },
    telemetry: { disabled: true },
  };
  mkdirSync(scratch("policies"), { recursive: true });
  writeFileSync(scratch("policies/device.json"), JSON.stringify(policy(), null, 1));
  writeFileSync(scratch("cerbos.yaml"), JSON.stringify(config));
  return serve(
    [CERBOS, "server", "--config", scratch("cerbos.yaml"), "--log-level", "warn"],
    `http://${address}/api/check/resources`,
    { CERBOS_NO_TELEMETRY: "1" },
  );
}

/** A rule for each action. Cerbos is slower with a rule for each role and only their ids in the request. */
function policy(): object {
  const rules = ACTIONS.map((action) => ({
    roles: ["user"],
    actions: [action],
    effect: "EFFECT_ALLOW",
    condition: { match: { expr: `P.attr.roles.exists(role, "${action}" in role.actions && R.id in role.devices)` } },
  }));
  return { apiVersion: "api.cerbos.dev/v1", resourcePolicy: { resource: "device", version: "default", rules } };
}

export function checkBody({ user, action, device, heldRoles }: Check): object {
  return {
    principal: { id: user, roles: ["user"], attr: { roles: heldRoles } },
    resources: [{ actions: [action], resource: { kind: "device", id: device } }],
  };
}
