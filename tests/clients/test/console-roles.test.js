import assert from "node:assert/strict";
import { test } from "node:test";
import { follow, inspect, pick, press, says, signIn } from "../support/console.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

const server = await demo();
const manager = await issueKey(server, "office.manager");
const XRAY = { devices: [{ id: "harbour-xray-station" }], permissions: [{ id: 17 }] };

const write = (call) => ask(server, `mutation { ${call} { __typename } }`);
const textOf = (page) => page.locator("main").innerText();
const ticked = (page) => page.locator("#users input[name=users]:checked");
const person = (id, more = "", tenant = "harbour") =>
  write(`createUser(tenantId: "${tenant}", input: {id: "${id}", loginName: "${id}" ${more}})`);

/** When each person's own assignment ends. */
async function holders(id) {
  const query = `{ role(id: "${id}") { assignments { user { id } expiresAt } } }`;
  const own = (await ask(server, query)).role.assignments.filter((it) => it.user);
  return Object.fromEntries(own.map((it) => [it.user.id, it.expiresAt]));
}

async function managerAt(path) {
  const page = await signIn(manager);
  await page.open(path);
  return page;
}

test("after Back the same person is ticked, with the same end and the same version", async () => {
  const id = await createRole(server, "harbour", { name: "Back", ...XRAY });
  const page = await managerAt(`roles/edit?id=${id}`);
  const people = await pick(page, "People", "xray.technician");
  await people.locator("[name='until:users:xray.technician']").fill("2098-07-01T12:00");
  await press(page, "Review the changes");
  await write(`updateRole(id: "${id}", input: {description: "Theirs"})`);
  await page.goBack();
  await page.locator(".review").waitFor({ state: "detached" });
  assert.deepEqual(await ticked(page).evaluateAll((all) => all.map((it) => it.value)), [
    "xray.technician",
  ]);
  await page.reload();
  await says(page, /Someone else has changed this role/);
  await press(page, "Review the changes");
  await press(page, "Save");
  assert.deepEqual(await holders(id), { "xray.technician": "2098-07-01T10:00:00Z" });
  await says(page, /Theirs/);
});

test("a conflict keeps what the person never touched, and a changed effect is shown again", async () => {
  await write(`createUserGroup(tenantId: "harbour", input: {uniqueId: "locums", name: "Locums"})`);
  const id = await createRole(server, "harbour", {
    name: "Merge",
    users: [{ id: "late.shift" }],
    ...XRAY,
  });
  const page = await managerAt(`roles/edit?id=${id}`);
  await pick(page, "Groups", "Locums");
  await write(`updateRole(id: "${id}", input: {name: "Renamed", users: [{id: "front.desk"}]})`);
  await press(page, "Review the changes");
  await says(page, /Someone else has changed this role[^]*Nobody gains or loses anything today/);
  assert.equal(await page.locator("#name").inputValue(), "Renamed");

  await person("joiner");
  await write(`addUsersToGroup(groupId: "locums", userIds: ["joiner"])`);
  await press(page, "Save");
  await says(page, /Nothing was saved[^]*1 person gains access\s+joiner/);
  await inspect(page, "role-effect-changed");
  await press(page, "Save");
  await says(page, /Front Desk and everyone in Locums may/);
  assert.deepEqual(await holders(id), { "front.desk": null });
});

test("a restricted view names the missing right, and never says that there is nothing", async () => {
  await person("blind");
  await person("plain");
  const set = `{id: 91, name: "No check", actions: ["roles:manage", "users:view", "devices:manage", "tickets:open"]}`;
  await write(`createPermissionSet(tenantId: "harbour", input: ${set})`);
  await createRole(server, "harbour", {
    name: "No check",
    allDevices: true,
    users: [{ id: "blind" }],
    permissions: [{ id: 91 }],
  });
  const page = await signIn(await issueKey(server, "blind"));
  await page.open("roles/edit?id=harbour-imaging&holders=only&add=plain");
  await press(page, "Review the changes");
  await says(page, /hidden from you. You lack the right to check people's access .*access:check/);
  assert.doesNotMatch(await textOf(page), /Nobody gains/);

  await write(`createUserGroup(tenantId: "harbour", input: {uniqueId: "quiet", name: "Quiet"})`);
  await write(`addUsersToGroup(groupId: "quiet", userIds: ["plain"])`);
  const id = await createRole(server, "harbour", {
    name: "Opaque",
    userGroups: [{ uniqueId: "quiet" }],
    ...XRAY,
  });
  const plain = await signIn(await issueKey(server, "plain"));
  await plain.open(`roles/view?id=${id}`);
  await says(plain, /Whoever holds this role may do what it allows[^]*users:view[^]*roles:view/);
  assert.doesNotMatch(await textOf(plain), /Nobody|No permission set|Nothing yet|do nothing/);
  await plain.getByText("Why are some buttons missing?").click();
  await says(plain, /Edit and Delete: You lack the right to manage roles/);
  await inspect(plain, "role-restricted");
});

test("shortening shows the loss, and End now ends it", async () => {
  await person("temp");
  const id = await createRole(server, "harbour", {
    name: "Short",
    users: [{ id: "temp" }],
    ...XRAY,
  });
  const page = await managerAt(`roles/edit?id=${id}&holders=only`);
  await page.locator("[name='until:users:temp']").fill("2098-07-01T12:00");
  await press(page, "Review the changes");
  await says(
    page,
    /1 person loses access sooner\s+temp\s+From 1 Jul 2098, 12:00 CEST, may no longer .* on xray-station/,
  );
  await inspect(page, "role-shortened");
  await press(page, "Save");
  await follow(page, /^End now/);
  await says(page, /End Short for temp\?[^]*1 person loses access/);
  await inspect(page, "role-end");
  await press(page, "End now");
  await says(page, /Ended for temp/);
  assert.deepEqual(await holders(id), {});
});

test("an ended assignment does not look current, and giving it again gives it", async () => {
  await person("lapsed");
  const end = Date.now() + 1500;
  const users = ["lapsed", "late.shift"].map((id) => ({
    id,
    expiresAt: new Date(end).toISOString(),
  }));
  const id = await createRole(server, "harbour", { name: "Lapse", users, ...XRAY });
  const page = await signIn(manager);
  await new Promise((resolve) => setTimeout(resolve, end - Date.now() + 50));
  await page.open(`roles/view?id=${id}`);
  assert.doesNotMatch(await page.locator(".diagram").innerText(), /lapsed/);
  await says(page, /No longer held by\s+lapsed\s+Ended/);
  await inspect(page, "role-ended");
  await follow(page, "Change who holds it");
  assert.equal(await ticked(page).count(), 0);
  await inspect(page, "role-form-ended");

  await page.open("people/give?id=lapsed");
  await pick(page, "Role", "Lapse");
  await press(page, "Continue");
  await press(page, "Review the changes");
  await says(page, /1 person gains access\s+lapsed/);
  await press(page, "Save");
  const now = await holders(id);
  assert.deepEqual([now.lapsed, Date.parse(now["late.shift"])], [null, end]);
});

test("namesakes are told apart, and all that is left out opens", async () => {
  const ids = Array.from({ length: 53 }, (_, n) => `sam.${String(n).padStart(2, "0")}`);
  const sam = (id, n) =>
    `u${n}: createUser(tenantId: "harbour", input: {id: "${id}", loginName: "${id}", firstName: "Sam"}) { id }`;
  for (const from of [0, 18, 36])
    await ask(
      server,
      `mutation { ${ids
        .slice(from, from + 18)
        .map(sam)
        .join(" ")} }`,
    );
  const actions = Array.from({ length: 14 }, (_, n) => `area${n + 10}:use`);
  await write(
    `createPermissionSet(tenantId: "harbour", input: {id: 92, name: "Many", actions: ${JSON.stringify(actions)}})`,
  );
  const id = await createRole(server, "harbour", {
    name: "Crowd",
    users: ids.map((id) => ({ id })),
    permissions: [{ id: 92 }],
  });
  const page = await managerAt(`roles/view?id=${id}`);
  await says(page, /Sam \(sam.00\), Sam \(sam.01\), Sam \(sam.02\) and 50 more may/);
  await inspect(page, "role-crowded");
  assert.doesNotMatch(
    await page.locator(".sentence, .diagram").allInnerTexts().then(String),
    /area23/,
  );
  await page.locator(".sentence summary").click();
  await page.locator(".diagram summary").click();
  await says(page, /and use area23[^]*area23:use/);
  await follow(page, "50 more");
  assert.equal(await page.getByRole("link", { name: /^End now/ }).count(), 53);
  await inspect(page, "role-holders");

  await page.open(`roles/edit?id=${id}`);
  await page.locator("#allDevices").check();
  await press(page, "Review the changes");
  await press(page, "And 3 more");
  const review = page.locator(".review");
  assert.match(await review.innerText(), /53 people gain access\s+Sam\s+sam.50/);
  await press(page, /^Name them all/);
  assert.match(await review.innerText(), /sam.50[^]*5 devices \(label-printer, .*xray-station\)/);
  await press(page, "Save");
  await says(page, /Saved/);
});

test("a client's administrator gives and ends a role of the provider that they hold", async () => {
  await person("stranger", "", "client_8");
  await person("newcomer");
  const id = await createRole(server, "msp_6", {
    name: "Customer portal",
    scope: "CLIENT",
    allClients: true,
    allDevices: true,
    users: [{ id: "office.manager" }, { id: "stranger" }],
    permissions: [{ id: 6 }],
  });
  const page = await managerAt("people/give?id=newcomer");
  await pick(page, "Role", "Customer portal");
  await press(page, "Continue");
  await press(page, "Review the changes");
  await says(page, /1 person gains access\s+newcomer/);
  assert.doesNotMatch(await page.content(), /stranger|hidden from you/);
  await press(page, "Save");
  assert.deepEqual(Object.keys(await holders(id)).sort(), [
    "newcomer",
    "office.manager",
    "stranger",
  ]);
  assert.doesNotMatch(await page.content(), /stranger/);
  await inspect(page, "role-passed-on");
  await follow(page, /^End now\s*: newcomer/);
  await press(page, "End now");
  assert.deepEqual(Object.keys(await holders(id)).sort(), ["office.manager", "stranger"]);
});
