import type { IncomingMessage } from "node:http";
import { HopgateError } from "../../../model/errors/error.js";
import { STALL_MS } from "./line-response.js";

/** Only time spent waiting for the client counts as a stall. */
export async function* chunksOf(request: IncomingMessage): AsyncGenerator<Buffer> {
  const watch = (): NodeJS.Timeout => setTimeout(() => request.destroy(), STALL_MS);
  let stall = watch();
  try {
    for await (const chunk of request.iterator({ destroyOnReturn: false })) {
      clearTimeout(stall);
      yield chunk;
      stall = watch();
    }
  } catch {
    throw new HopgateError("CANCELLED", "The client has left.");
  } finally {
    clearTimeout(stall);
  }
}
