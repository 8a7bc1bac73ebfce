import { type ServerResponse, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import type { GraphQLError } from "graphql";
import type { ErrorCode } from "../../model/errors/error.js";

const STATUS_OF_CODE: ReadonlyMap<unknown, number> = new Map<ErrorCode, number>([
  ["UNAUTHENTICATED", 401],
  ["FORBIDDEN", 403],
  ["UNKNOWN_NAME", 404],
  ["LIMIT_EXCEEDED", 413],
  ["INTERNAL_SERVER_ERROR", 500],
  ["BUSY", 503],
  ["STORAGE_UNAVAILABLE", 503],
]);

export function sendJson(response: ServerResponse, status: number, body: unknown): void {
  response.writeHead(status, { "content-type": "application/json; charset=utf-8", "cache-control": "no-store" });
  response.end(JSON.stringify(body));
}

export function sendError(response: ServerResponse, error: GraphQLError): void {
  const { status, body } = describe(error);
  if (status === STATUS_OF_CODE.get("UNAUTHENTICATED")) response.setHeader("www-authenticate", "Bearer");
  sendJson(response, status, body);
}

export function refuseUpgrade(socket: Duplex, error: GraphQLError): void {
  const { status, body } = describe(error);
  const head = [`HTTP/1.1 ${status} ${STATUS_CODES[status]}`, "connection: close", "content-type: application/json"];
  socket.end(`${head.join("\r\n")}\r\n\r\n${JSON.stringify(body)}`, () => socket.destroy());
}

/** Outside GraphQL too, a failure has the shape of a GraphQL response. */
function describe({ message, extensions }: GraphQLError): { readonly status: number; readonly body: object } {
  const { http, ...visible } = extensions;
  const status = http?.status ?? STATUS_OF_CODE.get(visible.code) ?? 400;
  return { status, body: { errors: [{ message, extensions: visible }] } };
}
