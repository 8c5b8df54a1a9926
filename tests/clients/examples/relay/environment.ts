import { Environment, Network, RecordSource, Store, type GraphQLResponse } from "relay-runtime";

export function connect(url: string, token: string): Environment {
  const network = Network.create(async ({ text }, variables) => {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json", authorization: `Bearer ${token}` },
      body: JSON.stringify({ query: text, variables }),
    });
    return (await response.json()) as GraphQLResponse;
  });
  // By default the store goes by `id`, which a user and a device may share.
  const getDataID = (object: Record<string, unknown>): unknown => object.nodeId;
  return new Environment({
    network,
    store: new Store(new RecordSource()),
    getDataID,
  });
}
