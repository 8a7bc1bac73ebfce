import type { Plan, Slice } from "../../../model/algebra/plan.js";
import { rewriteOperators } from "../../../model/algebra/walk.js";

/** Skips and limits before items are computed. That also puts a limit next to its sort, which then keeps few rows. */
export function pushSlices(plan: Plan): Plan {
  return rewriteOperators(plan, (step) => (step.kind === "slice" ? push(step) : step));
}

function push(slice: Slice): Plan {
  const { input } = slice;
  if (input.kind !== "project" && input.kind !== "extend") return slice;
  return { ...input, input: push({ ...slice, input: input.input }) };
}
