import { usernameOf } from "../../../database/access/principal.js";
import { importUpload } from "../../../database/transfer/upload.js";
import { hasCode } from "../../../model/errors/error.js";
import { DetailedError } from "../errors.js";
import { checkMediaType } from "../request-parser.js";
import { sendJson } from "../respond.js";
import { chunksOf } from "./request-body.js";
import type { Route } from "./route.js";

/** Imports the files that are dropped on the console. It is listed as a process, so that it can be cancelled. */
export const uploadRoute: Route = {
  path: /^\/import\/([^/]+)\/files$/,
  methods: ["POST"],
  async handle({ request, response, parameters: [graph = ""], context: { database, principal, signal: departure } }) {
    checkMediaType(request, "application/octet-stream");
    const requestId = new URLSearchParams(request.url?.split("?")[1]).get("requestId") ?? undefined;
    const controller = new AbortController();
    const { signal } = controller;
    departure.throwIfAborted();
    departure.addEventListener("abort", () => controller.abort(departure.reason));
    const description = { query: "(an import of uploaded files)", graph, username: usernameOf(principal), requestId };
    const process = database.processes.register(description, controller);
    const body = chunksOf(request);
    const notes: string[] = [];
    try {
      const outcome = await importUpload(database, { graph, principal, signal }, body, (note) => notes.push(note));
      sendJson(response, 200, { ...outcome, notes });
    } catch (error) {
      throw new DetailedError(signal.aborted && !hasCode(error, "COMMIT_UNKNOWN") ? signal.reason : error, { notes });
    } finally {
      process.end();
      // Dropping the rest, rather than the connection, lets a client that is still sending read the answer.
      await body.return(undefined);
      request.resume();
    }
  },
};
