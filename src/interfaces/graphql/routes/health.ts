import { sendJson } from "../respond.js";
import type { Route } from "./route.js";

export const healthRoute: Route = {
  path: /^\/health$/,
  methods: ["GET", "HEAD"],
  public: true,
  async handle({ response, context }) {
    const healthy = await context.database.healthy();
    sendJson(response, healthy ? 200 : 503, { status: healthy ? "ok" : "storage unavailable" });
  },
};
