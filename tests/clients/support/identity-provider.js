import assert from "node:assert/strict";
import { createHash, generateKeyPairSync, randomUUID } from "node:crypto";
import { after } from "node:test";
import Provider from "oidc-provider";
import { listen } from "./listen.ts";

export const AUDIENCE = "urn:rolegraph";
const APP = { client_id: "app", redirect_uri: "http://127.0.0.1/callback" };
export const CONSOLE_SECRET = "a secret: with+signs";
// A native client may come back to any port on loopback.
const CONSOLES = [
  { client_id: "console", token_endpoint_auth_method: "none" },
  { client_id: "confidential", client_secret: CONSOLE_SECRET },
].map((client) => ({
  ...client,
  application_type: "native",
  redirect_uris: ["http://127.0.0.1/console/sign-in/callback"],
}));

/** oidc-provider on loopback. Its development login form lets anyone in. */
export async function identityProvider() {
  let handler;
  let lifetime;
  const { origin: issuer, stop } = await listen((...exchange) => handler(...exchange));
  after(stop);

  function rotateKey() {
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    const client = {
      client_id: APP.client_id,
      redirect_uris: [APP.redirect_uri],
      token_endpoint_auth_method: "none",
    };
    handler = new Provider(issuer, {
      clients: [client, ...CONSOLES],
      pkce: { required: () => true },
      jwks: { keys: [{ ...privateKey.export({ format: "jwk" }), kid: randomUUID() }] },
      findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub }) }),
      features: {
        resourceIndicators: {
          getResourceServerInfo: (_, audience) => ({
            audience,
            scope: "api",
            accessTokenFormat: "jwt",
          }),
        },
      },
      formats: {
        customizers: {
          jwt(_context, _token, { payload }) {
            payload.exp = payload.iat + lifetime;
          },
        },
      },
      ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    }).callback();
  }

  /** The authorization code flow with PKCE, as a browser goes through it. */
  async function signIn(login, { resource = AUDIENCE, expiresIn = 600 } = {}) {
    lifetime = expiresIn;
    const cookies = new Map();
    async function follow(url, form) {
      const response = await fetch(new URL(url, issuer), {
        redirect: "manual",
        headers: { cookie: [...cookies.values()].join("; ") },
        ...(form && { method: "POST", body: new URLSearchParams(form) }),
      });
      assert.equal(response.status, 303, await response.text());
      for (const cookie of response.headers.getSetCookie()) {
        cookies.set(cookie.split("=")[0], cookie.split(";")[0]);
      }
      return response.headers.get("location");
    }

    const verifier = randomUUID() + randomUUID();
    const request = new URLSearchParams({
      ...APP,
      resource,
      response_type: "code",
      scope: "openid api",
      code_challenge: createHash("sha256").update(verifier).digest("base64url"),
      code_challenge_method: "S256",
    });
    const loginForm = await follow(`/auth?${request}`);
    const consentForm = await follow(await follow(loginForm, { prompt: "login", login }));
    const callback = await follow(await follow(consentForm, { prompt: "consent" }));
    const code = new URL(callback).searchParams.get("code");
    const body = new URLSearchParams({
      ...APP,
      resource,
      code,
      code_verifier: verifier,
      grant_type: "authorization_code",
    });
    const tokens = await (await fetch(`${issuer}/token`, { method: "POST", body })).json();
    assert.ok(tokens.access_token, JSON.stringify(tokens));
    return tokens.access_token;
  }

  rotateKey();
  return {
    setting: `issuer=${issuer},audience=${AUDIENCE},partner=msp_6`,
    rotateKey,
    signIn,
    stop,
  };
}
