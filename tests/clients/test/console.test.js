import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { follow, inspect, pick, press, says, signIn, visit } from "../support/console.js";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

async function check(page, person, action, resource) {
  await follow(page, "Check");
  await pick(page, "Person", person);
  await page.getByLabel("Action", { exact: true }).fill(action);
  await pick(page, "Resource", resource);
  await press(page, "Check");
}

async function download(page) {
  await follow(page, "Review");
  const started = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download as CSV" }).click();
  return readFile(await (await started).path(), "utf8");
}

/** Onboards a person, grants for a day, previews, saves, checks, downloads and offboards. */
async function workday(page, who, chooseClient) {
  await follow(page, "People");
  await follow(page, "New person");
  await chooseClient();
  await page.getByLabel("Login name").fill("locum");
  await page.getByLabel("First name").fill("<b>Locum</b>");
  await press(page, "Save");
  assert.equal(await page.locator("h1").innerText(), "<b>Locum</b>");
  const home = page.url();

  await follow(page, "Add to a group");
  await pick(page, "Groups", "Reception");
  await press(page, "Add");
  await follow(page, "Give a role");
  await pick(page, "Role", "Imaging");
  await press(page, "Continue");
  const holder = page.getByRole("listitem").filter({ hasText: "Locum" });
  await holder.locator("[type=datetime-local]").pressSequentially("0101");
  await page.getByRole("button", { name: "Review the changes" }).click();
  assert.equal(await holder.locator(":focus:invalid").count(), 1, "half a time is not sent");
  await holder.getByRole("button", { name: "1 day" }).click();
  await press(page, "Review the changes");
  await says(
    page,
    /1 person gains access\s+<b>Locum<\/b>\s+locum\s+May .*connect to devices.* on xray-station/,
  );
  await inspect(page, `${who}-preview`);
  await press(page, "Save");
  const end = await page.locator(".node time").getAttribute("datetime");
  assert.ok(Math.abs(Date.parse(end) - Date.now() - 86_400_000) < 600_000, end);
  await says(page, /Until .* CES?T/);

  await check(page, "locum", "devices:connect", "xray-station");
  await says(
    page,
    /Yes\s+<b>Locum<\/b> may connect to devices on xray-station.\s+The role Imaging/,
  );
  await inspect(page, `${who}-check`);
  const report = await download(page);
  assert.match(report, /locum.*Imaging/);

  await page.goto(home);
  await inspect(page, `${who}-person`);
  await press(page, "Switch off");
  await check(page, "locum", "devices:connect", "xray-station");
  await says(page, /No\s+.* may not connect .*\s+The user is suspended/);
  assert.doesNotMatch(await download(page), /locum/);
  return report;
}

test("the partner's administrator runs a client's access, from the demo's link", async () => {
  const server = await demo();
  const page = await visit(server, `demo?key=${server.key}`);
  const report = await workday(page, "partner", () =>
    page.getByRole("link", { name: "Harbour Dental" }).click(),
  );
  assert.match(report, /Partner Administrator/);
});

test("a client's administrator does the same, and sees nothing of other clients", async () => {
  const page = await signIn(await issueKey(await demo(), "office.manager"));
  const report = await workday(page, "client", async () => {});
  assert.doesNotMatch(report, /Partner Administrator|field.engineer/);
  await page.open("people/view?id=USR0000000014");
  await says(page, /Not found/);
});

test("an auditor reads, checks and downloads, and is offered no write", async () => {
  const server = await demo();
  const actions = ["clients", "users", "devices", "credentials", "roles", "audit"].map(
    (it) => `${it}:view`,
  );
  await ask(
    server,
    `mutation ($actions: [String!]!) {
    createPermissionSet(tenantId: "msp_6", input: {id: 90, name: "Audit all", actions: $actions}) { id }
  }`,
    { actions: [...actions, "access:check"] },
  );
  const all = { allClients: true, allDevices: true, allCredentials: true };
  await createRole(server, "msp_6", {
    name: "Audit",
    ...all,
    users: [{ id: "USR0000000011" }],
    permissions: [{ id: 90 }],
  });
  const page = await signIn(await issueKey(server, "USR0000000011"));
  for (const path of [
    "roles",
    "people",
    "roles/view?id=harbour-desk",
    "people/view?id=front.desk",
    "groups/view?id=harbour-reception",
    "clients/view?id=harbour",
  ]) {
    await page.open(path);
    assert.deepEqual(
      await page
        .locator("main :is(form[method=post], .button)")
        .filter({ hasText: /New|Edit|Delete|Add|Give|Change|Switch|Deactivate|Issue|Remove/ })
        .allInnerTexts(),
      [],
      path,
    );
  }
  await check(page, "front.desk", "devices:connect", "xray-station");
  await says(page, /A role has the action, but does not cover this resource.\s+Reception desk/);
  await inspect(page, "auditor-check");
  assert.match(await download(page), /front.desk.*Reception desk/);
  await follow(page, "History");
  await says(page, /created the role Audit/);
});

test("a new role shows each violation at its field, and a conflict keeps what was typed", async () => {
  const server = await demo();
  const page = await signIn(await issueKey(server, "office.manager"));
  await follow(page, "New role");
  await pick(page, "Permission sets", "Everyday");
  await pick(page, "Devices", "records");
  await pick(page, "People", "late.shift");
  await press(page, "Review the changes");
  assert.equal(await page.locator("#name").getAttribute("aria-invalid"), "true");
  await inspect(page, "role-violation");
  await page.locator("#name").fill("Records");
  await press(page, "Review the changes");
  await press(page, "Save");
  await says(page, /Late Shift may .* on records-server/);

  const id = new URL(page.url()).searchParams.get("id");
  await follow(page, "Edit");
  await page.locator("#description").fill("Mine");
  await ask(server, `mutation { updateRole(id: "${id}", input: {description: "Theirs"}) { id } }`);
  await press(page, "Review the changes");
  await says(page, /Someone else has changed this role[^]*Theirs/);
  assert.equal(await page.locator("#description").inputValue(), "Mine");
  await inspect(page, "role-conflict");
});

test("a role is given by keyboard alone, without the script", async () => {
  const page = await signIn(await issueKey(await demo(), "office.manager"), {
    javaScriptEnabled: false,
  });
  await page.open("roles/edit?id=harbour-imaging&holders=only");
  async function use(target, key) {
    for (let tabs = 0; !(await target.and(page.locator(":focus")).count()); tabs++) {
      assert.ok(tabs < 60, "Tab does not reach it");
      await page.keyboard.press("Tab");
    }
    const loaded = key === "Enter" && page.waitForEvent("load");
    await page.keyboard.press(key);
    await loaded;
  }
  await use(page.getByRole("checkbox", { name: "Front Desk" }), "Space");
  await use(page.getByRole("button", { name: "Review the changes" }), "Enter");
  await use(page.getByRole("button", { name: "Save" }), "Enter");
  await says(page, /Saved.[^]*Front Desk and X-ray Technician may/);
});
