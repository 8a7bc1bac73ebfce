import type { GatewaySettings } from "../options.js";
import { assetsRoute } from "./assets.js";
import { exportRoute } from "./export.js";
import { healthRoute } from "./health.js";
import { importRoute } from "./import.js";
import { jobFileRoute } from "./job-file.js";
import { metricsRoute } from "./metrics.js";
import { consoleRoute, graphiqlRoute } from "./pages.js";
import type { Route } from "./route.js";
import { statementsRoute } from "./statements.js";
import { typedRoute } from "./typed.js";
import { uploadRoute } from "./upload.js";

/** A request goes to the first route whose pattern matches its path. */
export function createRoutes(settings: GatewaySettings): readonly Route[] {
  return [
    graphiqlRoute,
    statementsRoute(settings),
    typedRoute(settings),
    healthRoute,
    metricsRoute(settings),
    jobFileRoute,
    importRoute(settings),
    uploadRoute,
    exportRoute(settings),
    consoleRoute,
    assetsRoute,
  ];
}
