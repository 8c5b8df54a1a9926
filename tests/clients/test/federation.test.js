import assert from "node:assert/strict";
import { after, test } from "node:test";
import { composeServices } from "@apollo/composition";
import { parse, visit } from "graphql";
import { GATEWAYS } from "../examples/federation/gateways.ts";
import { compose } from "../examples/federation/supergraph.ts";
import { startTickets, typeDefs } from "../examples/federation/tickets.ts";
import {
  ask,
  createRole,
  demo,
  issueKey,
  LAB_OPERATOR,
  LAB_SWITCH,
  send,
} from "../support/requests.js";
import { subgraphSchema } from "../support/rolegraph.ts";

test("the supergraph composes with no server running", () => {
  const supergraph = compose("http://rolegraph.invalid", "http://tickets.invalid");
  assert.match(supergraph, /@join__type\(graph: TICKETS, key: "id"\)/);
  assert.match(supergraph, /createRole\(/);
});

test("each PageInfo composes with the subgraph schema that has the same fields", () => {
  const backwards = ["hasPreviousPage", "startCursor"];
  const twoFields = visit(typeDefs, {
    FieldDefinition: ({ name }) => (backwards.includes(name.value) ? null : undefined),
  });
  const composes = (other, ...flags) =>
    !composeServices([
      { name: "rolegraph", typeDefs: parse(subgraphSchema(...flags)) },
      { name: "tickets", typeDefs: other },
    ]).errors;
  assert.deepEqual([composes(twoFields), composes(typeDefs)], [true, false]);
  const flag = "--relay-page-info";
  assert.deepEqual([composes(twoFields, flag), composes(typeDefs, flag)], [false, true]);
});

for (const [name, start] of Object.entries(GATEWAYS)) {
  test(name, async (t) => {
    const rolegraph = await demo("--relay-page-info");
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

    await t.test("both subgraphs page, and node is the other one's", async () => {
      const data = await ask(
        admin,
        `{
        clients(last: 1, orderBy: { field: NAME }) { edges { node { id } } pageInfo { hasPreviousPage } }
        ticketPage { pageInfo { hasPreviousPage } }
        node(id: "ticket-1") { ... on Ticket { device { version groups { totalCount } } } }
      }`,
      );
      assert.equal(data.clients.edges.length, 1);
      assert.deepEqual(data.clients.pageInfo, { hasPreviousPage: true });
      assert.deepEqual(data.ticketPage.pageInfo, { hasPreviousPage: false });
      assert.deepEqual(data.node.device, { version: 1, groups: { totalCount: 1 } });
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
