import type { IncomingMessage } from "node:http";
import { refusal } from "./errors.js";

const ADVICE = "Mount Hopgate's handler before the body parser.";

/** The JSON that a body parser of the surrounding server has read, from where Express and its like leave it. */
export function takenBody(request: IncomingMessage & { readonly body?: unknown; readonly rawBody?: unknown }): Buffer {
  const body = request.rawBody ?? request.body;
  if (body === undefined) throw refusal(500, "INTERNAL_SERVER_ERROR", `The body has been read already. ${ADVICE}`);
  if (Buffer.isBuffer(body)) return body;
  return Buffer.from(typeof body === "string" ? body : JSON.stringify(body, refuseRounded));
}

function refuseRounded(_key: string, value: unknown): unknown {
  if (typeof value !== "number" || Math.abs(value) <= Number.MAX_SAFE_INTEGER || Math.abs(value) > 2 ** 64)
    return value;
  throw refusal(400, "BAD_REQUEST", `The server's body parser may have rounded the integer ${value}. ${ADVICE}`);
}
