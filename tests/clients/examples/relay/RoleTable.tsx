// A table of roles that pages both ways, sorts, refetches a row and renames it.
import { useState, useTransition, type ReactElement } from "react";
import {
  graphql,
  useLazyLoadQuery,
  useMutation,
  usePaginationFragment,
  useRefetchableFragment,
} from "react-relay";
import type { RoleTable_role$key } from "./generated/RoleTable_role.graphql.ts";
import type { RoleTable_roles$key } from "./generated/RoleTable_roles.graphql.ts";
import type { RoleTableQuery } from "./generated/RoleTableQuery.graphql.ts";
import type { RoleTableRenameMutation } from "./generated/RoleTableRenameMutation.graphql.ts";

const PAGE_SIZE = 2;

export function RoleTable({ tenantId }: { tenantId: string }): ReactElement {
  const query = useLazyLoadQuery<RoleTableQuery>(
    graphql`
      query RoleTableQuery($tenantId: ID!, $first: Int!) {
        ...RoleTable_roles @arguments(tenantId: $tenantId, first: $first)
      }
    `,
    { tenantId, first: PAGE_SIZE },
  );
  return <Pages query={query} />;
}

function Pages({ query }: { query: RoleTable_roles$key }): ReactElement {
  const { data, hasNext, loadNext, hasPrevious, loadPrevious, refetch } = usePaginationFragment(
    graphql`
      fragment RoleTable_roles on Query
      @refetchable(queryName: "RoleTablePageQuery")
      @argumentDefinitions(
        tenantId: { type: "ID!" }
        direction: { type: "ListOrderDirection", defaultValue: ASC }
        first: { type: "Int" }
        after: { type: "String" }
        last: { type: "Int" }
        before: { type: "String" }
      ) {
        roles(
          tenantId: $tenantId
          orderBy: { field: NAME, direction: $direction }
          first: $first
          after: $after
          last: $last
          before: $before
        ) @connection(key: "RoleTable_roles") {
          edges {
            node {
              nodeId
              ...RoleTable_role
            }
          }
        }
      }
    `,
    query,
  );
  const [, startTransition] = useTransition();
  const show = (variables: object): void =>
    startTransition(() => void refetch(variables, { fetchPolicy: "network-only" }));
  return (
    <>
      <button onClick={() => show({ direction: "DESC" })}>Z to A</button>
      <button onClick={() => show({ first: null, last: PAGE_SIZE })}>Last page</button>
      {hasPrevious && <button onClick={() => loadPrevious(PAGE_SIZE)}>Earlier</button>}
      <table>
        <tbody>
          {data.roles.edges.map(({ node }) => (
            <Row key={node.nodeId} role={node} />
          ))}
        </tbody>
      </table>
      {hasNext && <button onClick={() => loadNext(PAGE_SIZE)}>More</button>}
    </>
  );
}

function Row(props: { role: RoleTable_role$key }): ReactElement {
  const [role, refetch] = useRefetchableFragment(
    graphql`
      fragment RoleTable_role on Role @refetchable(queryName: "RoleTableRowQuery") {
        id
        name
        version
        viewerCan {
          update
        }
        users {
          id
          loginName
        }
        devices {
          id
          generalInfo {
            hostName
          }
        }
      }
    `,
    props.role,
  );
  // The answer has the role's `nodeId`, so the row follows by itself.
  const [rename] = useMutation<RoleTableRenameMutation>(graphql`
    mutation RoleTableRenameMutation($id: ID!, $name: String!, $version: Int!) {
      updateRole(id: $id, input: { name: $name }, expectedVersion: $version) {
        name
        version
      }
    }
  `);
  const [problem, setProblem] = useState("");
  const [, startTransition] = useTransition();
  const { id, version } = role;
  const save = (name: string): void =>
    void rename({
      variables: { id, version, name },
      onCompleted: () => setProblem(""),
      onError: () => setProblem("Someone else has changed it. Refresh, and try again."),
    });
  const refresh = (): void =>
    startTransition(() => void refetch({}, { fetchPolicy: "network-only" }));
  return (
    <tr>
      <th>{role.name}</th>
      <td>{role.users.map((user) => user.loginName).join(", ")}</td>
      <td>{role.devices.map((device) => device.generalInfo.hostName).join(", ")}</td>
      <td>
        <button onClick={refresh}>Refresh</button>
        {role.viewerCan.update && (
          <input
            aria-label="New name"
            onKeyDown={(event) => event.key === "Enter" && save(event.currentTarget.value)}
          />
        )}
        {problem && <p role="alert">{problem}</p>}
      </td>
    </tr>
  );
}
