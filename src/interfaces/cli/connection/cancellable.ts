import { randomUUID } from "node:crypto";
import { hasCode } from "../../../model/errors/error.js";

/** How long an interruption waits for its cancel to be taken, before the request is dropped all the same. */
const CANCEL_MS = 2000;

/** Runs a request that may start a job. Merely dropping it would leave that job running, so it is first cancelled by name. */
export async function runCancellably<T>(
  interruption: AbortSignal,
  send: (requestId: string, signal: AbortSignal) => Promise<T>,
  cancel: (requestId: string, signal: AbortSignal) => Promise<unknown>,
): Promise<T> {
  interruption.throwIfAborted();
  const requestId = randomUUID();
  const controller = new AbortController();
  const drop = (): void => controller.abort(interruption.reason);
  const onInterruption = (): void => void cancel(requestId, AbortSignal.timeout(CANCEL_MS)).then(drop, drop);
  interruption.addEventListener("abort", onInterruption);
  try {
    return await send(requestId, controller.signal);
  } catch (error) {
    throw interruption.aborted && hasCode(error, "CANCELLED") ? interruption.reason : error;
  } finally {
    interruption.removeEventListener("abort", onInterruption);
  }
}
