import assert from "node:assert/strict";
import { after, test } from "node:test";
import { createClient } from "graphql-ws";
import { identityProvider } from "../support/identity-provider.js";
import { ADMIN, ask, createRole, demo, issueKey, LAB_OPERATOR } from "../support/requests.js";

const provider = await identityProvider();
const server = await demo("--oidc", provider.setting);

/** Resolves to a function that awaits the next change. */
async function subscribe(key) {
  const client = createClient({
    url: server.url.replace("http", "ws"),
    connectionParams: { authorization: `Bearer ${key}` },
    retryAttempts: 0,
  });
  after(() => client.dispose());
  const changes = client.iterate({
    query: "subscription { roleChanged { operation role { name } } }",
  });
  // Operations start in order, so this one's answer shows that the subscription is live.
  await client.iterate({ query: "{ __typename }" }).next();
  return async () => (await changes.next()).value.data.roleChanged;
}

function unauthenticated(reason) {
  assert.match(reason.reason ?? reason[0].extensions.code, /^UNAUTHENTICATED/);
  return true;
}

test("a role's life arrives in order", async () => {
  const next = await subscribe(server.key);
  const id = await createRole(server, "client_8", { name: "First" });
  assert.deepEqual(await next(), { operation: "CREATE", role: { name: "First" } });
  await ask(server, `mutation { updateRole(id: "${id}", input: { name: "Second" }) { id } }`);
  assert.deepEqual(await next(), { operation: "UPDATE", role: { name: "Second" } });
  await ask(server, `mutation { deleteRole(id: "${id}") }`);
  assert.deepEqual(await next(), { operation: "DELETE", role: null });
});

test("a hidden role's changes are left out", async () => {
  const input = { name: "Lab admins", users: [{ id: LAB_OPERATOR }], permissions: [{ id: 14 }] };
  await createRole(server, "client_8", input);
  const next = await subscribe((await issueKey(server, LAB_OPERATOR)).key);
  await createRole(server, "client_9", { name: "Hidden" });
  await createRole(server, "client_8", { name: "Visible" });
  assert.deepEqual(await next(), { operation: "CREATE", role: { name: "Visible" } });
});

test("revoking the key ends the stream", async () => {
  const { key, keyId } = await issueKey(server, ADMIN);
  // The client's iterator misses an error that arrives before anyone waits.
  const ended = assert.rejects(await subscribe(key), unauthenticated);
  await ask(server, `mutation { revokeApiKey(id: "${keyId}") { id } }`);
  await createRole(server, "client_8", { name: "Never sent" });
  await ended;
});

test("the token's expiry ends the stream", async () => {
  const next = await subscribe(await provider.signIn(ADMIN, { expiresIn: 5 }));
  await assert.rejects(next, unauthenticated);
});

test("a wrong key cannot connect", async () => {
  await assert.rejects(subscribe("wrong"), unauthenticated);
});
