import type { Authenticator } from "../../database/access/login/authenticator.js";
import type { Principal } from "../../database/access/principal.js";
import type { Database } from "../../database/engine/database.js";

/** What a route or a resolver knows about the operation that it serves, over HTTP or WebSocket. */
export interface Context {
  readonly database: Database;
  readonly authenticator: Authenticator;
  /** Goes into every request to the database, which would otherwise act as root. */
  readonly principal: Principal;
  /** A bulk write is refused if its filter has lost any condition to a variable that was not sent. */
  readonly strictFilters: boolean;
  /** Of a GraphQL operation, as it was sent. */
  readonly params?: { readonly query?: string };
  /** Of the other end of the connection. */
  readonly address: string;
  /** Aborted when the client leaves or the gateway stops, and in a subscription when its token ends. */
  readonly signal: AbortSignal;
}
