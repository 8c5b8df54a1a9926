// @ts-check
// Loads GraphiQL, and shows the built-in console when that fails or takes too long.

import { element, showConsole } from "./console.js";
import { showIde } from "./ide.js";

/**
 * @typedef {{ url: string, integrity: string }} PinnedFile
 * @typedef {{ demoKey: string | null, files: PinnedFile[], install: string }} Config
 */

// A firewall that drops packets would otherwise leave the page waiting for minutes.
const PATIENCE_MS = 4000;

/** @type {Config} */
const config = JSON.parse(element("config").textContent ?? "");
const endpoint = new URL("graphql", location.href).href;

/**
 * @param {PinnedFile} file
 * @returns {Promise<unknown>}
 */
function load({ url, integrity }) {
  // Without `async`, scripts download side by side but run in order.
  const tag = url.endsWith(".css")
    ? Object.assign(document.createElement("link"), { rel: "stylesheet", href: url })
    : Object.assign(document.createElement("script"), { async: false, src: url });
  return new Promise((onload, onerror) => {
    Object.assign(tag, { integrity, crossOrigin: "anonymous", onload, onerror });
    document.head.append(tag);
  });
}

/** @param {"ide" | "console"} view */
function reveal(view) {
  for (const id of ["loading", "ide", "console"]) element(id).hidden = id !== view;
}

function openIde() {
  reveal("ide");
  showIde(element("ide"), endpoint, config.demoKey);
}

function openConsole() {
  reveal("console");
  showConsole(endpoint, config.demoKey, config.install);
}

/** Someone may be typing in the console by now, so a late GraphiQL does not just take over. */
function offerIde() {
  element("unavailable").hidden = true;
  element("arrived").hidden = false;
  element("open-ide").onclick = openIde;
}

const loaded = Promise.all(config.files.map(load)).then(
  () => "GraphiQL" in window,
  () => false,
);
const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS, false));

if (await Promise.race([loaded, timeout])) {
  openIde();
} else {
  openConsole();
  if (await loaded) offerIde();
}
