import type { MessagePort } from "node:worker_threads";
import type { Batch, Execution } from "../../../algorithms/framework/execution.js";
import type { ErrorCode } from "../../../model/errors/error.js";

/** How a thread finds an algorithm: by name among the built-in ones, or as the default export of `module`. */
export interface AlgorithmAddress {
  readonly name: string;
  readonly module?: string;
}

/** The slots of a run's control array, which every thread of the run shares. */
export const CONTROL = {
  /** Set to 1 when the run is to stop. */
  cancelled: 0,
  /** How many more batches may be sent before the reader takes one. */
  credit: 1,
  /** In parts of {@link PROGRESS_SCALE}. */
  progress: 2,
  length: 3,
} as const;

export const PROGRESS_SCALE = 1_000_000;

/** The task at a position in the algorithm's list, whose items threads share out on `board`. */
export interface SharedWork {
  readonly task: number;
  readonly input: unknown;
  readonly count: number;
  readonly board: Int32Array;
}

/** An invitation to work that is done once. The helper sends its output to `port`. */
export interface SplitInvitation extends SharedWork {
  readonly quiet: boolean;
  readonly port: MessagePort;
}

/** Without a port, the work is done in rounds and has no output. */
export type Invitation = SplitInvitation | (SharedWork & { readonly port?: undefined });

export type Assignment = { readonly address: AlgorithmAddress; readonly control: Int32Array } & (
  | { readonly kind: "run"; readonly execution: Execution }
  | { readonly kind: "help"; readonly invitation: Invitation }
);

/** A failure without a code is a fault, and its message is not for users. */
export interface Failure {
  readonly code?: ErrorCode;
  readonly message: string;
}

export type Update =
  { readonly kind: "batch"; readonly batch: Batch } | { readonly kind: "invite"; readonly invitation: Invitation };

/** Every assignment is answered by any number of updates, and then one `ended`. */
export type Report = Update | { readonly kind: "ended"; readonly failure?: Failure };

/** What must be transferred, and not copied, with a message between threads. */
export function portsOf(message: Assignment | Report): MessagePort[] {
  return "invitation" in message && message.invitation.port ? [message.invitation.port] : [];
}
