// @ts-check
// The built-in console. It needs nothing from the network but the API, and stores nothing.

import { exampleQuery, exampleVariables, nextVariables } from "./example.js";

/** @param {string} id */
export function element(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} id */
function field(id) {
  return /** @type {HTMLInputElement} */ (element(id));
}

/**
 * @param {string} endpoint
 * @param {string | null} demoKey
 * @param {string} install The command that installs GraphiQL.
 */
export function showConsole(endpoint, demoKey, install) {
  const demo = demoKey !== null;
  element("install").textContent = install;
  element("demo-flag").hidden = !demo;
  field("key").value = demoKey ?? "";
  field("query").value = exampleQuery(demo, "Fill in the API key field above");
  field("variables").value = exampleVariables();

  element("console").onsubmit = (event) => {
    event.preventDefault();
    run(endpoint);
  };
  element("console").onkeydown = (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    element("run").click();
  };
}

/** @param {string} endpoint */
async function run(endpoint) {
  let variables;
  try {
    variables = JSON.parse(field("variables").value.trim() || "{}");
  } catch (error) {
    return report("Not sent", `The variables are not valid JSON.\n${error}`, true);
  }
  const key = field("key")
    .value.trim()
    .replace(/^Bearer\s+/i, "");

  field("run").disabled = true;
  report("Running…", "", false);
  try {
    const started = performance.now();
    const response = await fetch(endpoint, {
      method: "POST",
      headers: {
        "Content-Type": "application/json",
        ...(key && { Authorization: `Bearer ${key}` }),
      },
      body: JSON.stringify({ query: field("query").value, variables }),
    });
    const text = await response.text();
    const status = `HTTP ${response.status} in ${Math.round(performance.now() - started)} ms`;
    const body = parseJson(text);
    report(status, body ? JSON.stringify(body, null, 2) : text, !response.ok || !!body?.errors);
    field("variables").value = nextVariables(field("variables").value, body);
  } catch (error) {
    report("No answer", `The request to ${endpoint} failed.\n${error}`, true);
  } finally {
    field("run").disabled = false;
  }
}

/**
 * A proxy's error page is not JSON, and is shown as it came.
 *
 * @param {string} text
 */
function parseJson(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/**
 * @param {string} status
 * @param {string} result
 * @param {boolean} failed
 */
function report(status, result, failed) {
  element("status").textContent = status;
  element("status").classList.toggle("failed", failed);
  field("result").value = result;
}
