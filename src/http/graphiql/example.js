// @ts-check
// The request that both consoles open with. Its ids are those of the sample partner.
// Its lines are short because GraphiQL's editor does not wrap them.

const DEMO_NOTE = `# Run this (Ctrl+Enter) to create a role.
# The demo's key is filled in, and the input
# is under Variables.`;

const MUTATION = `mutation CreateRole(
  $tenantId: ID!
  $input: CreateRoleInput!
) {
  createRole(tenantId: $tenantId, input: $input) {
    id
    name
    users { id loginName email }
    devices { id generalInfo { hostName } }
    credentialSets { id name port }
    permissions { id name actions }
  }
}
`;

const NAME = /"Network Admin #[0-9a-f]{6}"/;

/** A role's name is unique in its tenant, so each run needs another. */
function randomName() {
  const suffix = Math.floor(Math.random() * 0x1000000);
  return `"Network Admin #${suffix.toString(16).padStart(6, "0")}"`;
}

/**
 * @param {boolean} demo
 * @param {string} keyStep Where the key goes in this console.
 */
export function exampleQuery(demo, keyStep) {
  const note = `# Before you run this:
# 1. ${keyStep}
#    with a key from "rolegraph init" or
#    "rolegraph key create".
# 2. Under Variables, set your tenantId. Use
#    your own ids in the lists, or drop them.`;
  return `${demo ? DEMO_NOTE : note}\n${MUTATION}`;
}

export function exampleVariables() {
  return `{
  "tenantId": "msp_6",
  "input": {
    "name": ${randomName()},
    "clients": [{ "uniqueId": "client_8" }],
    "users": [{ "id": "USR0000000011" }, { "id": "USR0000000013" }],
    "devices": [{ "id": "49429c1c-aba5-4c1a-92c5-dd66211a5b73" }],
    "credentialSets": [{ "uniqueId": "GxGJJk65Vr6mGUTx8uGBgMNx" }],
    "permissions": [{ "id": 13 }]
  }
}`;
}

/**
 * The variables for the next run: once a response shows the example's name as taken, it gets
 * another suffix. A name that the user chose is left alone.
 *
 * @param {string} variables
 * @param {any} response
 */
export function nextVariables(variables, response) {
  return response?.data?.createRole ? variables.replace(NAME, randomName) : variables;
}
