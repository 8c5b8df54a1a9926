import assert from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { inspect, newTab, press, says, visit } from "../support/console.js";
import { CONSOLE_SECRET, identityProvider } from "../support/identity-provider.js";
import { demo } from "../support/requests.js";

const provider = await identityProvider();
const server = await demo("--oidc", `${provider.setting},console-client=console`);

async function goToProvider(page, button = "Sign in with") {
  await page.getByRole("button", { name: button }).click();
  await page.locator("[name=login]").waitFor();
}

async function logIn(page, login) {
  await page.locator("[name=login]").fill(login);
  await page.locator("[name=password]").fill("any");
  await page.getByRole("button", { name: "Sign-in" }).click();
  await page.getByRole("button", { name: "Continue" }).click();
}

/** `meddle` runs while the provider's form is open. */
async function signInAs(server, login, meddle) {
  const page = await visit(server, "people?q=desk");
  await goToProvider(page);
  await meddle?.(page.context());
  await logIn(page, login);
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

for (const login of ["former.trainee", "a.stranger"]) {
  test(`${login} is told what to do, and can use another account`, async () => {
    const page = await signInAs(server, login);
    await says(page, new RegExp(`signed you in as ${login}, but[^]*Ask your administrator`));
    await inspect(page, "no-account");
    const tab = await newTab(page, "people");
    await says(tab, /Sign in with/);
    await page.bringToFront();
    await goToProvider(page, "Use another account");
    await logIn(page, "office.manager");
    await page.waitForURL(/people\?q=desk$/);
  });
}

test("two tabs sign in at once, and each arrives at its own page", async () => {
  const first = await visit(server, "people?q=desk");
  await goToProvider(first);
  const second = await newTab(first, "devices?q=xray");
  await goToProvider(second);
  await first.bringToFront();
  await logIn(first, "office.manager");
  await first.waitForURL(/people\?q=desk$/);
  await says(first, /Front Desk/);
  await second.bringToFront();
  await logIn(second, "office.manager");
  await second.waitForURL(/devices\?q=xray$/);
  await says(second, /xray-station/);
});

test("a cancelled sign-in keeps the page that was wanted, through a reload", async () => {
  const page = await visit(server, "people?q=desk");
  await goToProvider(page);
  await page.getByRole("link", { name: "Cancel" }).click();
  await page.waitForURL(/\/console\//);
  await page.reload();
  await says(page, /The sign-in was cancelled/);
  await goToProvider(page);
  await logIn(page, "office.manager");
  await page.waitForURL(/people\?q=desk$/);
});

test("a form comes back after signing in again with the provider", async () => {
  const page = await signInAs(server, "office.manager");
  await page.open("people/new?tenant=harbour");
  await page.getByLabel("Login name").fill("newcomer");
  await page.context().clearCookies();
  await press(page, "Save");
  const opened = page.context().waitForEvent("page");
  await page.getByRole("link", { name: "Sign in again" }).click();
  const tab = await opened;
  await goToProvider(tab);
  const restored = page.waitForEvent("load");
  await logIn(tab, "office.manager");
  await restored;
  await says(page, /You signed in again/);
  assert.equal(await page.getByLabel("Login name").inputValue(), "newcomer");
});

for (const field of ["state", "nonce", "verifier"]) {
  test(`a sign-in with another ${field} gets no session`, async () => {
    const page = await signInAs(server, "office.manager", async (context) => {
      const cookie = (await context.cookies()).find((it) =>
        it.name.startsWith("rolegraph_sign_in"),
      );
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
