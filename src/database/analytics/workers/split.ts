import { availableParallelism } from "node:os";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import type { Task } from "../../../algorithms/framework/declaration.js";
import { HopgateError } from "../../../model/errors/error.js";
import { sharedInt32 } from "../../../storage/arrays/shared-arrays.js";
import type { Range } from "../../../storage/arrays/uuid-index.js";
import { CONTROL, PROGRESS_SCALE, type SplitInvitation } from "./protocol.js";

/** The slots of the array on which threads share out one piece of split work. */
const BOARD = { nextRange: 0, helpers: 1, length: 2 } as const;
/** Items differ in cost, so they are handed out in many small ranges. */
const RANGES = 512;
/** Work that is over sooner is not worth another thread. */
const INVITE_AFTER_MS = 1;
const WAIT_MS = 50;

type Work = Omit<SplitInvitation, "port">;

export function checkCancelled(control: Int32Array): void {
  if (Atomics.load(control, CONTROL.cancelled) !== 0) throw new HopgateError("CANCELLED", "The run was cancelled.");
}

export function reportProgress(control: Int32Array, done: number, total: number): void {
  checkCancelled(control);
  control[CONTROL.progress] = (done / total) * PROGRESS_SCALE;
}

/** Blocks until `array[slot]` passes `test`, or the run is cancelled. */
export function waitUntil(
  array: Int32Array,
  slot: number,
  test: (value: number) => boolean,
  control: Int32Array,
): void {
  for (let value = Atomics.load(array, slot); !test(value); value = Atomics.load(array, slot)) {
    checkCancelled(control);
    Atomics.wait(array, slot, value, WAIT_MS);
  }
  checkCancelled(control);
}

function* claimRanges({ count, quiet, board }: Work, control: Int32Array): Generator<Range> {
  const size = Math.ceil(count / RANGES);
  for (;;) {
    checkCancelled(control);
    const start = Atomics.add(board, BOARD.nextRange, 1) * size;
    if (start >= count) return;
    if (!quiet) reportProgress(control, start, count);
    yield { start, end: Math.min(start + size, count) };
  }
}

/** Does split work with whichever helpers join in time. It never waits for one that has not begun. */
export function leadSplit<Input, Output>(
  task: Task<Input, Output>,
  plan: Omit<Work, "board">,
  control: Int32Array,
  invite: (invitation: SplitInvitation) => void,
): Output[] {
  const work: Work = { ...plan, board: sharedInt32(BOARD.length) };
  const ports: MessagePort[] = [];
  const inviteAt = performance.now() + INVITE_AFTER_MS;
  function* ranges(): Generator<Range> {
    for (const range of claimRanges(work, control)) {
      while (ports.length < availableParallelism() - 1 && performance.now() > inviteAt) {
        const { port1, port2 } = new MessageChannel();
        ports.push(port1);
        invite({ ...work, port: port2 });
      }
      yield range;
    }
  }
  try {
    const own = task(work.input as Input, ranges());
    waitUntil(work.board, BOARD.helpers, (helpers) => helpers === 0, control);
    const shares = ports.flatMap((port) => receiveMessageOnPort(port) ?? []);
    return [own, ...shares.map(({ message }) => message as Output)];
  } finally {
    for (const port of ports) port.close();
  }
}

/**
 * A helper is counted before it claims a range and until its output is sent, so the leader misses no share. One that
 * fails stays counted, and its failure cancels the run.
 */
export function helpSplit(task: Task<unknown, unknown>, invitation: SplitInvitation, control: Int32Array): void {
  const { board, port, input } = invitation;
  Atomics.add(board, BOARD.helpers, 1);
  if (Atomics.load(board, BOARD.nextRange) < RANGES) port.postMessage(task(input, claimRanges(invitation, control)));
  Atomics.sub(board, BOARD.helpers, 1);
  Atomics.notify(board, BOARD.helpers);
}
