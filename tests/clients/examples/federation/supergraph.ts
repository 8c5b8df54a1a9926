import { composeServices } from "@apollo/composition";
import { parse } from "graphql";
import { subgraphSchema } from "../../support/rolegraph.ts";
import { typeDefs } from "./tickets.ts";

/** The addresses are only recorded: neither subgraph needs to be running. */
export function compose(rolegraphUrl: string, ticketsUrl: string): string {
  const result = composeServices([
    { name: "rolegraph", url: rolegraphUrl, typeDefs: parse(subgraphSchema("--relay-page-info")) },
    { name: "tickets", url: ticketsUrl, typeDefs },
  ]);
  if (result.errors) throw new AggregateError(result.errors, "The subgraphs do not compose");
  return result.supergraphSdl;
}
