import { Temporal } from "temporal-polyfill";
import { extended, START } from "../../model/algebra/build.js";
import { expressionsOf } from "../../model/algebra/children.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { HopgateError, required } from "../../model/errors/error.js";
import type { Budget } from "../../model/limits/budget.js";
import type { Value } from "../../model/values/value.js";
import { compileExpression } from "../../query/executor/expressions/evaluate.js";
import { bind } from "../../query/planner/bind/plan.js";

/** The value of an expression that uses parameters and functions, but reads no graph. */
export function evaluateConstant(
  expression: Expression,
  graph: GraphDefinition,
  parameters: ReadonlyMap<string, Value>,
  budget: Budget,
): Value {
  const { plan } = bind(extended(START, [{ variable: "value", value: expression }]), graph);
  const locals: string[] = [];
  const evaluate = compileExpression(required(expressionsOf(plan)[0], "expression"), (source) => {
    if (typeof source !== "string") throw new HopgateError("UNSUPPORTED", "A subquery cannot stand here.", source.at);
    return locals.includes(source) ? locals.indexOf(source) : locals.push(source) - 1;
  });
  budget.pace.startExpression();
  return evaluate([], { graph, parameters, budget, now: Temporal.Now.instant() });
}
