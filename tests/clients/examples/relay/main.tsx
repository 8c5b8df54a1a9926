import { Suspense } from "react";
import { createRoot } from "react-dom/client";
import { RelayEnvironmentProvider } from "react-relay";
import { connect } from "./environment.ts";
import { RoleTable } from "./RoleTable.tsx";

/** Returns the environment, so that the rest of a page can share its store. */
export function show(place: Element, url: string, token: string, tenantId: string): unknown {
  const environment = connect(url, token);
  createRoot(place).render(
    <RelayEnvironmentProvider environment={environment}>
      <Suspense fallback="Loading…">
        <RoleTable tenantId={tenantId} />
      </Suspense>
    </RelayEnvironmentProvider>,
  );
  return environment;
}
