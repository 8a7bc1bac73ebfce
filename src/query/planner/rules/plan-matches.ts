import { conjuncts, operation, variable } from "../../../model/algebra/build.js";
import { mapInputs } from "../../../model/algebra/children.js";
import type { Filter, Match, Plan } from "../../../model/algebra/plan.js";
import { outerVariables, outputsOf } from "../../../model/algebra/variables.js";
import { mapSubqueries } from "../../../model/algebra/walk.js";
import { orderPatterns } from "../patterns/order.js";
import { PartialPlan, type PlanningContext } from "../patterns/partial-plan.js";
import { addMatch, emptyPatternGraph, isOneSearch } from "../patterns/pattern-graph.js";
import { isVolatile } from "../purity.js";

/** Replaces each run of matches and filters with scans and traversals, ordered as one pattern. */
export function planMatches(plan: Plan, context: PlanningContext, nested = false): Plan {
  const inNested = (subplan: Plan): Plan => planMatches(subplan, context, true);
  const run = runEndingAt(plan);
  const [first] = run;
  if (!first) {
    const body = plan.kind === "apply" ? plan.body : undefined;
    const below = (input: Plan): Plan => planMatches(input, context, nested || input === body);
    return mapSubqueries(mapInputs(plan, below), inNested);
  }
  const patterns = emptyPatternGraph();
  for (const written of run) {
    const step = mapSubqueries(written, inNested) as Match | Filter;
    if (step.kind === "filter") patterns.conditions.push(...conjuncts(step.condition));
    else addMatch(patterns, step, context);
  }
  const input = planMatches(first.input, context, nested);
  const bound = new Set([...outerVariables(plan), ...outputsOf(input)]);
  // A traversal drops a row whose node is null, but a node that stands alone has none.
  for (const name of patterns.nodes) {
    if (!bound.has(name) || patterns.links.some(({ from, to }) => from === name || to === name)) continue;
    patterns.conditions.push(operation("not", [operation("isNull", [variable(name)])]));
  }
  return orderPatterns(new PartialPlan(context, patterns, input, bound, nested));
}

/** The matches and filters that end at `plan` and may be reordered, in order. It starts with a match, or is empty. */
function runEndingAt(plan: Plan): (Match | Filter)[] {
  const run: (Match | Filter)[] = [];
  for (let step = plan; step.kind === "match" || step.kind === "filter"; step = step.input) {
    if (run.some(({ kind }) => kind === "match") && isBarrier(step)) break;
    run.unshift(step);
  }
  const start = run.findIndex(({ kind }) => kind === "match");
  return start < 0 ? [] : run.slice(start);
}

/** Whether it would answer differently if a later match bound its variables, or multiplied its rows, first. */
function isBarrier(step: Match | Filter): boolean {
  const condition = step.kind === "filter" ? step.condition : step.where;
  if (condition && isVolatile(condition)) return true;
  return step.kind === "match" && step.paths.some((path) => path.selector && !isOneSearch(path));
}
