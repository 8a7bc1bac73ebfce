import { encodeLines } from "../../../database/transfer/wire.js";
import { withSnapshot } from "../../../database/transfer/write/snapshot.js";
import type { GatewaySettings } from "../options.js";
import { respondWithLines } from "./line-response.js";
import type { Route } from "./route.js";

/** Gives the rows that `hopgate export --url` writes. */
export function exportRoute(settings: GatewaySettings): Route {
  return {
    path: /^\/export\/([^/]+)$/,
    methods: ["GET"],
    handle(exchange) {
      const { database, principal, signal } = exchange.context;
      const [graph = ""] = exchange.parameters;
      return respondWithLines(exchange, settings, (send) =>
        withSnapshot(database, { graph, principal, signal }, async ({ declaration, batches }) => {
          for await (const line of encodeLines(declaration, batches)) await send(line);
        }),
      );
    },
  };
}
