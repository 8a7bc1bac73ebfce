import { conjuncts, filtered, operation, START, variable } from "../../../model/algebra/build.js";
import { mapInputs } from "../../../model/algebra/children.js";
import type { Filter, Match, Plan } from "../../../model/algebra/plan.js";
import { renameVariables } from "../../../model/algebra/rename.js";
import { freeVariables, outerVariables, outputsOf, usedBy, variableUses } from "../../../model/algebra/variables.js";
import { mapSubqueries, pipelineOf, subplansOf, writes } from "../../../model/algebra/walk.js";
import { needsDuplicates } from "../duplicates.js";
import { withoutSureDifferences } from "../patterns/loops.js";
import { orderPatterns } from "../patterns/order.js";
import { PartialPlan, type PlanningContext, type Use } from "../patterns/partial-plan.js";
import { addMatch, emptyPatternGraph, isOneSearch, type PatternGraph } from "../patterns/pattern-graph.js";
import { isVolatile } from "../purity.js";

type Position = Omit<Use, "isRead">;

/** Starting elsewhere than at the earlier rows must save this much, since estimates are rough. */
const CLEARLY_CHEAPER = 2;

/** Replaces each run of matches and filters with scans and traversals, ordered as one pattern. */
export function planMatches(root: Plan, context: PlanningContext): Plan {
  const uses = countEach(variableUses(root));

  const inSubquery = (subquery: Plan, mode: "exists" | "value"): Plan =>
    visit(subquery, { isNested: true, rows: mode === "exists" ? "distinct" : "first" });

  function visit(plan: Plan, position: Position): Plan {
    const run = runEndingAt(plan);
    const [first] = run;
    if (!first) {
      const rows = rowsBelow(plan, position.rows);
      const body = plan.kind === "apply" ? plan.body : undefined;
      const below = (input: Plan): Plan => visit(input, { isNested: position.isNested || input === body, rows });
      return mapSubqueries(mapInputs(plan, below), inSubquery);
    }
    const steps = run.map((written) => mapSubqueries(written, inSubquery) as Match | Filter);
    const own = countEach(run.flatMap((step) => [...usedBy(step), ...subplansOf(step).slice(1).flatMap(variableUses)]));
    const isStable = run.every((step) => !needsDuplicates(step, false));
    const rows = isStable ? position.rows : "first";
    const use = { ...position, rows, isRead: (name: string) => (uses.get(name) ?? 0) > (own.get(name) ?? 0) };
    const input = visit(first.input, { ...position, rows });
    const bound = new Set([...outerVariables(plan), ...outputsOf(input)]);
    const onward = orderPatterns(new PartialPlan(context, patternsOf(steps, bound, context), input, bound, use));
    const joined = position.isNested ? undefined : joinedLate(steps, input, use, context);
    const { estimator } = context;
    return joined && CLEARLY_CHEAPER * estimator.of(joined).work < estimator.of(onward).work ? joined : onward;
  }

  return visit(root, { isNested: false, rows: "all" });
}

function countEach(names: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return counts;
}

function rowsBelow(plan: Plan, above: Use["rows"]): Use["rows"] {
  if (!needsDuplicates(plan, above !== "distinct")) return "distinct";
  if (plan.kind === "slice") return "first";
  return above === "first" && plan.kind !== "aggregate" && plan.kind !== "sort" ? "first" : "all";
}

function patternsOf(
  run: readonly (Match | Filter)[],
  bound: ReadonlySet<string>,
  context: PlanningContext,
): PatternGraph {
  const patterns = emptyPatternGraph();
  for (const step of run) {
    if (step.kind === "filter") patterns.conditions.push(...conjuncts(step.condition));
    else addMatch(patterns, step, context);
  }
  // A traversal drops a row whose node is null, but a node that stands alone has none.
  for (const name of patterns.nodes) {
    if (!bound.has(name) || patterns.links.some(({ from, to }) => from === name || to === name)) continue;
    patterns.conditions.push(operation("not", [operation("isNull", [variable(name)])]));
  }
  return { ...patterns, conditions: withoutSureDifferences(patterns.conditions, patterns.links, context.statistics) };
}

/**
 * The same rows, found from the pattern's own best start and then joined with the earlier ones. That is sound if the
 * two share just one node, and the earlier rows have no order that must last.
 */
function joinedLate(
  run: readonly (Match | Filter)[],
  input: Plan,
  use: Use,
  context: PlanningContext,
): Plan | undefined {
  if (context.statistics.source !== "snapshot" || use.rows === "first" || writes(input)) return undefined;
  if (pipelineOf(input).some(({ kind }) => kind === "sort" || kind === "unwind" || kind === "reach")) return undefined;
  const earlier = new Set(outputsOf(input));
  const patterns = patternsOf(run, earlier, context);
  const [shared, ...others] = [...patterns.nodes].filter((name) => earlier.has(name));
  if (shared === undefined || others.length > 0 || !context.estimator.groupsOf(shared)) return undefined;
  if (
    patterns.links.length === 0 ||
    patterns.links.some(({ kind }) => kind !== "edge") ||
    patterns.conditions.some(isVolatile)
  )
    return undefined;

  const twin = context.fresh(shared);
  const rename = (name: string): string => (name === shared ? twin : name);
  const late = patterns.conditions.filter((each) =>
    freeVariables(each).some((name) => name !== shared && earlier.has(name)),
  );
  const free: PatternGraph = {
    nodes: new Set([...patterns.nodes].map(rename)),
    links: patterns.links.map((link) => ({ ...link, from: rename(link.from), to: rename(link.to) })),
    conditions: patterns.conditions.filter((each) => !late.includes(each)).map((each) => renameVariables(each, rename)),
    paths: patterns.paths.map((path) => ({ ...path, value: renameVariables(path.value, rename) })),
  };
  const kept = new Set([twin, ...late.flatMap(freeVariables)]);
  const plan = orderPatterns(
    new PartialPlan(context, free, START, [], { ...use, isRead: (name) => kept.has(name) || use.isRead(name) }),
  );
  return filtered(
    { kind: "join", input: plan, other: input, keys: [{ left: variable(twin), right: variable(shared) }] },
    late,
  );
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
