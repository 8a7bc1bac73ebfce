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

/** About a millisecond of a simple loop. */
const ITEMS_PER_STAGE = 1 << 17;

/** Calls `work` for one range of the numbers below `count` after another. */
export function* inRanges(count: number, work: (first: number, end: number) => void): Stages<void> {
  for (let first = 0; first < count; first += ITEMS_PER_STAGE) {
    if (first > 0) yield;
    work(first, Math.min(count, first + ITEMS_PER_STAGE));
  }
}
