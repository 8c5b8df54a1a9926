import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";
import { ApolloClient, gql, HttpLink, InMemoryCache } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { connect, createRole, renameRole, ROLE } from "../examples/apollo-client/roles.ts";
import { demo, LAB_OPERATOR } from "../support/requests.js";

const server = await demo();
const client = connect(server.url, server.key);

test("violations land on the form's fields", async () => {
  const input = { name: " ", users: [{ id: LAB_OPERATOR }, { id: "nobody" }] };
  const { fieldErrors } = await createRole(client, "client_8", input);
  const codes = Object.entries(fieldErrors).map(([field, [{ code }]]) => [field, code]);
  assert.deepEqual(Object.fromEntries(codes), {
    name: "REQUIRED",
    "users.1.id": "UNKNOWN_REFERENCE",
  });
});

test("the normalized cache follows an update", async () => {
  const { role } = await createRole(client, "client_8", { name: "Before" });
  const view = { query: ROLE, variables: { id: role.id } };
  assert.equal((await client.query(view)).data.role.name, "Before");

  const watched = client.watchQuery({ ...view, fetchPolicy: "cache-only" });
  const changed = new Promise((resolve) => {
    watched.subscribe((result) => result.data?.role.version === 2 && resolve(result));
  });
  await renameRole(client, role, "After");
  assert.equal((await changed).data.role.name, "After");
});

for (const method of ["POST", "GET"]) {
  test(`a persisted query is sent once, and then only its hash by ${method}`, async () => {
    const sent = [];
    const http = new HttpLink({
      uri: server.url,
      headers: { authorization: `Bearer ${server.key}` },
      fetch(url, options) {
        const hasDocument = `${url}${options.body}`.includes("loginName");
        sent.push(`${options.method} ${hasDocument ? "document" : "hash"}`);
        return fetch(url, options);
      },
    });
    const persisted = new PersistedQueryLink({
      sha256: (text) => createHash("sha256").update(text).digest("hex"),
      useGETForHashedQueries: method === "GET",
    });
    const client = new ApolloClient({ link: persisted.concat(http), cache: new InMemoryCache() });
    const query = gql(`query By${method} { viewer { loginName } }`);

    for (let run = 0; run < 2; run++) {
      const { data } = await client.query({ query, fetchPolicy: "no-cache" });
      assert.equal(data.viewer.loginName, "admin");
    }
    assert.deepEqual(sent, [`${method} hash`, "POST document", `${method} hash`]);
  });
}
