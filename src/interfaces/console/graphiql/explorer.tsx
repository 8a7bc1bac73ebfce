import { useQuery } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { CONSTANT } from "../api/cache.js";
import { useGraphs } from "../api/graphs.js";
import { gatewayUrl } from "../api/transport.js";
import { Unloaded } from "../controls/unloaded.js";
import { styleNonce } from "../nonce.js";
import { Account } from "../shell/account.js";
import { Brand } from "../shell/brand.js";
import { Picker } from "../shell/picker.js";
import { linkTo } from "../state/place.js";
import { endpoint, endpointPath } from "./endpoint.js";
import { firstOperation } from "./first-operation.js";
import { Workbench } from "./workbench.js";

// GraphiQL's dialogs look here for the nonce of the styles that they add.
Object.assign(globalThis, { __webpack_nonce__: styleNonce });

const STATEMENTS = "/graphql";

/** GraphiQL, on the endpoint that served this page. */
export function Explorer(): ReactNode {
  const graphs = useGraphs().data ?? [];
  const graph = graphs.find((candidate) => candidate.endpoint === endpointPath);
  const first = useQuery({
    queryKey: ["first operation"],
    queryFn: ({ signal }) => firstOperation(endpointPath !== STATEMENTS, signal),
    ...CONSTANT,
  });
  return (
    <div className="workspace">
      <header className="top-bar">
        <h1>
          <Brand />
        </h1>
        <Picker
          label="Endpoint"
          options={[...new Set([STATEMENTS, ...graphs.map((each) => each.endpoint), endpointPath])]}
          value={endpointPath}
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
        <Workbench defaultQuery={first.data} />
      )}
    </div>
  );
}
