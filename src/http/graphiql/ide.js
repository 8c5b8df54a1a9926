// @ts-check
// Starts GraphiQL, once its scripts have loaded.

import { exampleQuery, exampleVariables, nextVariables } from "./example.js";
import { keylessStorage, memoryStorage } from "./storage.js";

const PLACEHOLDER = "PASTE_YOUR_KEY_HERE";

/**
 * @param {HTMLElement} root
 * @param {string} endpoint
 * @param {string | null} demoKey
 */
export function showIde(root, endpoint, demoKey) {
  const { React, ReactDOM, GraphiQL } = /** @type {any} */ (window);
  const demo = demoKey !== null;

  // Each demo has a new database and key, so nothing of an earlier one is worth keeping.
  const storage = (demo ? null : keylessStorage()) ?? memoryStorage();
  if (!storage.getItem("graphiql:query")) {
    const keyStep = `Under Headers, replace ${PLACEHOLDER}`;
    storage.setItem("graphiql:query", exampleQuery(demo, keyStep));
    storage.setItem("graphiql:variables", exampleVariables());
  }

  // For a subscription, this sends the headers as `connectionParams`.
  const send = GraphiQL.createFetcher({
    url: endpoint,
    subscriptionUrl: endpoint.replace(/^http/, "ws"),
    enableIncrementalDelivery: false,
  });

  /** @type {(response: any) => void} */
  let afterResponse = () => {};

  /** @type {(request: object, options: object) => Promise<unknown>} */
  async function fetcher(request, options) {
    const response = await send(request, options);
    afterResponse(response);
    return response;
  }

  // A component, because only those inside GraphiQL can reach its editors and schema.
  function Title() {
    const { variableEditor } = GraphiQL.React.useEditorContext();
    const { fetchError, introspect } = GraphiQL.React.useSchemaContext();
    React.useEffect(() => {
      afterResponse = (response) => {
        const variables = variableEditor?.getValue() ?? "";
        const next = nextVariables(variables, response);
        if (next !== variables) variableEditor.setValue(next);
        // The schema needs a key too: ask again now that one has worked.
        if (fetchError && response?.data && !response.data.__schema) introspect();
      };
    });
    return "Rolegraph";
  }

  const props = {
    fetcher,
    storage,
    defaultQuery: "",
    defaultHeaders: JSON.stringify({ Authorization: `Bearer ${demoKey ?? PLACEHOLDER}` }, null, 2),
    defaultEditorToolsVisibility: demo ? "variables" : "headers",
    shouldPersistHeaders: false,
  };
  const logo = React.createElement(GraphiQL.Logo, null, React.createElement(Title));
  ReactDOM.createRoot(root).render(React.createElement(GraphiQL, props, logo));
}
