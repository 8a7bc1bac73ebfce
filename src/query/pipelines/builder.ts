import type { Expression } from "../../model/algebra/expression.js";
import type { Plan } from "../../model/algebra/plan.js";
import type { Way } from "../../storage/snapshot/adjacencies.js";
import type { Lists } from "../../storage/snapshot/adjacency.js";
import type { Snapshot } from "../../storage/snapshot/snapshot.js";
import type { Bound, Code } from "./code.js";
import type { Operand, Row } from "./operand.js";
import type { Run } from "./runtime/run.js";

/** Writes what is done with each row. It is called once, since it writes source and does not run it. */
export type Consume = (row: Row) => void;

/** What a step is compiled for. */
export interface Request {
  /** The variables of the plan around it. */
  readonly outer: Row;
  /** Those of its variables that are read afterwards. */
  readonly read: ReadonlySet<string>;
  /** Only so many of its first rows are wanted. */
  readonly wanted?: (run: Run) => number;
}

/** What the steps and the expressions of one pipeline are compiled with. */
export interface Builder {
  readonly code: Code;
  /** Only its layout may be relied on. A run brings its own version. */
  readonly snapshot: Snapshot;
  /** The result of what is being written is kept, so its parts need not be. */
  readonly isRemembering: boolean;
  /** A limit may stop the rows of what is being written. */
  readonly mayStopEarly: boolean;
  /** Whether the rows of a part come from the row operators. */
  isSource(plan: Plan): boolean;
  /** Writes the loops of a plan, with `consume` innermost. */
  produce(plan: Plan, request: Request, consume: Consume): void;
  /** Writes the statements that compute an expression. */
  value(expression: Expression, row: Row): Operand;
  /** What `describe` says of this run. The pipeline is used only for runs of which it says the same. */
  assume<T extends string | number | boolean | undefined>(describe: (run: Run) => T, isAlwaysSo?: boolean): T;
  lists(way: Way): Bound<Lists>;
  /** Work that a run must wait for before its arguments are made. It gives undefined if there is none to do. */
  prepare(work: (run: Run) => Promise<unknown> | undefined): void;
  /** Counts a row of an operator, for `PROFILE`. */
  tally(plan: Plan, row: Row): void;
  /** The same, writing to another function. */
  within(code: Code, isRemembering?: boolean): Builder;
}
