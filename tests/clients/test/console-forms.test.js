import assert from "node:assert/strict";
import { test } from "node:test";
import { back, follow, inspect, press, says, signIn } from "../support/console.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

const server = await demo();
const manager = await signIn(await issueKey(server, "office.manager"));
const provider = await signIn(server);

const change = async (mutation) =>
  Object.values(await ask(server, `mutation { ${mutation} }`)).at(0);
const read = async (query) => Object.values(await ask(server, `{ ${query} }`)).at(0);
const field = (page, label) => page.getByLabel(label, { exact: true });

/** Sends the page's form as an earlier click did, whose answer the browser dropped. */
function sendUnseen(page) {
  return page.evaluate(async () => {
    const form = document.querySelector("main form[method=post]");
    const body = new URLSearchParams([...new FormData(form)]);
    await fetch(form.action, { method: "POST", body, redirect: "manual", credentials: "include" });
  });
}

async function doubleClick(page, name) {
  const loaded = page.waitForEvent("load");
  await page.getByRole("button", { name, exact: true }).dblclick();
  await loaded;
}

test("a second click creates, saves and deletes once, and is no conflict", async () => {
  await manager.open("groups/new?tenant=harbour");
  await field(manager, "Name").fill("Twice");
  await sendUnseen(manager);
  await doubleClick(manager, "Save");
  await says(manager, /Created\./);
  assert.equal((await read(`userGroups(search: "Twice") { totalCount }`)).totalCount, 1);
  await follow(manager, "Edit");
  await field(manager, "Description").fill("Once");
  await sendUnseen(manager);
  await press(manager, "Save");
  await says(manager, /Saved\./);
  await follow(manager, "Delete");
  await sendUnseen(manager);
  await press(manager, "Delete this group");
  await says(manager, /Deleted\./);
});

test("a double click shows the new key, and sending the form again issues no other", async () => {
  const page = manager;
  const keys = () => page.locator("tbody tr").filter({ hasText: "Laptop" }).count();
  await page.open("people/issue-key?id=office.manager");
  await field(page, "Name").fill("Laptop");
  await doubleClick(page, "Issue the key");
  assert.match(await page.locator("#secret").inputValue(), /^rg_/);
  await page.reload();
  await says(page, /No second key was issued/);
  await follow(page, "Done");
  assert.equal(await keys(), 1);

  await follow(page, "Issue a key");
  await field(page, "Name").fill("Laptop");
  await sendUnseen(page);
  await press(page, "Issue the key");
  await says(page, /No second key was issued/);
  await inspect(page, "key-issued-before");
  await press(page, "Revoke it");
  assert.equal(await keys(), 2);
});

test("a permission set's edit is reviewed, and Back does not pass the version check", async () => {
  await manager.open("permission-sets/edit?id=17");
  await field(manager, "Actions").fill("devices:view\ndevices:connect\nscripts:run");
  await press(manager, "Review the changes");
  await says(manager, /tickets:open\s+scripts:run[^]*Used by 2 roles[^]*Given to 4 people/);
  await inspect(manager, "permission-set-review");
  await change(`addToRole(id: "harbour-imaging", input: {users: [{id: "office.manager"}]}) { id }`);
  await press(manager, "Save");
  await says(manager, /has changed since it was shown[^]*Given to 5 people/);
  await press(manager, "Save");
  await says(manager, /Saved\./);

  await follow(manager, "Edit");
  await field(manager, "Actions").fill("devices:view\nold:text");
  await follow(manager, "Cancel");
  await change(`updatePermissionSet(id: 17, input: {actions: ["devices:view"]}) { id }`);
  await back(manager);
  await manager.waitForFunction(() => document.querySelector("#actions")?.value === "devices:view");
});

test("saving after a conflict keeps what the other person changed", async () => {
  await manager.open("people/edit?id=late.shift");
  await field(manager, "Phone").fill("555 0100");
  await change(`updateUser(id: "late.shift", input: {email: "night@example.com"}) { id }`);
  await press(manager, "Save");
  await says(manager, /Someone else has changed[^]*E-mail has been changed meanwhile/);
  await inspect(manager, "edit-conflict");
  await press(manager, "Save");
  assert.deepEqual(await read(`user(id: "late.shift") { email phoneNumber }`), {
    email: "night@example.com",
    phoneNumber: "555 0100",
  });
});

test("a malformed address or e-mail and a name in use are warned of, and can be saved", async () => {
  await manager.open("devices/new?tenant=harbour");
  await field(manager, "Host name").fill("Reception-1");
  await field(manager, "IP addresses").fill("203.0.113.5, 203.0.113.300");
  await field(manager, "Type").fill("DESKTOP");
  await press(manager, "Save");
  await says(manager, /“203.0.113.300” does not look[^]*Another device is already called/);
  await inspect(manager, "warnings");
  await press(manager, "Save anyway");
  await says(manager, /Created\./);
  await back(manager);
  await press(manager, "Save anyway");
  assert.equal((await read(`devices(search: "reception-1") { totalCount }`)).totalCount, 2);
  await manager.open("people/edit?id=front.desk");
  await field(manager, "E-mail").fill("front.desk@example");
  await press(manager, "Save");
  await says(manager, /does not look like an e-mail address/);
});

test("deleting a client asks again when more would go, and takes its name as it looks", async () => {
  await change(`createClient(input: {uniqueId: "bay", name: "Bay  Clinic"}) { id }`);
  const add = (n) =>
    change(`createUser(tenantId: "bay", input: {id: "bay${n}", loginName: "bay${n}"}) { id }`);
  await provider.open("clients/delete?id=bay");
  for (let n = 1; n <= 6; n++) await add(n);
  await press(provider, "Delete this client");
  await says(provider, /has changed since it was shown[^]*Deleted: 6 people/);
  await add(7);
  await provider.locator("#confirmation").fill("Bay Clinic");
  await press(provider, "Delete this client");
  await provider.getByText("And 2 more").click();
  await says(provider, /has changed since it was shown[^]*bay7/);
  await inspect(provider, "client-delete-again");
  await provider.locator("#confirmation").fill("Bay Clinic");
  await press(provider, "Delete this client");
  await says(provider, /Deleted\./);
});

test("a move asks again when its effect has changed", async () => {
  await provider.open("devices/move?id=harbour-label-printer&tenant=client_8");
  const devices = [{ id: "harbour-label-printer" }];
  await createRole(server, "harbour", { name: "Labels", devices });
  await press(provider, "Move this device");
  await says(provider, /has changed since it was shown[^]*Labels/);
  await press(provider, "Move this device");
  await says(provider, /Moved\./);
});

test("a deletion does not say that nothing goes with it where roles are hidden", async () => {
  await change(`createDevice(clientId: "harbour", input: {id: "spare", type: "PC"}) { id }`);
  await manager.open("devices/delete?id=spare");
  await says(manager, /hidden from you. You lack the right to view all roles at the provider/);
});

test("leaving one's group and revoking one's key ask first", async () => {
  await change(
    `createUser(tenantId: "harbour", input: {id: "deputy", loginName: "deputy"}) { id }`,
  );
  const { id } = await change(
    `createUserGroup(tenantId: "harbour", input: {name: "Admins", users: [{id: "deputy"}]}) { id }`,
  );
  await change(`addToRole(id: "harbour-admin", input: {userGroups: [{uniqueId: "${id}"}]}) { id }`);
  const page = await signIn(await issueKey(server, "deputy"));
  await page.open("people/view?id=deputy");
  await press(page, "Remove Admins");
  await says(page, /You hold Practice administrator through this group/);
  await inspect(page, "leave-group");
  await press(page, "Leave the group");
  await press(page, "Revoke Unnamed key");
  await says(page, /You signed in with this key, and have no other/);
  await press(page, "Revoke the key");
  assert.equal(await field(page, "Key").count(), 1);
});

test("a refusal has names and local times, and no term of the API", async () => {
  const users = [{ id: "xray.technician", expiresAt: "2098-01-01T12:00:00Z" }];
  const all = { allDevices: true, allCredentials: true, permissions: [{ id: 20 }] };
  await createRole(server, "harbour", { name: "Cover", users, ...all });
  const page = await signIn(await issueKey(server, "xray.technician"));
  await page.open("groups/delete?id=harbour-reception");
  await says(
    page,
    /for good: your right to .* on the (device|client|credential set) .+ ends too soon/,
  );
  assert.doesNotMatch(await page.locator("main").innerText(), /"|harbour-|expiry/);
  await inspect(page, "refusal");
  await page.open("roles/edit?id=harbour-admin&holders=only&add=front.desk");
  const holder = page.getByRole("listitem").filter({ hasText: "Front Desk" });
  await holder.locator("[type=datetime-local]").first().fill("2099-01-01T13:00");
  await press(page, "Review the changes");
  await says(page, /do not hold yourself until 1 Jan 2099, 13:00 CET/);
  await manager.open("permission-sets/delete?id=17");
  await says(manager, /The permission set Everyday use cannot be deleted/);
  await manager.open("people/view?id=nobody");
  await says(manager, /That person was not found/);
});
