import assert from "node:assert/strict";
import { test } from "node:test";
import { back, follow, inspect, pick, press, says, signIn } from "../support/console.js";
import { search } from "../support/pickers.js";
import { numbers, write } from "../support/bulk.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

const server = await demo();
const device = (id, name) =>
  `createDevice(clientId: "harbour", input: {id: "${id}", generalInfo: {hostName: "${name}"}})`;
await write(server, [
  ...numbers(30).map((n) => device(`t${n}`, `tablet-${n}`)),
  device("twin-a", "scanner"),
  device("twin-b", "scanner"),
  ...["all", "plain"].map(
    (id) => `createDeviceGroup(clientId: "harbour", input: {id: "${id}", name: "Tablets ${id}"})`,
  ),
]);
const manager = await issueKey(server, "office.manager");
const page = await signIn(manager);
const ticked = (field) =>
  field.locator(".chosen :checked").evaluateAll((all) => all.map((it) => it.value));

async function members(id) {
  const query = `{ deviceGroup(id: "${id}") { devicesConnection { totalCount } } }`;
  return (await ask(server, query)).deviceGroup.devicesConnection.totalCount;
}

test("thirty devices go into a group in one step", async () => {
  await page.open("device-groups/add?id=all");
  const { field, options } = await search(page, "Devices", "tablet");
  assert.match(await field.innerText(), /30 matches, 20 shown/);
  await options.first().dblclick();
  assert.deepEqual(await ticked(field), ["t1"]);
  await inspect(page, "picker-open");
  await field.getByRole("button", { name: "Show more" }).click();
  await options.nth(29).waitFor();
  await field.getByRole("button", { name: "Choose all 30" }).click();
  await field.getByRole("checkbox", { name: "tablet-30" }).waitFor();
  assert.equal((await ticked(field)).length, 30);
  await press(page, "Add");
  assert.equal(await members("all"), 30);
});

test("a double click on a match presses nothing that the popup had covered", async () => {
  await page.open("people/give?id=front.desk");
  const { field, options } = await search(page, "Role", "Imaging");
  await page.evaluate(() => {
    window.clicks = 0;
    document.addEventListener("click", () => window.clicks++);
  });
  await options.dblclick();
  assert.deepEqual(await ticked(field), ["harbour-imaging"]);
  assert.equal(await page.evaluate(() => window.clicks), 1);
});

test("the keyboard reaches every match, and Enter sends no form", async () => {
  await page.open("device-groups/add?id=plain");
  const { field, box, options } = await search(page, "Devices", "tablet");
  assert.equal(await box.getAttribute("aria-expanded"), "true");
  for (const _ of numbers(21)) await box.press("ArrowDown");
  await field.locator(".active", { hasText: "tablet-21" }).waitFor();
  const active = options.nth(20);
  assert.equal(await box.getAttribute("aria-activedescendant"), await active.getAttribute("id"));
  await box.press("Enter");
  assert.equal(await active.getAttribute("aria-selected"), "true");
  await box.press("Escape");
  assert.equal(await box.getAttribute("aria-expanded"), "false");
  assert.deepEqual(await ticked(field), ["t21"]);
  assert.equal(await members("plain"), 0);
});

test("without the script, ticks last from page to page, and all matches can be chosen", async () => {
  const plain = await signIn(manager, { javaScriptEnabled: false });
  await plain.open("device-groups/add?id=plain");
  await plain.getByRole("searchbox").fill("tablet");
  await press(plain, "Search");
  await says(plain, /30 matches/);
  await plain.getByRole("checkbox", { name: "tablet-2 " }).check();
  await press(plain, "Next matches");
  await says(plain, /tablet-2\s[^]*tablet-11\s[^]*tablet-20\s/);
  await press(plain, "Choose all 30");
  await says(plain, /All of them are chosen/);
  assert.equal(await members("plain"), 0);
  await press(plain, "Add");
  assert.equal(await members("plain"), 30);
});

test("Back puts no tick on another entry", async () => {
  await page.open("roles/edit?id=harbour-imaging");
  const field = await pick(page, "People", "late.shift");
  await pick(page, "Permission sets", "Client Administrator");
  await press(page, "Review the changes");
  await back(page);
  await field.getByRole("combobox").waitFor();
  const others = (await ticked(field)).filter((it) => it !== "late.shift");
  assert.deepEqual(others, ["xray.technician"]);
  const restorable = page.locator(".picker input:not([autocomplete=off])");
  assert.equal(await restorable.count(), 0);
});

test("namesakes are told apart, and a whole id or names in any order find one", async () => {
  await page.open("roles/edit?id=harbour-imaging");
  const { options, box } = await search(page, "Devices", "scanner");
  assert.match((await options.allInnerTexts()).join(), /id twin-a[^]*id twin-b/);
  await box.press("Escape");
  assert.ok((await ticked(await pick(page, "Devices", "twin-b"))).includes("twin-b"));
  assert.ok((await ticked(await pick(page, "People", "Shift, Late"))).includes("late.shift"));
});

test("a temporary administrator finds roles to give past those they may not, and what is hidden is named", async () => {
  const set = (id, actions) =>
    `createPermissionSet(tenantId: "harbour", input: {id: ${id}, name: "Set ${id}", actions: ${JSON.stringify(actions)}})`;
  const role = (name, id) =>
    `createRole(tenantId: "harbour", input: {name: "${name}", permissions: [{id: ${id}}]})`;
  await write(server, [
    set(90, ["roles:manage", "users:view"]),
    set(91, ["users:view"]),
    set(92, ["a:b"]),
  ]);
  for (const letter of "ABCD")
    await write(
      server,
      numbers(55).map((n) => role(`${letter} ${n}`, 92)),
    );
  await write(server, [role("Zebra", 91)]);
  const expiresAt = new Date(Date.now() + 3_600_000).toISOString();
  await createRole(server, "harbour", {
    name: "Stand-in",
    users: [{ id: "late.shift", expiresAt }],
    permissions: [{ id: 90 }],
  });
  const standIn = await signIn(await issueKey(server, "late.shift"));
  await standIn.open("people/give?id=front.desk");
  const { field, options } = await search(standIn, "Role", "");
  assert.deepEqual(await options.locator("bdi").allInnerTexts(), ["Stand-in", "Zebra"]);
  assert.match(await field.innerText(), /Roles that you may not give are left out/);

  await standIn.open("roles");
  await follow(standIn, "New role");
  const hidden = await search(standIn, "Credential sets", "");
  assert.match(await hidden.field.innerText(), /hidden from you.*credentials:view/);
  await inspect(standIn, "picker-hidden");
});
