import type { GatewaySettings } from "../options.js";
import { buildSchema } from "../schema/schema.js";
import { createEndpoint } from "../yoga.js";
import type { Route } from "./route.js";

/** `/graphql`: statements in either language, on any graph. */
export function statementsRoute(settings: GatewaySettings): Route {
  const endpoint = createEndpoint({ path: "/graphql", schema: buildSchema() }, settings);
  return {
    path: /^\/graphql\/?$/,
    methods: ["GET", "POST"],
    public: true,
    handle: async ({ request, response, context }) => endpoint.handle(request, response, context),
    endpoint: async () => endpoint,
  };
}
