import { setImmediate as yieldToEventLoop } from "node:timers/promises";

/** Work that pauses between its passes over a graph, so that it need not keep the event loop for all of them. */
export type Stages<Result> = Generator<void, Result>;

export function runAtOnce<Result>(stages: Stages<Result>): Result {
  for (;;) {
    const { done, value } = stages.next();
    if (done) return value;
  }
}

export async function runInTurns<Result>(stages: Stages<Result>, signal: AbortSignal): Promise<Result> {
  for (;;) {
    const { done, value } = stages.next();
    if (done) return value;
    await yieldToEventLoop();
    signal.throwIfAborted();
  }
}
