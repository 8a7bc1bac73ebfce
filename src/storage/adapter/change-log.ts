import type { ElementKind, ElementRecord } from "../../model/values/element.js";
import type { Transaction } from "./contract.js";

/** An insert has no `before`, and a delete has no `after`. Both are whole records. */
export interface ElementChange {
  readonly type: "element";
  readonly kind: ElementKind;
  readonly before?: ElementRecord;
  readonly after?: ElementRecord;
  /** The `_id`s of an edge's ends, which may be gone by the time that the change is read. */
  readonly ends?: { readonly from: string; readonly to: string };
}

/** Many elements changed at once and are not listed, so whoever follows the log must read the graph again. */
export interface BulkChange {
  readonly type: "bulk";
  readonly reason: "load" | "truncate" | "schema" | "writeback";
}

export type Change = ElementChange | BulkChange;

export interface ChangePage {
  /** Each with the cursor from which to go on after it. */
  readonly entries: readonly { readonly change: Change; readonly cursor: string }[];
  /** Where to go on after the page, even an empty one. */
  readonly cursor: string;
}

/**
 * The committed changes of each graph. Reading on from a cursor misses none and repeats none, however late a
 * transaction commits, and the changes of one element come in the order in which they were made.
 *
 * A store may go back in time, as after a restore. A cursor that lies after anything that was lost then belongs to
 * another history: `read` and `covers` throw `CURSOR_EXPIRED` for it, and no later cursor is equal to it.
 */
export interface ChangeLog {
  /** The changes become readable if, and when, the transaction commits. */
  append(transaction: Transaction, graphId: number, changes: readonly Change[], signal: AbortSignal): Promise<void>;

  /** The cursor that lies after exactly those changes that the transaction's snapshot sees. */
  position(transaction: Transaction, graphId: number, signal: AbortSignal): Promise<string>;

  /**
   * Up to `limit` changes after `cursor` that the transaction's snapshot sees. Throws `CURSOR_EXPIRED` if some of
   * them have been pruned, and `INVALID_VALUE` if the text is not a cursor.
   */
  read(
    transaction: Transaction,
    graphId: number,
    cursor: string,
    limit: number,
    signal: AbortSignal,
  ): Promise<ChangePage>;

  /** Whether the snapshot sees every change up to `cursor`, which it may not if the cursor was taken after it. */
  covers(transaction: Transaction, graphId: number, cursor: string, signal: AbortSignal): Promise<boolean>;

  /** Calls back when a graph may have new changes. Calls can be lost, so readers also poll. Returns how to stop. */
  watch(listener: (graphId: number) => void): () => void;

  /** Forgets changes older than this. */
  prune(retentionMs: number, signal: AbortSignal): Promise<void>;
}
