import type { Expression } from "../../model/algebra/expression.js";
import type { Binding, CallProcedure, Plan } from "../../model/algebra/plan.js";
import { HopgateError } from "../../model/errors/error.js";

/** What takes the place of one call. */
export interface Callee {
  /** The arguments that differ from row to row. They are all that `plan` sees of the row. */
  readonly inputs: readonly Binding[];
  readonly plan: Plan;
  /** What a call without `YIELD` gives, over the rows of `plan`. Empty for a procedure that only writes. */
  readonly columns: readonly Binding[];
  /** More that `YIELD` can name. */
  readonly extras?: readonly Binding[];
}

export function operandsFor(call: CallProcedure, names: readonly string[]): readonly Expression[] {
  if (call.operands.length === names.length) return call.operands;
  const wanted = names.length === 1 ? "1 argument" : `${names.length} arguments`;
  const message = `${call.name}(${names.join(", ")}) takes ${wanted}, but was given ${call.operands.length}.`;
  throw new HopgateError("INVALID_STATEMENT", message, call.at);
}
