// What a role form needs. The types come from schema.graphql, through `npm run generate`.
import { ApolloClient, CombinedGraphQLErrors, HttpLink, InMemoryCache } from "@apollo/client";
import type { CreateRoleInput } from "./generated/graphql.ts";
import { graphql } from "./generated/index.ts";

export const ROLE = graphql(`
  query Role($id: ID!) {
    role(id: $id) {
      id
      name
      version
    }
  }
`);

const CREATE_ROLE = graphql(`
  mutation CreateRole($tenantId: ID!, $input: CreateRoleInput!) {
    createRole(tenantId: $tenantId, input: $input) {
      id
      name
      version
    }
  }
`);

const RENAME_ROLE = graphql(`
  mutation RenameRole($id: ID!, $name: String!, $version: Int!) {
    updateRole(id: $id, input: { name: $name }, expectedVersion: $version) {
      id
      name
      version
    }
  }
`);

interface Role {
  id: string;
  name: string;
  version: number;
}

interface Violation {
  path: (string | number)[];
  code: string;
  message: string;
}

/** By the name of the form's field, such as `name` or `users.1.id`. */
export type FieldErrors = Partial<Record<string, Violation[]>>;

export function connect(uri: string, token: string): ApolloClient {
  return new ApolloClient({
    link: new HttpLink({ uri, headers: { authorization: `Bearer ${token}` } }),
    cache: new InMemoryCache(),
  });
}

export async function createRole(
  client: ApolloClient,
  tenantId: string,
  input: CreateRoleInput,
): Promise<{ role?: Role; fieldErrors?: FieldErrors }> {
  try {
    const { data } = await client.mutate({ mutation: CREATE_ROLE, variables: { tenantId, input } });
    return { role: data?.createRole };
  } catch (error) {
    const violations = violationsOf(error);
    if (violations.length === 0) throw error;
    return { fieldErrors: Object.groupBy(violations, ({ path }) => path.join(".")) };
  }
}

/** The answer has the role's `id`, so every query that shows the role follows by itself. */
export async function renameRole(client: ApolloClient, role: Role, name: string): Promise<void> {
  const variables = { id: role.id, version: role.version, name };
  await client.mutate({ mutation: RENAME_ROLE, variables });
}

function violationsOf(error: unknown): Violation[] {
  if (!CombinedGraphQLErrors.is(error)) return [];
  return error.errors.flatMap(({ extensions }) => (extensions?.violations ?? []) as Violation[]);
}
