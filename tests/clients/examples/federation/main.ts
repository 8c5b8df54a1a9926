// `npm run federation`: the demo and the tickets subgraph behind each gateway, until Ctrl+C.
import { startDemo } from "../../support/rolegraph.ts";
import { GATEWAYS } from "./gateways.ts";
import { compose } from "./supergraph.ts";
import { startTickets } from "./tickets.ts";

const rolegraph = await startDemo("--relay-page-info");
const tickets = await startTickets();
const supergraph = compose(rolegraph.url, tickets.origin);
const query = "{ tickets { title device { generalInfo { hostName } } assignee { loginName } } }";

for (const [name, start] of Object.entries(GATEWAYS)) {
  const { url } = await start(supergraph);
  console.log(`# ${name}
curl ${url} -H 'Authorization: Bearer ${rolegraph.key}' \\
  -H 'Content-Type: application/json' -d '${JSON.stringify({ query })}'
`);
}
