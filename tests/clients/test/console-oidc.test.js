import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { press, says, visit } from "../support/console.js";
import { CONSOLE_SECRET, identityProvider } from "../support/identity-provider.js";
import { demo } from "../support/requests.js";

const provider = await identityProvider();
const server = await demo("--oidc", `${provider.setting},console-client=console`);

/** `meddle` runs while the provider's form is open. */
async function signInAs(server, login, meddle) {
  const page = await visit(server, "people?q=desk");
  await page.getByRole("button", { name: "Sign in with" }).click();
  await page.locator("[name=login]").fill(login);
  await page.locator("[name=password]").fill("any");
  await meddle?.(page.context());
  await page.getByRole("button", { name: "Sign-in" }).click();
  await page.getByRole("button", { name: "Continue" }).click();
  await page.waitForURL(/\/console\//);
  return page;
}

test("a person signs in with the provider, and arrives where they were going", async () => {
  const page = await signInAs(server, "office.manager");
  await says(page, /Front Desk/);
  assert.match(page.url(), /people\?q=desk$/);
  await press(page, "Sign out");
  await says(page, /Sign in with/);
});

test("a confidential client sends the secret from its file", async () => {
  const folder = mkdtempSync(join(tmpdir(), "rolegraph-"));
  after(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "secret");
  const setting = `${provider.setting},console-client=confidential,console-secret-file=${file}`;
  for (const [text, outcome] of [
    [`\ufeff${CONSOLE_SECRET}\r\n`, /Front Desk/],
    ["wrong", /did not accept the sign-in/],
  ]) {
    writeFileSync(file, text);
    await says(await signInAs(await demo("--oidc", setting), "office.manager"), outcome);
  }
});

test("an inactive user gets no session", async () => {
  const page = await signInAs(server, "former.trainee");
  await page.open("people");
  await says(page, /Sign in with/);
});

for (const field of ["state", "nonce", "verifier"]) {
  test(`a sign-in with another ${field} gets no session`, async () => {
    const page = await signInAs(server, "office.manager", async (context) => {
      const cookie = (await context.cookies()).find((it) => it.name === "rolegraph_sign_in");
      const [attempt, next] = JSON.parse(Buffer.from(cookie.value, "base64url"));
      const changed = JSON.stringify([{ ...attempt, [field]: "x".repeat(43) }, next]);
      await context.addCookies([{ ...cookie, value: Buffer.from(changed).toString("base64url") }]);
    });
    assert.equal(await page.getByRole("alert").count(), 1);
    await page.open("people");
    await says(page, /Sign in with/);
  });
}

test("where a provider is set up, a key does not sign in", async () => {
  const page = await visit(server, "roles");
  await page.getByText("My organization is not listed").click();
  await page.getByLabel("Key", { exact: true }).fill(server.key);
  await press(page, "Sign in");
  await says(page, /signs in with its identity provider/);
});
