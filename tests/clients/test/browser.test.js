// Set SCREENSHOTS to a folder to keep a picture of each page.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { openPage } from "../support/browser.js";
import { ask, demo } from "../support/requests.js";
import { projectFile } from "../support/rolegraph.ts";

const open = (server) => openPage(new URL("graphiql", server.url).href);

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
