import assert from "node:assert/strict";
import { test } from "node:test";
import { back, follow, inspect, press, says, signIn } from "../support/console.js";
import { numbers, write } from "../support/bulk.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

const server = await demo();
const group = (id, name, parent) =>
  `createDeviceGroup(clientId: "harbour", input: {id: "${id}", name: "${name}", parent: {id: "${parent}"}})`;
const person = (id) => `createUser(tenantId: "harbour", input: {id: "${id}", loginName: "${id}"})`;
await write(server, [
  ...numbers(52).map(
    (n) => `createDevice(clientId: "harbour", input: {generalInfo: {hostName: "tablet-${n}"}})`,
  ),
  group("desks", "Desks", "harbour-front"),
  group("annex", "Annex", "desks"),
  ...["temp.a", "temp.b"].map(person),
]);
const page = await signIn(await issueKey(server, "office.manager"));
const select = (name) => page.getByRole("checkbox", { name: `Select ${name}` }).check();
const isActive = async (id) => (await ask(server, `{ user(id: "${id}") { active } }`)).user.active;

test("a list shows its total, and keeps its search and page after an edit and a deletion", async () => {
  await page.open("devices?q=tablet");
  await says(page, /50 of 52 devices/);
  await follow(page, "Next");
  const place = page.url();
  await follow(page, "tablet-51");
  await follow(page, "Edit");
  await press(page, "Save");
  await page.locator(".trail").getByRole("link", { name: "Devices" }).click();
  await page.waitForURL(place);

  await follow(page, "tablet-51");
  await follow(page, "Delete");
  await press(page, "Delete this device");
  assert.equal(page.url(), place);
  await says(page, /Deleted[^]*1 of 51 devices[^]*tablet-52/);

  await select("tablet-52");
  await press(page, "Delete selected");
  await press(page, "Delete 1 device");
  await says(page, /Deleted 1 device[^]*\s50 devices[^]*tablet-50/);
  await follow(page, "Show all devices");
  await says(page, /50 of 55 devices/);
});

test("several people are switched off at once, and the filter finds them", async () => {
  await page.open("people?q=temp.");
  await page.getByLabel("Select all shown").check();
  await says(page, /2 selected/);
  await inspect(page, "list-selected");
  await press(page, "Switch off selected");
  await says(page, /Switch off 2 people\?[^]*temp.a[^]*temp.b/);
  await page.reload();
  assert.equal(await isActive("temp.a"), true);
  await press(page, "Switch off 2 people");
  await says(page, /Switched off 2 people/);

  await page.open("people");
  await page.getByLabel("Status").selectOption("Switched off");
  await press(page, "Show");
  await says(page, /3 people[^]*Former Trainee[^]*temp.a[^]*temp.b/);
});

test("Back puts no tick on another row", async () => {
  await page.open("people");
  await select("Late Shift");
  await press(page, "Switch off selected");
  await write(server, [person("a.newcomer")]);
  await back(page);
  await page.locator("table").waitFor();
  const ticks = await page
    .locator("[name=id]:checked")
    .evaluateAll((all) => all.map((it) => it.value));
  assert.deepEqual(
    ticks.filter((it) => it !== "late.shift"),
    [],
  );
});

test("switching oneself off among others is asked about first", async () => {
  await page.open("people");
  await select("Office Manager");
  await select("Late Shift");
  await press(page, "Switch off selected");
  await says(page, /Your own access rests on Office Manager/);
  await press(page, "Switch off 2 people");
  await says(page, /Nothing was done/);
  await inspect(page, "list-own-access");
  assert.deepEqual([await isActive("office.manager"), await isActive("late.shift")], [true, true]);
});

test("device groups show how they nest", async () => {
  await page.open("device-groups");
  await says(
    page,
    /Front office[^]*Desks\s+Inside Front office[^]*Annex\s+Inside Front office \/ Desks/,
  );
  await inspect(page, "list-nesting");
});

test("a deletion says what is refused, and asks again when its effect has changed", async () => {
  await page.open("device-groups/selected?do=delete&id=desks&id=annex");
  await says(
    page,
    /Will be deleted\s+Annex[^]*Cannot be deleted\s+Desks\s+The device group Desks /,
  );
  await inspect(page, "list-refused");
  await createRole(server, "harbour", {
    name: "Annex staff",
    deviceGroups: [{ id: "annex" }],
  });
  await press(page, "Delete 1 device group");
  await says(page, /nothing was done[^]*Roles that name it: 1/);
  await page.getByRole("button", { name: "Delete 1 device group" }).dblclick();
  await page
    .getByText(/Deleted|deleted already/)
    .first()
    .waitFor();
  const { deviceGroups } = await ask(
    server,
    `{ deviceGroups(clientId: "harbour") { nodes { id } } }`,
  );
  assert.deepEqual(deviceGroups.nodes, [{ id: "desks" }, { id: "harbour-front" }]);
});

test("a group's list of members keeps its search after a removal", async () => {
  await page.open("device-groups/related?id=harbour-front&list=Devices&q=reception");
  await press(page, "Remove reception-2");
  await says(page, /Removed[^]*1 device\s+reception-1/);
  assert.equal(await page.getByLabel("Search").inputValue(), "reception");
});

test("an ended assignment looks ended from the holder's side too", async () => {
  const users = [{ id: "front.desk", expiresAt: new Date(Date.now() + 1_500).toISOString() }];
  const id = await createRole(server, "harbour", {
    name: "Holiday cover",
    users,
  });
  await new Promise((resolve) => setTimeout(resolve, Date.parse(users[0].expiresAt) - Date.now()));
  await page.open("people/view?id=front.desk");
  assert.match(await page.locator(".lapsed").innerText(), /Holiday cover\s+Ended/);
  await page.open(`roles/related?id=${id}&list=People`);
  assert.match(await page.locator(".lapsed").innerText(), /Front Desk[^]*Ended/);
});

test("a plain user is told what is hidden, and is offered no ticks and no advice", async () => {
  const plain = await signIn(await issueKey(server, "xray.technician"));
  await plain.open("credential-sets?q=nothing");
  await says(plain, /hidden from you.*credentials:view/);
  await plain.open("devices");
  assert.equal(await plain.getByRole("checkbox").count(), 0);
  await plain.open("device-groups/view?id=harbour-front");
  assert.doesNotMatch(await plain.locator("main").innerText(), /Edit a role|No role names/);
});

test("the tenant menu leads to every client, and keeps the other filters", async () => {
  for (const letter of "ABCD") {
    await write(
      server,
      numbers(51).map((n) => `createClient(input: {name: "${letter} ${n}"})`),
    );
  }
  const provider = await signIn(server, {
    viewport: { width: 375, height: 700 },
  });
  await provider.open("people?state=off");
  await follow(provider, "Find another client");
  await follow(provider, "Next");
  await inspect(provider, "find-client");
  await provider.getByLabel("Search the clients").fill("harbour");
  await press(provider, "Search");
  await follow(provider, "Harbour Dental");
  assert.equal(new URL(provider.url()).search, "?state=off&tenant=harbour");
  await says(provider, /Former Trainee/);
  await inspect(provider, "list-phone");
});
