// A second subgraph: it adds tickets to Rolegraph's devices, and assigns them to its users.
import { buildSubgraphSchema } from "@apollo/subgraph";
import { parse } from "graphql";
import { createHandler } from "graphql-http/lib/use/http";
import { listen, type Listener } from "../../support/listen.ts";

export const typeDefs = parse(`
  extend schema
    @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])

  type Query {
    tickets: [Ticket!]!
    ticketPage: TicketConnection!
    node(id: ID!): Node
  }

  interface Node {
    id: ID!
  }

  type PageInfo @shareable {
    hasNextPage: Boolean!
    hasPreviousPage: Boolean!
    startCursor: String
    endCursor: String
  }

  type TicketConnection {
    nodes: [Ticket!]!
    pageInfo: PageInfo!
  }

  type Ticket implements Node {
    id: ID!
    title: String!
    # Nullable, because Rolegraph may hide them from the caller.
    device: Device
    assignee: User
  }

  type Device @key(fields: "id") {
    id: ID!
    tickets: [Ticket!]!
  }

  type User @key(fields: "id", resolvable: false) {
    id: ID!
  }
`);

const TICKETS = [
  {
    id: "ticket-1",
    title: "Replace the fan",
    device: { id: "49429c1c-aba5-4c1a-92c5-dd66211a5b73" },
    assignee: { id: "USR0000000014" },
  },
  {
    id: "ticket-2",
    title: "Update the firmware",
    device: { id: "ec9ac14c-c566-41da-8b61-1452357b6506" },
    assignee: { id: "USR0000000031" },
  },
];

const resolvers = {
  Query: {
    tickets: () => TICKETS,
    ticketPage: () => ({
      nodes: TICKETS,
      pageInfo: { hasNextPage: false, hasPreviousPage: false },
    }),
    node: (_: unknown, { id }: { id: string }) => TICKETS.find((ticket) => ticket.id === id),
  },
  Node: { __resolveType: () => "Ticket" },
  Device: { tickets: ({ id }: { id: string }) => TICKETS.filter(({ device }) => device.id === id) },
};

export function startTickets(): Promise<Listener> {
  return listen(createHandler({ schema: buildSubgraphSchema([{ typeDefs, resolvers }]) }));
}
