import assert from "node:assert/strict";
import { test } from "node:test";
import { back, inspect, newTab, press, says, signIn } from "../support/console.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";
import { behindTls } from "../support/tls-proxy.js";

const server = await demo();
const manager = await issueKey(server, "office.manager");
const NEW_GROUP = "groups/new?tenant=harbour";

async function countGroups(name) {
  const { userGroups } = await ask(server, "{ userGroups(first: 100) { nodes { name } } }");
  return userGroups.nodes.filter((it) => it.name === name).length;
}

async function enterKey(page, { key }) {
  await page.getByLabel("Key", { exact: true }).fill(key);
  await page.getByRole("button", { name: "Sign in" }).click();
}

/** In another tab, signs out and then in. */
async function changeSession(page, caller) {
  const tab = await newTab(page, "people");
  await press(tab, "Sign out");
  await tab.getByLabel("Key", { exact: true }).fill(caller.key);
  await press(tab, "Sign in");
  await page.bringToFront();
  return tab;
}

async function openSignInTab(page) {
  const opened = page.context().waitForEvent("page");
  await page.getByRole("link", { name: "Sign in again" }).click();
  return opened;
}

test("a large role form outlasts its session and a wrong key, and is saved only when confirmed", async () => {
  const devices = [];
  for (let batch = 0; batch < 10; batch++) {
    const calls = Array.from({ length: 20 }, (_, index) => {
      const id = `till-${batch}-${index}-${"x".repeat(40)}`;
      devices.push({ id });
      return `d${index}: createDevice(clientId: "harbour", input: {id: "${id}", generalInfo: {hostName: "${id}"}}) { id }`;
    });
    await ask(server, `mutation { ${calls.join(" ")} }`);
  }
  const id = await createRole(server, "harbour", { name: "Tills", devices });
  const stored = async () =>
    (await ask(server, `{ role(id: "${id}") { description devices { id } } }`)).role;
  const typed = 'Two lines,\n"quoted" & <b>Größe</b>';

  const page = await signIn(manager);
  await page.open(`roles/edit?id=${id}`);
  await page.locator("#description").fill(typed);
  await press(page, "Review the changes");
  await page.context().clearCookies();
  await press(page, "Save");
  await says(page, /Your session has ended\s+Nothing was saved/);
  await inspect(page, "session-ended");
  await page.reload();
  await press(page, "Continue to my form");
  await says(page, /Your session has ended/);

  const tab = await openSignInTab(page);
  await enterKey(tab, { key: "rg_wrong" });
  await tab.getByText("That key does not work").waitFor();
  const restored = page.waitForEvent("load");
  await enterKey(tab, manager);
  await restored;
  await page.bringToFront();
  await says(page, /You signed in again/);
  await page.reload();
  assert.equal(await page.locator("#description").inputValue(), typed);
  assert.equal((await stored()).description, null);

  await press(page, "Review the changes");
  await press(page, "Save");
  const role = await stored();
  assert.equal(role.description, typed);
  assert.equal(role.devices.length, devices.length);
});

test("a form comes back without the script too", async () => {
  const page = await signIn(manager, { javaScriptEnabled: false });
  await page.open(NEW_GROUP);
  await page.locator("#name").fill("Unscripted");
  await page.context().clearCookies();
  await press(page, "Save");
  const tab = await openSignInTab(page);
  await enterKey(tab, manager);
  await tab.getByRole("heading", { name: "You are signed in" }).waitFor();
  await page.bringToFront();
  await press(page, "Continue to my form");
  assert.equal(await countGroups("Unscripted"), 0);
  await press(page, "Save");
  assert.equal(await countGroups("Unscripted"), 1);
});

test("an earlier session's form comes back to its own user, and to nobody else", async () => {
  const page = await signIn(manager);
  await page.open(NEW_GROUP);
  await page.locator("#name").fill("Evening");
  await changeSession(page, server);
  await press(page, "Save");
  await says(page, /opened by someone other than the person who is signed in now/);
  assert.doesNotMatch(await page.content(), /Evening/);

  await changeSession(page, manager);
  await page.reload();
  assert.equal(await page.locator("#name").inputValue(), "Evening");
  await inspect(page, "form-restored");
  assert.equal(await countGroups("Evening"), 0);
  await press(page, "Save");
  await back(page);
  assert.equal(await countGroups("Evening"), 1);
});

test("a button of an earlier session asks before it acts", async () => {
  const isActive = async () =>
    (await ask(server, '{ user(id: "late.shift") { active } }')).user.active;
  const page = await signIn(manager);
  await page.open("people/view?id=late.shift");
  const tab = await changeSession(page, manager);
  await press(page, "Switch off");
  await says(page, /Switch off Late Shift\?/);
  await inspect(page, "button-restored");
  assert.equal(await isActive(), true);
  await press(page, "Confirm");
  assert.equal(await isActive(), false);
  await tab.open("signed-in");
  await tab.bringToFront();
  await inspect(tab, "signed-in-again");
});

test("an old tab signs the person out", async () => {
  const page = await signIn(manager);
  const tab = await changeSession(page, manager);
  await press(page, "Sign out");
  assert.equal((await tab.open("people")).status(), 401);
});

test("behind a TLS proxy the cookies are Secure, and a write and signing out work", async () => {
  const page = await signIn(await behindTls(manager), { ignoreHTTPSErrors: true });
  const session = async () =>
    (await page.context().cookies()).find((it) => it.name === "rolegraph_session");
  const { secure, httpOnly, sameSite, path } = await session();
  assert.deepEqual([secure, httpOnly, sameSite, path], [true, true, "Lax", "/console"]);
  assert.doesNotMatch(await page.evaluate(() => document.cookie), /rolegraph_session/);
  await page.open(NEW_GROUP);
  await page.locator("#name").fill("Over TLS");
  await press(page, "Save");
  assert.match(page.url(), /^https:.*groups\/view/);
  await press(page, "Sign out");
  assert.equal(await session(), undefined);
});
