import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { back, follow, inspect, pick, press, says, signIn } from "../support/console.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

const server = await demo();
const change = (fields, caller = server) => ask(caller, `mutation { ${fields} }`);
const ids = (names) => names.map((id) => ({ id }));
const numbered = (count) => Array.from({ length: count }, (_, index) => `till-${index + 1}`);

/** A new person with one role, signed in. */
async function holder(id, tenant, permissionSet, reach = {}) {
  await change(
    `createUser(tenantId: "${tenant}", input: {id: "${id}", loginName: "${id}"}) { id }`,
  );
  await createRole(server, tenant, {
    name: `Role of ${id}`,
    users: ids([id]),
    permissions: ids([permissionSet]),
    ...reach,
  });
  return issueKey(server, id);
}

async function download(page) {
  const started = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download as CSV" }).click();
  const file = await started;
  return [file.suggestedFilename(), await readFile(await file.path(), "utf8")];
}

const card = (page, name) =>
  page.locator("section", { has: page.getByRole("heading", { name, exact: true }) });

const viewing = ["audit", "clients", "credentials", "devices", "roles", "users"];
const actions = JSON.stringify([...viewing.map((it) => `${it}:view`), "access:check"]);
await change(`createPermissionSet(tenantId: "msp_6",
  input: {id: 60, name: "Audit all", actions: ${actions}}) { id }`);
const everywhere = { allClients: true, allDevices: true, allCredentials: true };
const auditor = await signIn(await holder("auditor", "msp_6", 60, everywhere));
const manager = await signIn(await issueKey(server, "office.manager"));
await change(
  numbered(120)
    .map(
      (id, index) =>
        `d${index}: createDevice(clientId: "client_9", input: {id: "${id}", generalInfo: {hostName: "${id}"}}) { id }`,
    )
    .join(" "),
);

test("what is hidden is never called none, and no card vanishes", async () => {
  await change(`createPermissionSet(tenantId: "harbour",
    input: {id: 70, name: "Look up", actions: ["users:view", "devices:view"]}) { id }`);
  const page = await signIn(await holder("help.desk", "harbour", 70, { allDevices: true }));
  await page.open("people/view?id=front.desk");
  assert.match(await card(page, "Can reach").innerText(), /hidden from you.*\(access:check\)/);
  assert.match(await card(page, "History").innerText(), /hidden from you.*\(audit:view\)/);
  await inspect(page, "history-hidden-cards");
  await follow(page, "Open in Review");
  await says(page, /Only about the person Front Desk[^]*hidden from you.*\(access:check\)/);
  for (const path of ["devices/view?id=harbour-reception-1", "review", "history"]) {
    await page.open(path);
    await says(page, /hidden from you\. You lack the right to/);
    const text = await page.locator("main").innerText();
    assert.doesNotMatch(text, /Nothing needs|Nobody|no role|No change/i, path);
  }
});

test("a file names its instant and subject, and says when it is partial", async () => {
  await manager.open("review?person=front.desk");
  const [name, text] = await download(manager);
  assert.match(name, /^access-report_front-desk_\d{4}-\d\d-\d\dT\d{6}Z_partial\.csv$/);
  assert.match(text, /Z,user front.desk,"?Partial\. You lack .*at the provider \(roles:view\)/);
  await auditor.open("review?person=former.trainee");
  const [whole, empty] = await download(auditor);
  assert.match(whole, /^access-report_former-trainee_.*Z\.csv$/);
  assert.match(empty, /,No rows about user former.trainee as of .*Z\. Complete\r\n$/);
});

test("a yes on a client says on how many of its devices it holds", async () => {
  await holder("no.devices", "harbour", 17);
  const check = (person, action) =>
    manager.open(`check?step=check&person=${person}&action=${action}&resource=client:harbour`);
  await check("no.devices", "devices:connect");
  await says(manager, /Yes for the client, but for none of its devices[^]*0 of the client's 5/);
  assert.doesNotMatch(await manager.locator("main").innerText(), /may connect/);
  await inspect(manager, "check-client");
  await check("front.desk", "devices:connect");
  await says(manager, /some of its devices[^]*4 of the client's 5 devices/);
  await check("office.manager", "users:manage");
  await says(manager, /Yes\s+Office Manager may manage people in Harbour Dental/);
});

test("a check shows no id of what is hidden, and gives no advice", async () => {
  await change(`createUser(tenantId: "harbour", input: {id: "temp", loginName: "temp"}) { id }`);
  const expiresAt = new Date(Date.now() + 1_000).toISOString();
  await change(`addToRole(id: "harbour-imaging",
    input: {users: [{id: "temp", expiresAt: "${expiresAt}"}]}) { id }`);
  await createRole(server, "msp_6", {
    uniqueId: "hidden-id",
    name: "Shared",
    scope: "CLIENT",
    clients: [{ uniqueId: "harbour" }],
    allDevices: true,
    users: ids(["late.shift"]),
    permissions: ids([6]),
  });
  const question = "check?step=check&action=devices:view&resource=device:harbour-xray-station";
  await manager.open(`${question}&person=late.shift`);
  await says(manager, /A role that is hidden from you allows it with the permission set Customer/);
  await new Promise((resolve) => setTimeout(resolve, Date.parse(expiresAt) - Date.now()));
  await auditor.open(`${question}&person=temp`);
  await says(auditor, /Its assignment ended on .* CES?T\.\n/);
});

test("a switch to everything comes first, and every long list opens", async () => {
  const role = { uniqueId: "tills", name: "Tills", users: ids(["tills.clerk"]) };
  await change(
    `createUser(tenantId: "client_9", input: {id: "tills.clerk", loginName: "tills.clerk"}) { id }`,
  );
  await createRole(server, "client_9", { ...role, permissions: ids([6]) });
  const update = `mutation ($input: UpdateRoleInput!) { updateRole(id: "tills", input: $input) { id } }`;
  await ask(server, update, { input: { devices: ids(numbered(20)), permissions: ids([20]) } });

  await auditor.open("history?kind=role&object=tills");
  const latest = auditor.locator(".events > li").first();
  assert.match(await latest.innerText(), /Permission sets[^]*Allows everything[^]*Devices/);
  const last = latest.getByRole("link", { name: "till-9", exact: true });
  assert.equal(await last.isVisible(), false);
  await latest.getByText("and 15 more").click();
  await inspect(auditor, "history-change");
  await follow(auditor, "till-9");
  const reach = card(auditor, "Who can reach it").getByRole("row", { name: "Tills" });
  await reach.getByText("and 17 more").click();
  assert.match(await reach.innerText(), /till-20/);

  await ask(server, update, { input: { devices: [] } });
  await ask(server, update, { input: { devices: ids(numbered(120)) } });
  await auditor.open("history?kind=role&object=tills");
  await follow(auditor, "and 115 more");
  assert.equal(await auditor.locator(".difference li").count(), 120);
  await inspect(auditor, "history-whole-change");
});

test("History tells namesakes apart, and is narrowed to one by a field", async () => {
  const sam = (login) => `createUser(tenantId: "harbour",
    input: {id: "id-${login}", loginName: "${login}", firstName: "Sam", lastName: "Smith"}) { id }`;
  await change(`a: ${sam("sam.a")} b: ${sam("sam.b")}`);
  const role = await createRole(server, "harbour", { name: "Rota", users: ids(["id-sam.a"]) });
  await change(`updateRole(id: "${role}", input: {users: [{id: "id-sam.b"}]}) { id }`);

  await manager.open("history");
  await manager.getByLabel("Only the one named").fill("Rota");
  await press(manager, "Show");
  await says(manager, /Only about the role Rota[^]*Sam Smith \(sam.b\)[^]*Sam Smith \(sam.a\)/);
  await follow(manager, "Show everything");
  await manager.getByLabel("Only the one named").fill("sam smith");
  await press(manager, "Show");
  await inspect(manager, "history-namesakes");
  await follow(manager, "Sam Smith (sam.b)");
  await manager.reload();
  assert.equal(await manager.locator(".events > li").count(), 1);
  await follow(manager, "Sam Smith");
  assert.match(manager.url(), /people\/view\?id=id-sam.b$/);
});

test("a deleted author keeps their name, and Changed by takes it", async () => {
  const leaver = await holder("leaver", "harbour", 20, { allDevices: true });
  await change(`updateUser(id: "leaver", input: {firstName: "Ilse", lastName: "Marsh"}) { id }`);
  await change(`updateDevice(id: "harbour-reception-2", input: {type: "KIOSK"}) { id }`, leaver);
  await change(`deleteUser(id: "leaver")`);
  await manager.open("history");
  await manager.getByLabel("Changed by").fill("Ilse Marsh");
  await press(manager, "Show");
  await says(manager, /Ilse Marsh \(leaver\) No longer here changed the device reception-2/);
  assert.equal(await manager.locator(".events > li").count(), 1);
});

test("a client's History has the provider's roles that reach it", async () => {
  await change(`updateRole(id: "harbour-service", input: {allCredentials: false}) { id }`);
  await auditor.open("history");
  await auditor.getByLabel("Tenant").selectOption("Harbour Dental");
  await press(auditor, "Show");
  await says(auditor, /changed the role Harbour maintenance/);
});

test("suspensions, moves and keys read as sentences", async () => {
  const { keyId } = await holder("mover", "harbour", 17);
  await change(`revokeApiKey(id: "${keyId}") { id }
    suspendUser(id: "mover", reason: "On leave") { id }
    resumeUser(id: "mover") { id }
    moveUser(id: "mover", tenantId: "client_8") { id }`);
  await auditor.open("history");
  await says(auditor, /moved the person mover from Harbour Dental to Example Lab/);
  await says(auditor, /switched on the person mover/);
  await says(auditor, /switched off the person mover[^]*Suspended[^]*Reason\s+became\s+On leave/);
  await says(auditor, /revoked the key without a name for mover[^]*issued the key/);
  const text = await auditor.locator(".events").textContent();
  assert.doesNotMatch(text, /client_8|key_|USR0|when resumed/i);
  await inspect(auditor, "history-lifecycle");
});

test("an auditor asks who reached a device that has been deleted since", async () => {
  await auditor.open("devices/view?id=harbour-label-printer");
  await follow(auditor, "Open in Review");
  await says(auditor, /Only about the device label-printer/);
  await follow(auditor, "Show all resources");

  await new Promise((resolve) => setTimeout(resolve, 1_000));
  const then = new Date().toLocaleString("sv-SE", { timeZone: "Europe/Berlin" });
  await change(`deleteDevice(id: "harbour-label-printer")`);
  await auditor.getByLabel("As it was on").fill(then.replace(" ", "T").replace(/:00$/, ""));
  await pick(auditor, "Device or other resource", "label-printer");
  await pick(auditor, "Person", "front.desk");
  await press(auditor, "Show");
  const rows = card(auditor, "Who has what").locator("tbody tr");
  assert.match((await rows.allInnerTexts()).join(), /^Front Desk[^,]*Reception desk/);
  await inspect(auditor, "review-past-device");
  await follow(auditor, "Show everyone");
  await says(auditor, /Late Shift/);
  await back(auditor);
  await says(auditor, /Only about the person Front Desk/);
});

/** A person of the provider with a role for each pair of actions and reach, signed in. */
async function staff(id, firstSet, roles) {
  await change(`createUser(tenantId: "msp_6", input: {id: "${id}", loginName: "${id}"}) { id }`);
  for (const [index, [granted, reach]] of roles.entries()) {
    const [set, name] = [firstSet + index, `${id} ${index}`];
    await change(`createPermissionSet(tenantId: "msp_6",
      input: {id: ${set}, name: "${name}", actions: ${JSON.stringify(granted)}}) { id }`);
    await createRole(server, "msp_6", {
      name,
      users: ids([id]),
      permissions: ids([set]),
      ...reach,
    });
  }
  return signIn(await issueKey(server, id));
}

const views = viewing.map((it) => `${it}:view`);
const inLab = { clients: [{ uniqueId: "client_8" }], allDevices: true, allCredentials: true };

test("a name is not called unknown where the past is hidden", async () => {
  const page = await staff("lab.historian", 900, [
    [views.filter((it) => it !== "audit:view"), everywhere],
    [["audit:view"], inLab],
  ]);
  await change(`createDevice(clientId: "client_9",
    input: {id: "ghost", generalInfo: {hostName: "ghost-box"}}) { id }`);
  await auditor.open("history?name=ghost-box");
  const address = `history?name=ghost-box&zone=UTC&since=${new Date().toISOString().slice(0, -1)}`;
  await change(`deleteDevice(id: "ghost")`);
  await auditor.open(address);
  await says(auditor, /Only about the device ghost-box/);
  await page.open(address);
  await says(page, /hidden from you.*\(audit:view\)/);
});

test("a change to the provider's role says that its entries may be hidden", async () => {
  const page = await staff("lab.auditor", 910, [[views, inLab]]);
  const clients = ["client_8", "client_9"].map((uniqueId) => ({ uniqueId }));
  const role = await createRole(server, "msp_6", { name: "Two clients", clients });
  const { auditEvents } = await ask(
    server,
    `{ auditEvents(filter: {objectId: "${role}"}) { nodes { id } } }`,
  );
  const whole = `history?event=${auditEvents.nodes[0].id}`;
  for (const address of [whole, `history?tenant=client_8&kind=role&object=${role}`]) {
    await page.open(address);
    await says(page, /More may be hidden from you.*\(clients:view\)/);
    await auditor.open(address);
    assert.doesNotMatch(await auditor.locator("main").innerText(), /hidden/);
  }
});

test("the roles that reach a hidden client are not called none", async () => {
  const granted = ["audit:view", "roles:view", "users:view"];
  const page = await staff("role.auditor", 920, [[granted, everywhere]]);
  await change(`createClient(input: {uniqueId: "fresh", name: "Fresh"}) { id }`);
  const clients = [{ uniqueId: "fresh" }];
  const role = await createRole(server, "msp_6", { name: "For Fresh", scope: "CLIENT", clients });
  await page.open(`history?kind=role&tenant=fresh&object=${role}`);
  await says(page, /hidden from you.*\(clients:view\)/);
  await page.open("pick?picker=role&tenant=fresh&scope=CLIENT");
  assert.match(await page.locator("body").innerText(), /hidden from you.*\(clients:view\)/);
});
