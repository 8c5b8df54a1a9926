// Each document runs on Rolegraph, and on graphql-js with schema.graphql and the same data.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import {
  buildClientSchema,
  buildSchema,
  getIntrospectionQuery,
  graphql,
  lexicographicSortSchema,
  printSchema,
} from "graphql";
import { ADMIN, ask, demo, send } from "../support/requests.js";
import { projectFile } from "../support/rolegraph.ts";

const server = await demo();
const schema = buildSchema(readFileSync(projectFile("schema.graphql"), "utf8"));
const [sample, showcase] = ["directory", "roles"].map((name) =>
  JSON.parse(readFileSync(projectFile(`src/cli/sample_${name}.json`), "utf8")),
);
const clients = [...sample.clients, ...showcase.clients].map((client) => ({
  ...client,
  id: client.uniqueId,
}));
const byId =
  (list) =>
  ({ id }) =>
    list.find((item) => item.id === id);

function page({ first }) {
  if (first < 0) throw new Error("not a page size");
  return { nodes: clients.slice(0, first ?? 100), totalCount: clients.length };
}

const created = new Set();
const rootValue = {
  viewer: {
    ...byId(sample.users)({ id: ADMIN }),
    roles: [{ ...sample.roles[0], effectiveUsers: page }],
  },
  user: byId(sample.users),
  client: byId(clients),
  clients: page,
  permissionSet: byId(sample.permissionSets),
  _entities: ({ representations }) =>
    representations.map((key) => {
      const found = byId(key.__typename === "User" ? sample.users : clients)(key);
      return found && { ...found, ...key };
    }),
  createRole({ input }) {
    if (created.has(input.name)) throw new Error("taken");
    created.add(input.name);
    const permissions = (input.permissions ?? []).map(byId(sample.permissionSets));
    return { version: 1, ...input, permissions };
  },
};

const create = (input) => `createRole(tenantId: "client_8", input: { ${input} })`;
const BAD_PAGE = "roles { effectiveUsers(first: -1) { totalCount } }";
const ENTITIES = `_entities(representations: [{ __typename: "User", id: "${ADMIN}" },
  { __typename: "User", id: "nobody" }, { __typename: "Client", id: "client_8" }])`;
const FIRST = "{ clients(first: $n) { nodes { id } } }";

// A name, a document, and optionally variables and an operation's name.
const EXECUTED = [
  [
    "key order",
    "{ z: clients { totalCount nodes { name id } } __typename a: viewer { id email } }",
  ],
  [
    "key order through fragments",
    "{ viewer { ...F id ... { email } lastName } } fragment F on User { lastName roles { name } }",
  ],
  [
    "merged fields",
    "{ viewer { id roles { name } } __typename viewer { email roles { scope } id } }",
  ],
  ["a fragment spread twice", "{ viewer { ...F id ...F } } fragment F on User { email }"],
  [
    "skip and include",
    "query ($y: Boolean!, $n: Boolean!) { viewer { id @skip(if: $y) email @include(if: $y) lastName @skip(if: $n) @include(if: $n) } }",
    { y: true, n: false },
  ],
  [
    "directives with defaults",
    "query ($y: Boolean = true) { viewer { ... @skip(if: $y) { id } ...F @include(if: $y) } } fragment F on User { email }",
  ],
  ["a skipped first occurrence", "{ viewer { id @skip(if: true) email id } }"],
  ["everything skipped", "{ viewer { id @skip(if: true) } }"],
  ["a variable's default", `query ($n: Int = 1) ${FIRST}`],
  ["null over a default", `query ($n: Int = 1) ${FIRST}`, { n: null }],
  ["an omitted variable", `query ($n: Int) ${FIRST}`],
  ["an undeclared value", `query ($n: Int) ${FIRST}`, { n: 1, other: 2 }],
  [
    "a number as an ID",
    "query ($id: ID!) { a: user(id: $id) { id } b: user(id: 7) { id } }",
    { id: 7 },
  ],
  ["a named operation", "query A { __typename } query B { viewer { id } }", {}, "B"],
  ["a union", `{ ${ENTITIES} { ... on Client { name } __typename ... on User { email } } }`],
  [
    "a fragment on a union",
    `{ viewer { ... on _Entity { __typename ... on User { id } ... on Role { name } } } }`,
  ],
  ["null up to the root", `{ __typename viewer { ${BAD_PAGE} } }`],
  ["null up to a nullable field", `{ u: user(id: "${ADMIN}") { id ${BAD_PAGE} } viewer { id } }`],
  [
    "null up to a list item",
    `{ ${ENTITIES} { ... on User { ${BAD_PAGE} } ... on Client { id } } }`,
  ],
  [
    "a mutation selected twice",
    `mutation { ${create('name: "A"')} { name } ${create('name: "A"')} { version } }`,
  ],
  [
    "mutations in order",
    `mutation { a: ${create('name: "B"')} { name } b: ${create('name: "B"')} { name } c: ${create('name: "C"')} { name } }`,
  ],
  ["none ran after the failure", `mutation { ${create('name: "C"')} { name } }`],
  [
    "one value as a list",
    `mutation ($p: [PermissionSetRef!]) { ${create('name: "D", permissions: $p')} { permissions { name } } }`,
    { p: { id: 6 } },
  ],
  [
    "escapes and block strings",
    `mutation { ${create('name: "\\u00e9\\"", description: """\n  a\n    b\n  """')} { name description } }`,
  ],
];

const REFUSED = [
  ["a repeated input field", `mutation { ${create('name: "E", name: "F"')} { name } }`],
  ["bad syntax", "{ viewer {"],
  ["an unknown field", "{ viewer { nothing } }"],
  ["an unknown field that is skipped", "{ viewer { id nothing @skip(if: true) } }"],
  ["conflicting fields", "{ viewer { a: id a: email } }"],
  [
    "conflicting arguments",
    "{ clients(first: 1) { totalCount } clients(first: 2) { totalCount } }",
  ],
  ["a nested conflict", "{ viewer { a: id } viewer { a: email } }"],
  ["a fragment cycle", "{ viewer { ...F } } fragment F on User { id ...F }"],
  ["an unused fragment", "{ __typename } fragment F on User { id }"],
  ["an unused variable", "query ($n: Int) { __typename }"],
  ["a variable of another type", `query ($n: String) ${FIRST}`],
  [
    "a nullable variable for a required argument",
    "query ($id: ID) { user(id: $id) { id } }",
    { id: ADMIN },
  ],
  ["a missing variable", `query ($n: Int!) ${FIRST}`],
  ["text as an Int", `query ($n: Int) ${FIRST}`, { n: "1" }],
  ["an Int past 32 bits", `query ($n: Int) ${FIRST}`, { n: 2 ** 31 }],
  ["text as an enum", '{ permissionSets(scope: "MSP") { totalCount } }'],
  ["no operation chosen", "query A { __typename } query B { __typename }"],
];

// The administrator is the one user whose roles the table reads.
Object.assign(byId(sample.users)({ id: ADMIN }), rootValue.viewer);

async function onBoth(source, variableValues, operationName) {
  return Promise.all([
    send(server, source, variableValues, operationName),
    graphql({ schema, rootValue, source, variableValues, operationName }),
  ]);
}

for (const [name, ...request] of EXECUTED) {
  test(`executed alike: ${name}`, async () => {
    const [actual, expected] = await onBoth(...request);
    assert.ok("data" in expected, String(expected.errors));
    // As text, so that the order of keys counts.
    const outcome = ({ data, errors }) => JSON.stringify([data, errors?.map(({ path }) => path)]);
    assert.equal(outcome(actual), outcome(expected));
  });
}

for (const [name, ...request] of REFUSED) {
  test(`refused alike: ${name}`, async () => {
    for (const answer of await onBoth(...request)) {
      assert.deepEqual(Object.keys(answer), ["errors"], JSON.stringify(answer));
    }
  });
}

test("introspection builds schema.graphql", async () => {
  const introspected = buildClientSchema(await ask(server, getIntrospectionQuery()));
  const print = (schema) => printSchema(lexicographicSortSchema(schema));
  assert.equal(print(introspected), print(schema));
});
