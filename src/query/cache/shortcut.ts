import type { Plan } from "../../model/algebra/plan.js";
import type { Operator } from "../executor/operator.js";
import type { Columns, View } from "./arrays/view.js";

/** A way to run the top of a plan on the arrays. */
export interface Shortcut {
  /** What `EXPLAIN` calls it. */
  readonly method: string;
  /** The properties that it needs the arrays to have. */
  readonly columns: Columns;
  /** Any other way to run it takes longer than loading the graph does. */
  readonly isWorthALoad?: boolean;
  /** The parts of the plan whose rows it reads. It runs all above them itself. */
  readonly inputs: readonly Plan[];
  /** `otherwise` runs the same plan in the usual way. */
  on(view: View, otherwise: Operator): Operator;
}
