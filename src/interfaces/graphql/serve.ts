import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import type { Database } from "../../database/engine/database.js";
import { HopgateError } from "../../model/errors/error.js";
import { Gateway } from "./gateway.js";
import type { GatewayOptions } from "./options.js";
import { secure } from "./secure.js";

export const DEFAULT_HOST = "127.0.0.1";
export const DEFAULT_PORT = 4000;
/** Longer than clients and proxies keep an idle connection, so that they never reuse one as it is being closed. */
const KEEP_ALIVE_MS = 75_000;
const HEADERS_MS = 60_000;

export interface ServeOptions extends GatewayOptions {
  readonly host?: string;
  /** 0 takes any free port. */
  readonly port?: number;
}

export interface RunningGateway {
  /** The URL of the GraphQL endpoint. */
  readonly url: string;
  /** Stops serving. The database stays open. */
  close(): Promise<void>;
}

/** Serves a database on a port of its own. */
export async function serve(database: Database, options: ServeOptions = {}): Promise<RunningGateway> {
  const { host = DEFAULT_HOST, port = DEFAULT_PORT } = options;
  const gateway = new Gateway(database, options);
  await secure(gateway.authenticator, options, host);
  // An import is one request, and takes as long as its files do.
  const timeouts = { requestTimeout: 0, headersTimeout: HEADERS_MS, keepAliveTimeout: KEEP_ALIVE_MS };
  const server = createServer(timeouts, gateway.handleRequest).on("upgrade", gateway.handleUpgrade);
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw cannotListen(error as NodeJS.ErrnoException, host, port);
  }

  const bound = server.address() as AddressInfo;
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${bound.port}/graphql`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      await gateway.close();
      server.closeAllConnections();
      await closed;
    },
  };
}

function cannotListen({ code }: NodeJS.ErrnoException, host: string, port: number): HopgateError {
  return code === "EADDRINUSE"
    ? new HopgateError("IN_USE", `Port ${port} is in use. Stop what is using it, or choose another with --port.`)
    : new HopgateError("INVALID_VALUE", `Cannot listen on ${host}:${port} (${code}). Choose another --host or --port.`);
}
