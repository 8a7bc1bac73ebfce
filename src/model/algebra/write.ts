import type { Expression, Located } from "./expression.js";
import type { Step } from "./plan.js";

/** What to do when the `_id` or edge key exists: refuse, replace every property, or set the given ones. */
export type InsertMode = "insert" | "overwrite" | "upsert";

export interface InsertedNode extends Located {
  /** A name that is in scope, or came earlier in the list, means that node, and has no labels or properties. */
  readonly variable: string;
  readonly labels: readonly string[];
  /** A record, which may hold `_id`. */
  readonly properties?: Expression;
}

export interface InsertedEdge extends InsertedNode {
  /** Node variables. Without them, the properties name the ends: `_from` and `_to`, or their `_uuid` forms. */
  readonly ends?: { readonly from: string; readonly to: string };
}

/** Every write reads its whole input before it changes anything, and passes the rows on. */
export interface Insert extends Step {
  readonly kind: "insert";
  readonly mode: InsertMode;
  readonly nodes: readonly InsertedNode[];
  readonly edges: readonly InsertedEdge[];
}

/** A change to one element, whose values are expressions in a plan and values in the writer. */
export type Edit<T> =
  | { readonly kind: "setProperty"; readonly name: string; readonly value: T }
  /** `value` is a record. `replaceProperties` clears those that it leaves out. */
  | { readonly kind: "mergeProperties" | "replaceProperties"; readonly value: T }
  /** These three are for open graphs only. */
  | { readonly kind: "removeProperty" | "addLabel" | "removeLabel"; readonly name: string };

/** A null target is passed over. */
export interface Update extends Step {
  readonly kind: "update";
  readonly edits: readonly ({ readonly target: string; readonly edit: Edit<Expression> } & Located)[];
}

/** Each target is a node, an edge, a path, a list of these, or null. */
export interface Delete extends Step {
  readonly kind: "delete";
  readonly targets: readonly Expression[];
  readonly detach: boolean;
}
