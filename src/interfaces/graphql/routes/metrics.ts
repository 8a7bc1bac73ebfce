import { METRICS_MEDIA_TYPE } from "../../../database/monitoring/metrics.js";
import type { GatewaySettings } from "../options.js";
import { readRights } from "../schema/catalog-access.js";
import type { Route } from "./route.js";

export function metricsRoute({ publicMetrics }: GatewaySettings): Route {
  return {
    path: /^\/metrics$/,
    methods: ["GET"],
    public: publicMetrics,
    async handle({ response, context }) {
      if (!publicMetrics) (await readRights(context)).require("STAT");
      const text = await context.database.monitor.metrics.text();
      response.writeHead(200, { "content-type": METRICS_MEDIA_TYPE, "cache-control": "no-store" }).end(text);
    },
  };
}
