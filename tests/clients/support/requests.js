import assert from "node:assert/strict";
import { after } from "node:test";
import { startDemo } from "./rolegraph.ts";

export const ADMIN = "USR0000000001";
export const LAB_OPERATOR = "USR0000000014";
export const LAB_SWITCH = "49429c1c-aba5-4c1a-92c5-dd66211a5b73";

/** A demo that stops with the test, or the file, that starts it. */
export async function demo(...options) {
  const server = await startDemo(...options);
  after(server.stop);
  return server;
}

export async function send({ url, key }, query, variables, operationName) {
  const response = await fetch(url, {
    method: "POST",
    headers: { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) },
    body: JSON.stringify({ query, variables, operationName }),
  });
  return response.json();
}

/** The data of a request that must succeed. */
export async function ask(caller, query, variables) {
  const { data, errors } = await send(caller, query, variables);
  assert.deepEqual(errors, undefined);
  return data;
}

export async function createRole(caller, tenantId, input) {
  const mutation = `mutation ($tenantId: ID!, $input: CreateRoleInput!) {
    createRole(tenantId: $tenantId, input: $input) { id }
  }`;
  return (await ask(caller, mutation, { tenantId, input })).createRole.id;
}

export async function issueKey(caller, userId) {
  const mutation = "mutation ($userId: ID) { issueApiKey(userId: $userId) { secret key { id } } }";
  const { secret, key } = (await ask(caller, mutation, { userId })).issueApiKey;
  return { url: caller.url, key: secret, keyId: key.id };
}
