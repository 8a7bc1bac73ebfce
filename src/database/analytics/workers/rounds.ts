/** Work that is shared out again and again, in rounds too short to invite helpers to each. */
import { availableParallelism } from "node:os";
import type { Task } from "../../../algorithms/framework/declaration.js";
import { sharedInt32 } from "../../../storage/arrays/shared-arrays.js";
import type { Range } from "../../../storage/arrays/uuid-index.js";
import type { SharedWork } from "./protocol.js";
import { checkCancelled, waitUntil } from "./split.js";

const BOARD = { unclaimed: 0, unfinished: 1, helpers: 2, length: 3 } as const;
const RANGES = 128;
/** A helper leaves when no round has begun for this long. The leader invites others no more often. */
const LINGER_MS = 20;
/** Waking a thread takes about this long, so a shorter wait is spent watching the board. */
const SPIN_MS = 0.5;

/** Returns how to do one round. It never waits for a helper that has claimed nothing. */
export function leadRounds<Input>(
  task: Task<Input, void>,
  plan: Omit<SharedWork, "board">,
  control: Int32Array,
  invite: (work: SharedWork) => void,
): () => void {
  const board = sharedInt32(BOARD.length);
  const work = { ...plan, board };
  let invitedAt = -Infinity;
  return () => {
    if (performance.now() - invitedAt > LINGER_MS) {
      for (let threads = 1 + Atomics.load(board, BOARD.helpers); threads < availableParallelism(); threads++)
        invite(work);
      invitedAt = performance.now();
    }
    Atomics.store(board, BOARD.unfinished, RANGES);
    Atomics.store(board, BOARD.unclaimed, RANGES);
    Atomics.notify(board, BOARD.unclaimed);
    task(work.input as Input, claimRanges(work, control));
    const isDone = (unfinished: number): boolean => unfinished === 0;
    if (!spinUntil(board, BOARD.unfinished, isDone)) waitUntil(board, BOARD.unfinished, isDone, control);
  };
}

/** A helper that fails leaves its range unfinished, and its failure cancels the run. */
export function helpRounds(task: Task<unknown, unknown>, work: SharedWork, control: Int32Array): void {
  const { board } = work;
  const awaitRound = (): boolean =>
    spinUntil(board, BOARD.unclaimed, (unclaimed) => unclaimed > 0) ||
    Atomics.wait(board, BOARD.unclaimed, 0, LINGER_MS) !== "timed-out";
  Atomics.add(board, BOARD.helpers, 1);
  while (awaitRound()) task(work.input, claimRanges(work, control));
  Atomics.sub(board, BOARD.helpers, 1);
}

function* claimRanges({ count, board }: SharedWork, control: Int32Array): Generator<Range> {
  const size = Math.ceil(count / RANGES);
  for (let left = Atomics.load(board, BOARD.unclaimed); left > 0; left = Atomics.load(board, BOARD.unclaimed)) {
    checkCancelled(control);
    if (Atomics.compareExchange(board, BOARD.unclaimed, left, left - 1) !== left) continue;
    const start = (RANGES - left) * size;
    if (start < count) yield { start, end: Math.min(start + size, count) };
    if (Atomics.sub(board, BOARD.unfinished, 1) === 1) Atomics.notify(board, BOARD.unfinished);
  }
}

function spinUntil(board: Int32Array, slot: number, test: (value: number) => boolean): boolean {
  const deadline = performance.now() + SPIN_MS;
  while (!test(Atomics.load(board, slot))) if (performance.now() > deadline) return false;
  return true;
}
