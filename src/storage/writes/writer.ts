import type { Edit, InsertMode } from "../../model/algebra/write.js";
import type { EdgeRecord, ElementKind, NodeRecord, RecordOf } from "../../model/values/element.js";
import type { RecordValue, Value } from "../../model/values/value.js";

/** An element as the user gave it. `properties` may hold `_id`, or `_from` and `_to` and their `_uuid` forms. */
export interface ProposedElement {
  readonly labels: readonly string[];
  readonly properties: RecordValue;
  /** The `uuid`s of an edge's ends, where the statement names them by variable. */
  readonly ends?: { readonly from: number; readonly to: number };
}

export interface ElementEdits {
  readonly uuid: number;
  readonly edits: readonly Edit<Value>[];
}

/**
 * The one way in which a statement changes elements. It fits values to their properties, keeps `_id`s unique, edges
 * attached and constraints true, and logs the changes. After it throws, the transaction must be rolled back.
 * Every method returns whole records.
 */
export interface GraphWriter {
  /** One record for each draft, in order. */
  insert<K extends ElementKind>(
    kind: K,
    drafts: readonly ProposedElement[],
    mode: InsertMode,
  ): Promise<readonly RecordOf[K][]>;

  /** An element may be listed more than once, and its edits then apply in order. Returns each element once. */
  update<K extends ElementKind>(kind: K, updates: readonly ElementEdits[]): Promise<readonly RecordOf[K][]>;

  /** Passes over repeats and what is already gone. Returns what it deleted, detached edges included. */
  delete(nodes: readonly number[], edges: readonly number[], detach: boolean): Promise<Deleted>;

  /** Called when one clause has written all its elements. */
  endClause?(): Promise<void>;

  /** Ends the statement: checks what could only be checked now, appends to the change log, and fires `AFTER` triggers. */
  finish(): Promise<void>;
}

export interface Deleted {
  readonly nodes: readonly NodeRecord[];
  readonly edges: readonly EdgeRecord[];
}
