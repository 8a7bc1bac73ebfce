import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { MEDIA_TYPE } from "../../../database/transfer/wire.js";
import { toClientError } from "../errors.js";
import type { GatewaySettings } from "../options.js";
import type { Exchange } from "./route.js";

/** A transfer holds a lock or a snapshot, so one whose client has stalled is given up. */
export const STALL_MS = 60_000;

/** Answers with lines of JSON, no faster than they are read. An error after the first line becomes the last. */
export async function respondWithLines(
  { response, context }: Exchange,
  settings: GatewaySettings,
  produce: (send: (line: string) => Promise<void>) => Promise<void>,
): Promise<void> {
  try {
    await produce((line) => sendLine(response, line, context.signal));
    response.end();
  } catch (error) {
    if (!response.headersSent || context.signal.aborted) throw error;
    const { message, extensions } = toClientError(error, settings.onFault);
    response.end(`${JSON.stringify({ errors: [{ message, extensions }] })}\n`);
  }
}

async function sendLine(response: ServerResponse, line: string, signal: AbortSignal): Promise<void> {
  if (!response.headersSent) {
    response.writeHead(200, {
      "content-type": MEDIA_TYPE,
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
    });
  }
  if (response.write(`${line}\n`)) return;
  const stall = setTimeout(() => response.destroy(), STALL_MS);
  await once(response, "drain", { signal }).finally(() => clearTimeout(stall));
}
