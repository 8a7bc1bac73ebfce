import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { Database } from "../../database/engine/database.js";
import { HopgateError } from "../../model/errors/error.js";
import { refusal } from "./errors.js";
import { Gateway } from "./gateway.js";
import type { GatewayOptions } from "./options.js";
import { refuseUpgrade, sendError } from "./respond.js";
import { secure } from "./secure.js";
import { asksForWebSocket, declineUpgrade } from "./upgrades.js";

const PREFIX = /^(?:\/[^/?#\s]+)*$/;

export interface HandlerOptions extends GatewayOptions {
  /** The path under which everything is served, such as `/graphs` for `/graphs/graphql`. */
  readonly prefix?: string;
}

/** Both functions call `next` for a path that is not the gateway's. Without `next`, they answer 404. */
export interface Handler {
  /** A listener for a server's `request` event, or a middleware. */
  readonly handleRequest: (request: IncomingMessage, response: ServerResponse, next?: () => void) => void;
  /** A listener for a server's `upgrade` event. */
  readonly handleUpgrade: (request: IncomingMessage, socket: Duplex, head: Buffer, next?: () => void) => void;
  /** Refuses new requests, ends subscriptions, and lets other requests finish. The database stays open. */
  close(): Promise<void>;
}

/** A framework that routes by path cuts its mount point off `url`, and keeps the whole in `originalUrl`. */
type RoutedRequest = IncomingMessage & { readonly originalUrl?: string };

export async function createHandler(database: Database, options: HandlerOptions = {}): Promise<Handler> {
  const prefix = options.prefix?.replace(/\/$/, "") ?? "";
  if (!PREFIX.test(prefix)) throw new HopgateError("INVALID_VALUE", "A prefix looks like /graphs.");
  const gateway = new Gateway(database, options);
  await secure(gateway.authenticator, options);

  /** The URL that a request would have with no prefix, if it is the gateway's. */
  function ownUrlOf(request: RoutedRequest): string | undefined {
    const url = (prefix ? (request.originalUrl ?? request.url) : request.url) ?? "";
    if (!url.startsWith(prefix) || !gateway.serves(pathOf(url.slice(prefix.length)) || "/")) return undefined;
    return url.slice(prefix.length).replace(/^\/?/, "/");
  }

  function claim(request: RoutedRequest): boolean {
    const url = ownUrlOf(request);
    request.url = url ?? request.url;
    return url !== undefined;
  }

  const notFound = refusal(404, "UNKNOWN_NAME", `Nothing is served at this path. The endpoint is ${prefix}/graphql.`);
  return {
    handleRequest(request: RoutedRequest, response, next = () => sendError(response, notFound)) {
      const asked = pathOf(request.originalUrl ?? request.url);
      if (!claim(request)) next();
      else if (pathOf(request.url) === "/" && !asked.endsWith("/")) addSlash(asked, response);
      else void gateway.handleRequest(request, response);
    },
    handleUpgrade(request, socket, head, next) {
      if (next && ownUrlOf(request) === undefined) next();
      else if (!asksForWebSocket(request)) declineUpgrade(request, socket, head);
      else if (claim(request)) void gateway.handleUpgrade(request, socket, head);
      else
        refuseUpgrade(
          socket.on("error", () => socket.destroy()),
          notFound,
        );
    },
    close: () => gateway.close(),
  };
}

function pathOf(url = ""): string {
  return url.split("?", 1)[0] ?? "";
}

/** The console's links are relative, so its page must be a directory. */
function addSlash(path: string, response: ServerResponse): void {
  response.writeHead(302, { location: `./${path.slice(path.lastIndexOf("/") + 1)}/` }).end();
}
