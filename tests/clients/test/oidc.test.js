import assert from "node:assert/strict";
import { test } from "node:test";
import { identityProvider } from "../support/identity-provider.js";
import { ADMIN, demo, LAB_OPERATOR, send } from "../support/requests.js";

/** The login name that a token signs in as, or the error's code. */
async function who({ url }, key) {
  const { data, errors } = await send({ url, key }, "{ viewer { loginName } }");
  return data?.viewer.loginName ?? errors[0].extensions.code;
}

const provider = await identityProvider();
const server = await demo("--oidc", provider.setting);

test("a user signs in by id", async () => {
  assert.equal(await who(server, await provider.signIn(LAB_OPERATOR)), "lab.operator");
});

test("a user signs in by login name", async () => {
  const server = await demo("--oidc", `${provider.setting},match=login`);
  assert.equal(await who(server, await provider.signIn("dispatcher")), "dispatcher");
});

test("tokens that do not fit are refused", async () => {
  const tokens = {
    "another audience": await provider.signIn(ADMIN, { resource: "urn:other" }),
    "another issuer": await (await identityProvider()).signIn(ADMIN),
    "an unknown user": await provider.signIn("nobody"),
    expired: await provider.signIn(ADMIN, { expiresIn: -120 }),
  };
  for (const [fault, token] of Object.entries(tokens)) {
    assert.equal(await who(server, token), "UNAUTHENTICATED", fault);
  }
});

test("a new signing key is picked up, and the withdrawn one dropped", async () => {
  const old = await provider.signIn(ADMIN);
  assert.equal(await who(server, old), "admin");
  provider.rotateKey();
  assert.equal(await who(server, await provider.signIn(ADMIN)), "admin");
  assert.equal(await who(server, old), "UNAUTHENTICATED");
});

test("a server starts and takes API keys while the issuer is down", async () => {
  const provider = await identityProvider();
  const token = await provider.signIn(ADMIN);
  await provider.stop();
  const server = await demo("--oidc", provider.setting);
  assert.equal(await who(server, token), "UNAVAILABLE");
  assert.equal(await who(server, server.key), "admin");
});
