// Set SCREENSHOTS to a folder to keep a picture of each screen that is inspected.
import assert from "node:assert/strict";
import { join } from "node:path";
import axe from "axe-core";
import { BROWSER, openPage } from "./browser.js";

export { pick } from "./pickers.js";

/** A browser with no session, which fails its test on a broken script or a refusal by the policy. */
export async function visit(server, path, options) {
  const page = await openPage("about:blank", { timezoneId: "Europe/Berlin", ...options });
  return watch(page, server, path);
}

/** Another tab of the same browser, which shares its cookies. */
export async function newTab(page, path) {
  return watch(await page.context().newPage(), page.server, path);
}

async function watch(page, server, path) {
  page.setDefaultTimeout(15_000);
  page.server = server;
  page.complaints = [];
  page.on("pageerror", (error) => page.complaints.push(error.message));
  page.on("console", (line) => /Policy/.test(line.text()) && page.complaints.push(line.text()));
  page.open = (path) => page.goto(new URL(`/console/${path}`, server.url).href);
  await page.open(path);
  return page;
}

export async function signIn(caller, options) {
  const page = await visit(caller, "roles", options);
  await page.getByLabel("Key", { exact: true }).fill(caller.key);
  await press(page, "Sign in");
  return page;
}

async function navigate(page, role, name) {
  const loaded = page.waitForEvent("load");
  await page.getByRole(role, { name, exact: true }).first().click();
  await loaded;
}

export const press = (page, name) => navigate(page, "button", name);
export const follow = (page, name) => navigate(page, "link", name);

/** Goes back. Neither browser keeps the answer to a form, and both offer to send it again. */
export async function back(page) {
  try {
    await page.goBack();
  } catch (error) {
    if (!/ERR_CACHE_MISS|NS_ERROR_DOCUMENT_NOT_CACHED/.test(error.message)) throw error;
    if (BROWSER === "chromium") await page.waitForURL(/^chrome-error:/);
    await page.reload();
  }
}

export async function says(page, pattern) {
  assert.match(await page.locator("main").innerText(), pattern);
}

/** Holds a screen to axe-core, to its own width, and to having no complaint. */
export async function inspect(page, name) {
  if (process.env.SCREENSHOTS) {
    const file = BROWSER === "chromium" ? `${name}.png` : `${name}.${BROWSER}.png`;
    await page.screenshot({ path: join(process.env.SCREENSHOTS, file), fullPage: true });
  }
  assert.deepEqual(page.complaints, [], name);
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() =>
    axe.run({ preload: false, resultTypes: ["violations"] }),
  );
  const serious = violations.filter((it) => ["serious", "critical"].includes(it.impact));
  assert.deepEqual(
    serious.map((it) => `${it.id}: ${it.nodes[0].html}`),
    [],
    name,
  );
  const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
  assert.ok(overflow <= 0, `${name} is ${overflow} pixels too wide`);
}
