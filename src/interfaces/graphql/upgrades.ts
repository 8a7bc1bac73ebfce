import type { IncomingMessage, Server } from "node:http";
import type { Duplex } from "node:stream";

export function asksForWebSocket({ headers }: IncomingMessage): boolean {
  return headers.upgrade?.trim().toLowerCase() === "websocket";
}

/**
 * Has the server answer a request as if it had no `Upgrade` header, as HTTP allows. Some clients offer HTTP/2 with
 * every request. Node has let go of the socket by now, so it gets it back as a new connection that starts with the request.
 */
export function declineUpgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
  const { server, encrypted } = socket as Duplex & { readonly server?: Server; readonly encrypted?: boolean };
  const { method, url, httpVersion, rawHeaders } = request;
  const headers = rawHeaders.flatMap((name, at) =>
    at % 2 === 0 && name.toLowerCase() !== "upgrade" ? `${name}: ${rawHeaders[at + 1]}\r\n` : [],
  );
  const start = Buffer.from(`${method} ${url} HTTP/${httpVersion}\r\n${headers.join("")}\r\n`, "latin1");
  socket.unshift(Buffer.concat([start, head]));
  if (server) server.emit(encrypted ? "secureConnection" : "connection", socket);
  else socket.destroy();
}
