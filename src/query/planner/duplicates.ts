/** Tells which parts of a plan need only give each row once. */
import { expressionsOf, mapInputs } from "../../model/algebra/children.js";
import type { AggregateCall } from "../../model/algebra/expression.js";
import type { Plan } from "../../model/algebra/plan.js";
import { isWrite, mapSubqueries, writes } from "../../model/algebra/walk.js";
import { findFunction } from "../../model/functions/registry.js";
import { isVolatile } from "./purity.js";

/** Rewrites, from the bottom up, each operator for which it does not matter how many times it gives the same row. */
export function rewriteWhereDistinct(plan: Plan, rewrite: (step: Plan) => Plan, duplicatesMatter = true): Plan {
  const below = needsDuplicates(plan, duplicatesMatter);
  const step = mapSubqueries(
    mapInputs(plan, (input) => rewriteWhereDistinct(input, rewrite, below)),
    (subquery, mode) => rewriteWhereDistinct(subquery, rewrite, mode === "value"),
  );
  return duplicatesMatter ? step : rewrite(step);
}

/** Whether a variable is read outside some part of a plan, given the uses in that part and in the whole. */
export function isUsedBeyond(name: string, inPart: readonly string[], inWhole: readonly string[]): boolean {
  const countIn = (uses: readonly string[]): number => uses.filter((used) => used === name).length;
  return countIn(inWhole) > countIn(inPart);
}

/** Whether it matters to an operator how many times its inputs give the same row. */
export function needsDuplicates(plan: Plan, mattersAbove: boolean): boolean {
  if (isWrite(plan) || expressionsOf(plan).some(isVolatile)) return true;
  switch (plan.kind) {
    case "aggregate":
      return !plan.aggregates.every(({ value }) => ignoresDuplicates(value));
    case "distinct":
      return false;
    case "setOperation":
      if (plan.operator === "otherwise" || (plan.operator === "union" && plan.all)) return mattersAbove;
      return plan.all;
    case "apply":
      return mattersAbove || writes(plan.body);
    case "slice":
    case "selectPaths":
    case "callAlgorithm":
      return true;
    default:
      return mattersAbove;
  }
}

function ignoresDuplicates({ name, distinct }: AggregateCall): boolean {
  const declaration = findFunction(name);
  return distinct || (declaration?.kind === "aggregate" && declaration.ignoresDuplicates === true);
}
