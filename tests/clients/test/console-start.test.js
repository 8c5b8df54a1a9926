import assert from "node:assert/strict";
import { test } from "node:test";
import { follow, inspect, press, says, signIn, visit } from "../support/console.js";
import { identityProvider } from "../support/identity-provider.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

const PHONE = { colorScheme: "dark", viewport: { width: 375, height: 700 } };
const server = await demo();

const menuOf = (page) =>
  page.getByRole("navigation", { name: "Sections" }).getByRole("link").allInnerTexts();
const lacks = async (page, pattern) =>
  assert.doesNotMatch(await page.locator("main").innerText(), pattern);

/** A new person of Harbour Dental with one role, which is kept in `owner`. */
async function personWith(id, actions, role = {}, owner = "harbour") {
  const { set } = await ask(
    server,
    `mutation ($id: ID!, $name: String!, $actions: [String!]!, $owner: ID!) {
      createUser(tenantId: "harbour", input: {id: $id, loginName: $name}) { id }
      set: createPermissionSet(tenantId: $owner, input: {name: $name, scope: CLIENT, actions: $actions}) { id }
    }`,
    { id, name: id, actions, owner },
  );
  await createRole(server, owner, { name: id, users: [{ id }], permissions: [set], ...role });
  return issueKey(server, id);
}

async function landing(caller, options) {
  const page = await signIn(caller, options);
  await page.open("");
  return page;
}

test("a plain user lands on their own access", async () => {
  const page = await landing(await issueKey(server, "front.desk"), PHONE);
  await says(page, /My access[^]*Reception desk\s+through the group Reception/);
  await says(page, /4 devices[^]*label-printer\s+.*\s*Connect to devices/);
  await lacks(page, /xray-station/);
  assert.deepEqual(await menuOf(page), ["My access", "Devices", "Device groups", "Check"]);
  await inspect(page, "my-access-phone");
  await follow(page, "Credential sets");
  await says(page, /Remote desktop/);
});

test("it says until when, and what each role reaches", async () => {
  const page = await landing(await issueKey(server, "xray.technician"));
  await says(page, /Reception desk, given to you, until 31 Jan 2099, 18:00 CET/);
  await inspect(page, "my-access");
  await page.getByRole("link", { name: /What it reaches\s*: Imaging/ }).click();
  await page.waitForURL(/role=/);
  await says(page, /1 device\s[^]*xray-station/);
  await lacks(page, /label-printer/);
});

test("without the right to view devices, every name is still reachable", async () => {
  const fields = Array.from(
    { length: 55 },
    (_, n) =>
      `d${n}: createDevice(clientId: "harbour", input: {generalInfo: {hostName: "till-${n}", ipAddresses: "192.0.2.${n}"}}) { id }`,
  );
  const devices = Object.values(await ask(server, `mutation { ${fields.join(" ")} }`));
  const page = await landing(await personWith("cashier", ["tills:open"], { devices }));
  await says(page, /55 devices[^]*till-0\s+Open tills/);
  await lacks(page, /till-54|192\.0\.2/);
  await follow(page, "Next");
  await says(page, /till-54/);
  await page.getByLabel("Search by name").fill("192.0.2");
  await press(page, "Search");
  await says(page, /No name matches/);
  await page.goBack();
  await page.reload();
  await says(page, /till-54/);
});

test("an administrator lands on an overview", async () => {
  const expiresAt = new Date(Date.now() + 86_400_000).toISOString();
  await createRole(server, "harbour", { name: "Cover", users: [{ id: "late.shift", expiresAt }] });
  const page = await landing(server);
  await says(page, /Clients\s+3\s/);
  await says(page, /Needs attention[^]*Former Trainee[^]*Ends soon\s+Late Shift[^]*Cover/);
  await says(page, /Recent changes[^]*created the role Cover/);
  await lacks(page, /hidden from you|that you may view|Next step|whole job|key_/);
  await inspect(page, "overview");
});

test("a restricted overview says what it does not know", async () => {
  const page = await landing(await personWith("desk", ["users:view"]), PHONE);
  await says(page, /Overview[^]*view all roles in this client/);
  await says(page, /Recent changes\s+If there are any, they are hidden[^]*audit:view/);
  await lacks(page, /Nothing needs|No assignment ends|Nothing has changed|Next step/);
  await inspect(page, "overview-restricted-phone");
});

test("the menu has nothing for what a role names in another client", async () => {
  const role = {
    scope: "CLIENT",
    clients: [{ uniqueId: "harbour" }, { uniqueId: "client_8" }],
    deviceGroups: [{ id: "DGP-876f73a7-c0e4-409c-a757-5c64205ff97a" }],
    credentialSets: [{ uniqueId: "GxGJJk65Vr6mGUTx8uGBgMNx" }],
  };
  const caller = await personWith("shared", ["devices:view", "credentials:view"], role, "msp_6");
  assert.deepEqual(await menuOf(await landing(caller)), ["My access", "Check"]);
});

test("a page tells of a hidden parent, and why its buttons are missing", async () => {
  const { inner } = await ask(
    server,
    `mutation { inner: createDeviceGroup(clientId: "harbour", input: {name: "Inner", parent: {id: "harbour-front"}}) { id } }`,
  );
  const page = await signIn(await personWith("inner", ["devices:view"], { deviceGroups: [inner] }));
  await page.open(`device-groups/view?id=${inner.id}`);
  await says(page, /A device group that is hidden from you/);
  await lacks(page, /Front office/);
  await page.getByText("Why are some buttons missing?").click();
  await says(page, /Edit, Delete and Add devices: You lack the right to manage all devices/);
  await inspect(page, "missing-buttons");
});

test("a newcomer's page says how they get to sign in", async () => {
  const page = await signIn(await personWith("people", ["users:manage"]));
  await page.open("people/view?id=late.shift");
  await says(page, /cannot sign in yet[^]*Ask a full administrator/);
  await inspect(page, "newcomer");
  await issueKey(server, "late.shift");
  await page.reload();
  await lacks(page, /cannot sign in yet/);

  const admin = await signIn(server);
  await admin.open("people/view?id=field.engineer");
  await follow(admin, "Issue them one");
  await says(admin, /A new key for Field Engineer/);
});

test("with an identity provider, it says so for the tenants that have one", async () => {
  const { setting } = await identityProvider();
  const other = await demo("--oidc", `${setting},console-client=console,tenant=harbour`);
  const page = await visit(other, `demo?key=${other.key}`);
  await page.open("people/view?id=late.shift");
  await says(page, /sign in with the identity provider, and need no key/);
  await page.open("people/view?id=field.engineer");
  await says(page, /cannot sign in yet/);
  await ask(other, `mutation { updateClient(id: "harbour", input: {activated: false}) { name } }`);
  await page.open("people/view?id=late.shift");
  await says(page, /cannot sign in while their client is deactivated/);
});

test("a provisioning key is issued once, works at the address shown, and is revoked", async () => {
  const page = await landing(server);
  await follow(page, "Provisioning");
  await says(page, /No directory has a key/);
  await follow(page, "Issue a provisioning key");
  await page.getByRole("link", { name: "Harbour Dental" }).click();
  await page.getByLabel("Name", { exact: true }).fill("Entra ID");
  await inspect(page, "provisioning-form");
  await press(page, "Issue the key");
  const address = await page.getByLabel("SCIM address").inputValue();
  const secret = await page.getByLabel("Key", { exact: true }).inputValue();
  const headers = { authorization: `Bearer ${secret}` };
  const status = async () => (await fetch(`${address}/Users`, { headers })).status;
  assert.equal(await status(), 200);
  await inspect(page, "provisioning-key");
  await follow(page, "Done");
  assert.equal(await page.getByRole("row", { name: "Entra ID" }).count(), 1);
  await inspect(page, "provisioning");

  const auditor = await signIn(await personWith("viewer", ["users:view"]));
  await auditor.open("provisioning");
  await auditor.getByText("Why are some buttons missing?").click();
  await says(auditor, /Revoke: You lack[^]*Only a full administrator[^]*Entra ID/);

  await page.getByRole("link", { name: "Revoke" }).click();
  await page.waitForURL(/revoke/);
  await inspect(page, "provisioning-revoke");
  await press(page, "Revoke the key");
  await says(page, /The key is revoked[^]*Revoked/);
  assert.equal(await status(), 401);
});

test("reloading a new provisioning key's page issues no second one", async () => {
  const page = await signIn(server);
  await page.open("provisioning/new?tenant=client_8");
  await page.getByLabel("Name", { exact: true }).fill("Okta");
  await press(page, "Issue the key");
  await page.reload();
  await says(page, /No second key was issued/);
  await page.open("provisioning?tenant=client_8");
  assert.equal(await page.getByRole("row", { name: "Okta" }).count(), 1);
});
