import type { Plan } from "../algebra/plan.js";
import { operatorsOf } from "../algebra/walk.js";
import { HopgateError } from "../errors/error.js";
import { describeLimit, type Limits } from "./declarations.js";

/** It goes by the plan, so that a statement is refused alike on every adapter, and before any work is done. */
export function checkPathDepth(plan: Plan, limits: Limits): void {
  for (const operator of operatorsOf(plan)) {
    const depth = boundsOf(operator).find((bound) => bound > limits.maxPathDepth && bound < Infinity);
    if (depth === undefined) continue;
    const message = `A depth of ${depth} is past the limit of ${describeLimit(limits, "maxPathDepth")}.`;
    throw new HopgateError("LIMIT_EXCEEDED", message, "at" in operator ? operator.at : undefined);
  }
}

function boundsOf(plan: Plan): readonly number[] {
  const both = ({ min, max = 0 }: { readonly min: number; readonly max?: number }): number[] => [min, max];
  switch (plan.kind) {
    case "repeat":
    case "search":
      return both(plan);
    case "searchChain":
      return plan.stages.flatMap(both);
    case "reach":
      return plan.legs.flatMap(both);
    case "spread":
      return [plan.depth];
    default:
      return [];
  }
}
