import type { IncomingMessage, ServerResponse } from "node:http";
import type { Context } from "../context.js";
import type { Endpoint } from "../yoga.js";

export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly context: Context;
  /** What the groups of the route's pattern matched, decoded. */
  readonly parameters: readonly string[];
}

/** Serves some paths. The caller has passed the guard, and an error that is thrown becomes the response. */
export interface Route {
  readonly path: RegExp;
  /** Leaves the other requests for these paths to the routes after it. */
  accepts?(request: IncomingMessage): boolean;
  readonly methods: readonly string[];
  /** It is served without credentials, and itself checks the principal for any data that it gives. */
  readonly public?: boolean;
  handle(exchange: Exchange): Promise<void>;
  /** The endpoint that serves one operation of a WebSocket on this path, if any does. */
  endpoint?(parameters: readonly string[], context: Context): Promise<Endpoint>;
}
