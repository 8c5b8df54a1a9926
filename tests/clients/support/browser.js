// TEST_BROWSER is `chromium`, unless it says `firefox`. Both are the system's own, found on the PATH.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after } from "node:test";
import { chromium, firefox } from "playwright-core";
import { listen } from "./listen.ts";

function program(...names) {
  const found = process.env.PATH.split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);
  assert.ok(found, `${names[0]} is not on the PATH`);
  return found;
}

function launchChromium() {
  return chromium.launch({
    executablePath: program("chromium", "chromium-browser"),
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
}

/** Over WebDriver BiDi. It resolves no name, and sends all but loopback to a proxy that refuses. */
async function launchFirefox(preferences) {
  const { hostname, port } = new URL(deadEnd.origin);
  const browser = await firefox.launch({
    channel: "moz-firefox",
    executablePath: program("firefox-esr", "firefox"),
    firefoxUserPrefs: {
      "network.proxy.type": 1,
      "network.proxy.http": hostname,
      "network.proxy.http_port": Number(port),
      "network.proxy.ssl": hostname,
      "network.proxy.ssl_port": Number(port),
      "network.proxy.allow_bypass": false,
      "network.proxy.failover_direct": false,
      "network.dns.disabled": true,
      "network.trr.mode": 5,
      "network.captive-portal-service.enabled": false,
      "app.normandy.enabled": false,
      "browser.region.network.url": "",
      "dom.push.connection.enabled": false,
      "extensions.blocklist.enabled": false,
      "extensions.systemAddon.update.enabled": false,
      // Reloading the answer to a form sends it again, as in Chromium.
      "dom.confirm_repost.testing.always_accept": true,
      ...preferences,
    },
  });
  leaveOutMediaOverride(browser);
  return browser;
}

/** Playwright sends this for every context, with no option not to, and Firefox ESR lacks it. */
function leaveOutMediaOverride(browser) {
  const session = browser._connection.toImpl(browser)._browserSession;
  const send = session.send.bind(session);
  session.send = async (command, parameters) =>
    command === "emulation.setMediaFeaturesOverride" ? {} : send(command, parameters);
}

export const BROWSER = process.env.TEST_BROWSER ?? "chromium";
assert.match(BROWSER, /^(chromium|firefox)$/, "TEST_BROWSER is chromium or firefox");

const deadEnd = await listen((request) => request.socket.destroy());
const browsers = new Map();
after(async () => {
  for (const browser of browsers.values()) await (await browser).close();
  await deadEnd.stop();
});

function launchOnce(launch, preferences = {}) {
  const key = JSON.stringify(preferences);
  if (!browsers.has(key)) browsers.set(key, launch(preferences));
  return browsers.get(key);
}

/**
 * Firefox takes its colour scheme at launch. Playwright cannot drive it with JavaScript off, so a
 * page's scripts are withheld instead, which is the same where the policy forbids inline ones.
 */
async function newContext(options) {
  if (BROWSER === "chromium") return (await launchOnce(launchChromium)).newContext(options);
  const { colorScheme, javaScriptEnabled = true, ...others } = options;
  const browser = await launchOnce(launchFirefox, {
    "layout.css.prefers-color-scheme.content-override": colorScheme === "dark" ? 0 : 1,
  });
  const context = await browser.newContext(others);
  const isScript = ({ pathname }) => pathname.endsWith(".js");
  const nothing = { contentType: "text/javascript", body: "" };
  if (!javaScriptEnabled) await context.route(isScript, (route) => route.fulfill(nothing));
  return context;
}

/** A page with cookies of its own, which can reach nothing but loopback. */
export async function openPage(url, options = {}) {
  const context = await newContext({ viewport: { width: 1280, height: 700 }, ...options });
  after(() => context.close());
  const page = await context.newPage();
  await page.goto(url);
  return page;
}
