// Rolegraph authorizes each caller itself, so a gateway must pass on their Authorization header.
import { ApolloGateway, RemoteGraphQLDataSource } from "@apollo/gateway";
import { ApolloServer } from "@apollo/server";
import {
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { startStandaloneServer } from "@apollo/server/standalone";
import { createGatewayRuntime } from "@graphql-hive/gateway-runtime";
import { listen } from "../../support/listen.ts";

export interface Gateway {
  url: string;
  stop(): Promise<void>;
}

interface Caller {
  authorization?: string;
}

async function apollo(supergraphSdl: string): Promise<Gateway> {
  process.env.APOLLO_TELEMETRY_DISABLED = "true";
  const gateway = new ApolloGateway({
    supergraphSdl,
    buildService: ({ name, url }) =>
      new RemoteGraphQLDataSource<Caller>({
        url,
        willSendRequest({ request, context }) {
          if (name === "rolegraph" && context.authorization) {
            request.http?.headers.set("authorization", context.authorization);
          }
        },
      }),
  });
  const server = new ApolloServer<Caller>({
    gateway,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    plugins: [ApolloServerPluginLandingPageDisabled(), ApolloServerPluginUsageReportingDisabled()],
  });
  const { url } = await startStandaloneServer(server, {
    listen: { host: "127.0.0.1", port: 0 },
    context: async ({ req }) => ({ authorization: req.headers.authorization }),
  });
  return { url: `${url}graphql`, stop: () => server.stop() };
}

async function hive(supergraph: string): Promise<Gateway> {
  const runtime = createGatewayRuntime({
    supergraph,
    graphiql: false,
    landingPage: false,
    logging: "error",
    propagateHeaders: {
      fromClientToSubgraphs({ request, subgraphName }) {
        const authorization = request.headers.get("authorization");
        return subgraphName === "rolegraph" && authorization ? { authorization } : undefined;
      },
    },
  });
  const server = await listen(runtime);
  return {
    url: `${server.origin}/graphql`,
    async stop() {
      await server.stop();
      await runtime.dispose();
    },
  };
}

export const GATEWAYS = { "Apollo Gateway": apollo, "Hive Gateway": hive };
