// Set SCREENSHOTS to a folder to keep a picture of each page.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { chromium } from "playwright-core";
import { ask, demo } from "../support/requests.js";
import { projectFile } from "../support/rolegraph.ts";

const executablePath = process.env.PATH.split(delimiter)
  .flatMap((folder) => ["chromium", "chromium-browser"].map((name) => join(folder, name)))
  .find(existsSync);
assert.ok(executablePath, "chromium is not on the PATH");

const browser = await chromium.launch({
  executablePath,
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ],
});
after(() => browser.close());

async function open(server) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 700 } });
  after(() => page.close());
  await page.route(
    ({ hostname }) => hostname !== "127.0.0.1",
    (route) => route.abort(),
  );
  await page.goto(new URL("graphiql", server.url).href);
  return page;
}

async function assertCreated(server, result) {
  const { id, name, devices } = JSON.parse(result).data.createRole;
  assert.equal(devices[0].generalInfo.hostName, "lab-switch-1");
  assert.deepEqual(await ask(server, `{ role(id: "${id}") { name } }`), { role: { name } });
}

async function screenshot(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, name) });
}

test("GraphiQL runs the createRole example", async () => {
  const server = await demo("--graphiql-assets", projectFile("tests/clients/node_modules"));
  const page = await open(server);
  await page.waitForFunction(() => document.querySelectorAll(".CodeMirror").length === 4);
  await page.click(".graphiql-execute-button");
  const result = await page.waitForFunction(() =>
    document.querySelector(".result-window .CodeMirror").CodeMirror.getValue(),
  );
  await assertCreated(server, await result.jsonValue());
  await screenshot(page, "graphiql.png");
});

test("without the CDN, the built-in console runs it", async () => {
  const server = await demo();
  const page = await open(server);
  await page.click("#run");
  const result = await page.waitForFunction(() => document.querySelector("#result").value);
  await assertCreated(server, await result.jsonValue());
  await screenshot(page, "console.png");
});
