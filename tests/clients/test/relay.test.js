import assert from "node:assert/strict";
import { after, test } from "node:test";
import { bundle } from "../examples/relay/bundle.ts";
import { openPage } from "../support/browser.js";
import { listen } from "../support/listen.ts";
import { ask, createRole, demo, issueKey } from "../support/requests.js";

const script = await bundle();
const site = await listen((_, response) => {
  response.setHeader("content-type", "text/html; charset=utf-8");
  response.end("<!doctype html><main></main>");
});
after(site.stop);
const server = await demo("--cors-origin", site.origin);

// A role, a user and a device with one id.
await ask(
  server,
  `mutation {
    createUser(tenantId: "client_8", input: { id: "same", loginName: "twin" }) { id }
    createDevice(clientId: "client_8", input: { id: "same", generalInfo: { hostName: "till" } }) { id }
    createPermissionSet(tenantId: "client_8", input: { id: 70, name: "Look", actions: ["roles:view"] }) { id }
  }`,
);
const same = [{ id: "same" }];
await createRole(server, "client_8", {
  uniqueId: "same",
  name: "Ärger",
  users: same,
  devices: same,
  permissions: [{ id: 70 }],
});
for (const name of ["zed", "node10", "Node2", "node1"]) {
  await createRole(server, "client_8", { uniqueId: name, name });
}

async function table({ url, key } = server) {
  const page = await openPage(site.origin);
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => {
    if (["warning", "error"].includes(message.type())) problems.push(message.text());
  });
  await page.addScriptTag({ content: script });
  await page.evaluate(
    ([url, key]) => void example.show(document.querySelector("main"), url, key, "client_8"),
    [url, key],
  );
  const click = (name) => page.getByRole("button", { name }).first().click();
  const shows = (...names) =>
    page.waitForFunction(
      (names) => [...document.querySelectorAll("th")].map((it) => it.textContent).join() === names,
      names.join(),
      { timeout: 20_000 },
    );
  await shows("Ärger", "node1");
  return { page, click, shows, problems };
}

test("the table pages forwards and backwards, and sorts", async () => {
  const { page, click, shows, problems } = await table();
  await click("More");
  await shows("Ärger", "node1", "Node2", "node10");
  await click("More");
  await shows("Ärger", "node1", "Node2", "node10", "zed");
  assert.equal(await page.getByRole("button", { name: "More" }).count(), 0);

  await click("Last page");
  await shows("node10", "zed");
  await click("Earlier");
  await shows("node1", "Node2", "node10", "zed");

  await click("Z to A");
  await shows("zed", "node10");
  assert.deepEqual(problems, []);
});

test("the store keeps objects with one id apart", async () => {
  const { page, problems } = await table();
  const cells = await page.locator("tr").first().locator("th, td").allTextContents();
  assert.deepEqual(cells.slice(0, 3), ["Ärger", "twin", "till"]);
  assert.deepEqual(problems, []);
});

test("someone who may only look gets no field to type in", async () => {
  const { page } = await table(await issueKey(server, "same"));
  assert.equal(await page.getByLabel("New name").count(), 0);
});

test("a row is updated, refuses a lost update, and is refetched", async () => {
  const { page, click, shows } = await table();
  const rename = async (name) => {
    await page.getByLabel("New name").first().fill(name);
    await page.keyboard.press("Enter");
  };
  await rename("Mine");
  await shows("Mine", "node1");

  await ask(server, 'mutation { updateRole(id: "same", input: { name: "Theirs" }) { id } }');
  await rename("Too late");
  await page.getByRole("alert").waitFor();
  await click("Refresh");
  await shows("Theirs", "node1");
  await rename("In time");
  await shows("In time", "node1");
  const stored = await ask(server, '{ role(id: "same") { name version } }');
  assert.deepEqual(stored.role, { name: "In time", version: 4 });
});
