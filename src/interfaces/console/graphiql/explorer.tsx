import { useQuery } from "@tanstack/react-query";
import { GraphiQL } from "graphiql";
import type { ReactNode } from "react";
import { useGraphs } from "../api/graphs.js";
import { gatewayUrl } from "../api/transport.js";
import { Unloaded } from "../controls/unloaded.js";
import { styleNonce } from "../nonce.js";
import { Account } from "../shell/account.js";
import { Brand } from "../shell/brand.js";
import { Picker } from "../shell/picker.js";
import { linkTo } from "../state/place.js";
import { useTheme } from "../state/theme.js";
import { createFetcher } from "./fetcher.js";
import { firstOperation } from "./first-operation.js";
import { storageUnder } from "./storage.js";

// GraphiQL's dialogs look here for the nonce of the styles that they add.
Object.assign(globalThis, { __webpack_nonce__: styleNonce });

const STATEMENTS = "/graphql";
const endpoint = new URL(location.pathname.replace(/\/$/, ""), location.href);
const path = endpoint.pathname.slice(gatewayUrl("").pathname.length - 1);
const fetcher = createFetcher(endpoint);
const storage = storageUnder(path);

/** GraphiQL, on the endpoint that served this page. */
export function Explorer(): ReactNode {
  const theme = useTheme();
  const graphs = useGraphs().data ?? [];
  const graph = graphs.find((candidate) => candidate.endpoint === path);
  const first = useQuery({
    queryKey: ["first operation"],
    queryFn: ({ signal }) => firstOperation(endpoint, path !== STATEMENTS, signal),
    staleTime: "static",
  });
  return (
    <div className="workspace">
      <header className="top-bar">
        <h1>
          <Brand />
        </h1>
        <Picker
          label="Endpoint"
          options={[...new Set([STATEMENTS, ...graphs.map((each) => each.endpoint), path])]}
          value={path}
          onChange={(chosen) => location.assign(gatewayUrl(chosen))}
        />
        <nav aria-label="Pages">
          <a href={gatewayUrl(graph ? linkTo({ page: "query", graph: graph.name }) : "").href}>Console</a>
          <a href={endpoint.href} aria-current="page">
            GraphiQL
          </a>
        </nav>
        <Account />
      </header>
      {first.data === undefined ? (
        <Unloaded query={first} title="Reading the schema…" />
      ) : (
        <GraphiQL fetcher={fetcher} storage={storage} defaultQuery={first.data} forcedTheme={theme} />
      )}
    </div>
  );
}
