import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import { Authenticator } from "../../database/access/login/authenticator.js";
import type { Database } from "../../database/engine/database.js";
import { HopgateError } from "../../model/errors/error.js";
import type { Context } from "./context.js";
import { refusal, toClientError } from "./errors.js";
import { applyCors, checkCaller } from "./guard.js";
import { type GatewayOptions, type GatewaySettings, withDefaults } from "./options.js";
import { refuseUpgrade, sendError } from "./respond.js";
import type { Route } from "./routes/route.js";
import { createRoutes } from "./routes/routes.js";
import { asksForWebSocket, declineUpgrade } from "./upgrades.js";
import { type SocketService, WebSockets } from "./websocket.js";

/** How long requests under way may go on once the gateway is told to stop. */
const DRAIN_MS = 5000;
/** How long a cancelled request has to send its error. */
const FAREWELL_MS = 500;
/** How long an upgrade may wait for the store. */
const UPGRADE_MS = 10_000;

/** Answers the HTTP requests and WebSocket upgrades of a Node server from a database. */
export class Gateway {
  readonly authenticator: Authenticator;
  readonly #database: Database;
  readonly #settings: GatewaySettings;
  readonly #routes: readonly Route[];
  readonly #webSockets: WebSockets;
  readonly #open = new Map<ServerResponse, AbortController>();
  #closing = false;

  constructor(database: Database, options: GatewayOptions = {}) {
    this.#database = database;
    this.authenticator = new Authenticator(database.adapter, database.accessWatch, options, database.monitor.logger);
    this.#settings = withDefaults(options, database);
    this.#routes = createRoutes(this.#settings);
    this.#webSockets = new WebSockets(this.#settings);
  }

  /** A listener for the server's `request` event. */
  readonly handleRequest = async (request: IncomingMessage, response: ServerResponse): Promise<void> => {
    const signal = this.#track(response);
    try {
      const { route, parameters } = await this.#admit(request, signal);
      if (applyCors(request, response, this.#settings)) return;
      if (!route.methods.includes(request.method ?? "")) {
        response.setHeader("allow", route.methods.join(", "));
        throw refusal(405, "BAD_REQUEST", `This path only takes ${route.methods.join(" and ")}.`);
      }
      const context = await this.#contextOf(request, request.headers.authorization, signal);
      if (!route.public) await this.authenticator.verify(context.principal, signal);
      await route.handle({ request, response, parameters, context });
    } catch (error) {
      const failure = toClientError(signal.aborted ? signal.reason : error, this.#settings.onFault);
      // A response that has begun is broken off, so that it cannot pass for a complete one.
      if (response.headersSent) response.destroy();
      else sendError(response, failure);
    }
  };

  /** A listener for the server's `upgrade` event. */
  readonly handleUpgrade = async (request: IncomingMessage, socket: Duplex, head: Buffer): Promise<void> => {
    if (!asksForWebSocket(request)) return declineUpgrade(request, socket, head);
    socket.on("error", () => socket.destroy());
    try {
      const { route, parameters } = await this.#admit(request, AbortSignal.timeout(UPGRADE_MS));
      const { endpoint } = route;
      if (!endpoint) throw refusal(400, "BAD_REQUEST", "This path does not serve WebSockets.");
      const service: SocketService = {
        contextOf: (authorization, signal) => this.#contextOf(request, authorization, signal),
        endpointFor: (context) => endpoint(parameters, context),
      };
      this.#webSockets.accept(service, request, socket, head);
    } catch (error) {
      refuseUpgrade(socket, toClientError(error, this.#settings.onFault));
    }
  };

  /** Whether a path, from the gateway's root, is one of its own. */
  serves(path: string): boolean {
    return this.#routes.some((route) => route.path.test(path));
  }

  /** Refuses new requests, ends subscriptions, and lets other requests finish for a while. The database stays open. */
  async close(): Promise<void> {
    this.#closing = true;
    const responses = [...this.#open.keys()];
    const drained = responses.map((response) => once(response, "close").catch(() => undefined));
    const timers = responses.flatMap((response) => {
      const grace = response.req.headers.accept?.includes("text/event-stream") ? 0 : DRAIN_MS;
      return [
        setTimeout(() => this.#open.get(response)?.abort(stopping("CANCELLED")), grace),
        setTimeout(() => response.destroy(), grace + FAREWELL_MS),
      ];
    });
    await Promise.all([...drained, this.#webSockets.close()]);
    for (const timer of timers) clearTimeout(timer);
  }

  #track(response: ServerResponse): AbortSignal {
    const controller = new AbortController();
    this.#open.set(response, controller);
    response.once("close", () => {
      this.#open.delete(response);
      if (!response.writableEnded) controller.abort(new HopgateError("CANCELLED", "The client has left."));
    });
    return controller.signal;
  }

  async #contextOf(request: IncomingMessage, authorization: string | undefined, signal: AbortSignal): Promise<Context> {
    const { authenticator } = this;
    const principal = await authenticator.principalOf(authorization, signal);
    const [{ strictFilters }, address] = [this.#settings, request.socket.remoteAddress ?? ""];
    return { database: this.#database, authenticator, principal, strictFilters, address, signal };
  }

  async #admit(
    request: IncomingMessage,
    signal: AbortSignal,
  ): Promise<{ readonly route: Route; readonly parameters: readonly string[] }> {
    await checkCaller(request, this.#settings, () => this.authenticator.isSecured(signal));
    if (this.#closing) throw stopping("BUSY");
    const [path = ""] = (request.url ?? "").split("?", 1);
    for (const route of this.#routes) {
      const match = route.path.exec(path);
      if (match && (route.accepts?.(request) ?? true)) return { route, parameters: match.slice(1).map(decodeSegment) };
    }
    throw new HopgateError("UNKNOWN_NAME", "Nothing is served at this path. The GraphQL endpoint is /graphql.");
  }
}

function stopping(code: "BUSY" | "CANCELLED"): HopgateError {
  return new HopgateError(code, "The gateway is stopping.");
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw refusal(400, "BAD_REQUEST", "The path has a malformed percent escape.");
  }
}
