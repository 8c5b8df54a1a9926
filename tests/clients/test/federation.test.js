import assert from "node:assert/strict";
import { after, test } from "node:test";
import { GATEWAYS } from "../examples/federation/gateways.ts";
import { compose } from "../examples/federation/supergraph.ts";
import { startTickets } from "../examples/federation/tickets.ts";
import {
  ask,
  createRole,
  demo,
  issueKey,
  LAB_OPERATOR,
  LAB_SWITCH,
  send,
} from "../support/requests.js";

test("the supergraph composes with no server running", () => {
  const supergraph = compose("http://rolegraph.invalid", "http://tickets.invalid");
  assert.match(supergraph, /@join__type\(graph: TICKETS, key: "id"\)/);
  assert.match(supergraph, /createRole\(/);
});

for (const [name, start] of Object.entries(GATEWAYS)) {
  test(name, async (t) => {
    const rolegraph = await demo();
    const tickets = await startTickets();
    after(tickets.stop);
    const { url, stop } = await start(compose(rolegraph.url, tickets.origin));
    after(stop);
    const admin = { url, key: rolegraph.key };

    await t.test("createRole returns fields from both subgraphs", async () => {
      const data = await ask(
        admin,
        `mutation {
        createRole(tenantId: "client_8", input: { name: "Fans", devices: [{ id: "${LAB_SWITCH}" }] }) {
          name
          devices { generalInfo { hostName } tickets { title assignee { loginName } } }
        }
      }`,
      );
      const ticket = { title: "Replace the fan", assignee: { loginName: "lab.operator" } };
      const device = { generalInfo: { hostName: "lab-switch-1" }, tickets: [ticket] };
      assert.deepEqual(data.createRole, { name: "Fans", devices: [device] });
    });

    await t.test("a hidden entity is null, and the rest is served", async () => {
      await createRole(admin, "client_8", {
        name: "Lab viewers",
        allDevices: true,
        users: [{ id: LAB_OPERATOR }],
        permissions: [{ id: 6 }],
      });
      const operator = await issueKey(admin, LAB_OPERATOR);
      const { data } = await send(
        operator,
        "{ tickets { device { type } assignee { loginName } } }",
      );
      assert.deepEqual(data.tickets, [
        { device: { type: "DEVICE" }, assignee: { loginName: "lab.operator" } },
        { device: null, assignee: null },
      ]);
    });

    await t.test("violations reach the caller", async () => {
      const mutation = 'mutation { createRole(tenantId: "client_8", input: { name: "" }) { id } }';
      const { errors } = await send(admin, mutation);
      assert.deepEqual(errors[0].extensions.violations[0].path, ["name"]);
    });

    await t.test("a caller without a key gets nothing", async () => {
      const { data, errors } = await send({ url }, "{ viewer { id } }");
      assert.equal(data, null);
      assert.match(JSON.stringify(errors), /UNAUTHENTICATED/);
    });
  });
}
