import type { Selection } from "../values/element.js";
import type { Command } from "./command.js";
import type { Located } from "./expression.js";
import type { Plan } from "./plan.js";

/** What a front end makes of the text between two semicolons. */
export type Statement = Query | Commands | TransactionControl;

/** Which properties of the elements in a result column are sent. */
export interface Display {
  readonly node: Selection;
  readonly edge: Selection;
}

export interface Query extends Located {
  readonly kind: "query";
  readonly plan: Plan;
  /** Absent when the statement returns nothing. Otherwise the plan ends in its columns. */
  readonly result?: ResultShape;
  /** Reads this projection, not the graph. */
  readonly projection?: string;
  /** Runs on this graph, not the request's. */
  readonly graph?: string;
  /** The body of a stored procedure has been put into the plan. */
  readonly callsProcedure?: boolean;
  /** One of those procedures runs with its creator's rights. */
  readonly definer?: Definer;
  /** The engine has made it to test row rules, so it needs no privilege and no rule applies to it. */
  readonly testsRules?: boolean;
  readonly mode: "run" | "explain" | "profile";
  /** `TRY`: a refusal becomes a warning. */
  readonly tolerant?: boolean;
}

export interface Definer {
  readonly procedure: string;
  readonly creator: string;
  /** When the procedure was created, in milliseconds since the epoch. */
  readonly createdAt: number;
  /** All that the query does with the graph, it does in such procedures of this creator. */
  readonly standsAlone: boolean;
}

export interface ResultShape {
  readonly tableName?: string;
  /** The text calls a procedure and has no `RETURN`. If the procedure has no columns, there is no result after all. */
  readonly implied?: boolean;
  /** By column position. A column without an entry shows every property. */
  readonly displays?: readonly Display[];
}

/** Chained commands are applied one by one, and those before a failure stay. */
export interface Commands extends Located {
  readonly kind: "commands";
  readonly commands: readonly Command[];
  /** `TRY`: a refusal becomes a warning. */
  readonly tolerant?: boolean;
}

export type TransactionControl = Located & { readonly kind: "transaction" } & (
    | { readonly action: "start"; readonly readOnly: boolean }
    | { readonly action: "commit" | "rollback" }
    | { readonly action: "savepoint" | "rollbackTo"; readonly name: string }
    /** The time limit of the request's later transactions. */
    | { readonly action: "setTimeout"; readonly milliseconds: number }
  );
