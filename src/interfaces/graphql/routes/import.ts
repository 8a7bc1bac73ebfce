import type { LoadSettings } from "../../../database/transfer/batch.js";
import { load } from "../../../database/transfer/load/load.js";
import { decodeLines, isLoadSettings, linesOf, MEDIA_TYPE } from "../../../database/transfer/wire.js";
import type { GatewaySettings } from "../options.js";
import { checkMediaType } from "../request-parser.js";
import { respondWithLines } from "./line-response.js";
import { chunksOf } from "./request-body.js";
import type { Route } from "./route.js";

/** Takes the rows that `hopgate import --url` sends. The body limit holds for each batch, not for the whole. */
export function importRoute(settings: GatewaySettings): Route {
  return {
    path: /^\/import\/([^/]+)$/,
    methods: ["POST"],
    async handle(exchange) {
      const { request, context } = exchange;
      const { database, principal, signal } = context;
      const [graph = ""] = exchange.parameters;
      checkMediaType(request, MEDIA_TYPE);
      const lines = linesOf(chunksOf(request), settings.limits.maxBodyBytes);
      try {
        await respondWithLines(exchange, settings, async (send) => {
          const { head, batches } = await decodeLines<LoadSettings>(lines, isLoadSettings);
          const onBadRow = (badRow: string): Promise<void> => send(JSON.stringify({ badRow }));
          const summary = await load(database, { graph, principal, signal }, { settings: head, batches, onBadRow });
          await send(JSON.stringify({ summary }));
        });
      } finally {
        // Dropping the rest, rather than the connection, lets a client that is still sending read the answer.
        await lines.return(undefined);
        request.resume();
      }
    },
  };
}
