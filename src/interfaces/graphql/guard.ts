import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { isLoopback } from "../../database/access/loopback.js";
import { HopgateError } from "../../model/errors/error.js";
import type { GatewaySettings } from "./options.js";

/**
 * Keeps web pages from driving the gateway through their visitor's browser. The `Origin` check stops a page that
 * calls it directly, and the `Host` check one whose own name has been pointed at this machine. Once root has a
 * password such a page can do nothing, so any host name may be used.
 */
export async function checkCaller(
  { headers, socket }: IncomingMessage,
  settings: GatewaySettings,
  isSecured: () => Promise<boolean>,
): Promise<void> {
  // A server in which the gateway is mounted may listen anywhere.
  if (!isLocal(socket) && !(await isSecured())) {
    throw new HopgateError("FORBIDDEN", "While root has no password, the gateway only answers its own machine.");
  }

  const host = headers.host?.toLowerCase() ?? "";
  const name = host.replace(/:\d*$/, "");
  if (!isLoopback(name) && !settings.allowedHosts.includes(name) && !(await isSecured())) {
    throw new HopgateError(
      "FORBIDDEN",
      `The host "${name}" is not allowed. The operator can give root a password, or add it with --allow-host.`,
    );
  }

  const { origin } = headers;
  if (origin === undefined) {
    // Images and scripts are fetched with no origin.
    if (headers["sec-fetch-mode"] !== "no-cors" || headers["sec-fetch-site"] === "same-origin") return;
    throw new HopgateError("FORBIDDEN", "Pages of other sites may not embed the gateway's answers.");
  }
  if (origin === `http://${host}` || origin === `https://${host}` || settings.corsOrigins.includes(origin)) return;
  throw new HopgateError(
    "FORBIDDEN",
    `The origin "${origin}" is not allowed. The operator can add it with --cors-origin.`,
  );
}

/** A Unix socket has no address, but neither has a connection that is already closed. */
function isLocal({ remoteAddress, destroyed, localAddress }: Socket): boolean {
  if (remoteAddress === undefined) return !destroyed && localAddress === undefined;
  return isLoopback(remoteAddress.replace(/^::ffff:/, ""));
}

/** Lets a configured origin read the response. Returns whether the request was a preflight, which is now answered. */
export function applyCors(request: IncomingMessage, response: ServerResponse, settings: GatewaySettings): boolean {
  if (settings.corsOrigins.length === 0) return false;
  response.setHeader("vary", "origin");
  const { origin } = request.headers;
  if (origin === undefined || !settings.corsOrigins.includes(origin)) return false;
  response.setHeader("access-control-allow-origin", origin);
  if (request.method !== "OPTIONS") return false;
  response.writeHead(204, {
    "access-control-allow-methods": "GET, POST",
    "access-control-allow-headers": request.headers["access-control-request-headers"] ?? "",
    "access-control-max-age": "600",
  });
  response.end();
  return true;
}
