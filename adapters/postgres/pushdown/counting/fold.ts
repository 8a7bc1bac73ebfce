/**
 * Counts without listing. Where rows differ only in nodes that nothing reads any more, they are merged into one row
 * with a weight, so that each later hop is crossed once for a node, and not once for every way to it.
 */
import { type Aggregate, type AggregateCall, type Expression, outputsOf, type Plan } from "hopgate/adapter";
import type { Context } from "../context.js";
import { splitFringe } from "./fringe.js";
import { conditionOf, lastSteps, type Step, usesOf } from "./steps.js";

/** Finding the fringe takes quadratic time, and Postgres could not plan a much longer pattern anyway. */
const MAX_STEPS = 200;
const ZERO: Expression = { kind: "literal", value: 0n };

/** The groupings made here, which need no second look. */
const merges = new WeakSet<Plan>();

/** A plan with the same rows, or undefined if there is nothing to merge. */
export function foldCounts(plan: Aggregate, { assumptions, graph }: Context): Plan | undefined {
  if (merges.has(plan) || !plan.aggregates.every(({ value }) => isCount(value) || ignoresWeights(value)))
    return undefined;
  const { base, steps } = lastSteps(plan.input);
  if (steps.length > MAX_STEPS || isSorted(base)) return undefined;
  const wanted = usesOf(plan);
  const { core, fringe } = splitFringe(steps, wanted, assumptions.areAllowed);
  const ordered = [...core, ...fringe.flat()];
  const rows = new WeightedRows(base, new Set(steps.flatMap(nodesOf)));
  for (const [position, step] of ordered.entries()) {
    const later = ordered.slice(position);
    const live = rows.variables.filter((name) => wanted.has(name) || later.some(({ uses }) => uses.has(name)));
    const mayMerge =
      position < core.length ? isCut(live, core.slice(position)) : fringe.some(([first]) => first === step);
    if (mayMerge) rows.mergeBy(live);
    rows.add(step);
  }
  // Reading a key out of JSON takes much longer than merging a row.
  const hasSlowKeys = graph.open && plan.keys.some(({ value }) => value.kind !== "variable");
  if (hasSlowKeys && steps.filter(({ operator }) => operator.kind === "expand").length > 1)
    rows.mergeBy(rows.variables.filter((name) => wanted.has(name)));
  return rows.weight && weighted(plan, rows.plan, rows.weight);
}

/** SQL does not group sorted rows, since it would lose their order. */
function isSorted(plan: Plan): boolean {
  return plan.kind === "sort" || (plan.kind !== "aggregate" && "input" in plan && isSorted(plan.input));
}

function isCount({ name, distinct }: AggregateCall): boolean {
  return name === "count" && !distinct;
}

function ignoresWeights({ name, distinct }: AggregateCall): boolean {
  return distinct || name === "min" || name === "max";
}

/**
 * Whether the pattern falls in two at one node. Merging there has Postgres find all of the first part, so the second
 * must have no condition from which it might better start.
 */
function isCut(live: readonly string[], later: readonly Step[]): boolean {
  const isSelective = (step: Step): boolean =>
    step.uses.size === 1 && (conditionOf(step)?.kind ?? "hasLabel") !== "hasLabel";
  return live.length === 1 && later[0]?.operator.kind === "expand" && !later.some(isSelective);
}

/** The variables that a step shows to be nodes. */
function nodesOf({ operator }: Step): string[] {
  if (operator.kind === "expand") return [operator.from, operator.hop.node];
  const isEnd = (value: Expression): boolean =>
    value.kind === "operation" && (value.operator === "source" || value.operator === "destination");
  return operator.kind === "extend"
    ? operator.bindings.filter(({ value }) => isEnd(value)).map(({ variable }) => variable)
    : [];
}

const variableNamed = (name: string): Expression => ({ kind: "variable", name });

function call(name: string, operands: readonly Expression[]): AggregateCall {
  return { kind: "aggregate", name, operands, distinct: false };
}

class WeightedRows {
  variables: string[];
  /** How many rows each stands for. Without it, one. */
  weight: Expression | undefined;

  constructor(
    public plan: Plan,
    private readonly nodes: ReadonlySet<string>,
  ) {
    this.variables = outputsOf(plan);
  }

  add({ operator, defines }: Step): void {
    this.plan = { ...operator, input: this.plan };
    this.variables.push(...defines);
  }

  /** Does nothing unless that drops a node, and keeps nothing but nodes. */
  mergeBy(live: readonly string[]): void {
    const dropped = this.variables.find((name) => this.nodes.has(name) && !live.includes(name));
    if (dropped === undefined || live.length === 0 || !live.every((name) => this.nodes.has(name))) return;
    const variable = `~ways to ${dropped}`;
    const keys = live.map((name) => ({ variable: name, value: variableNamed(name) }));
    const value = this.weight ? call("sum", [this.weight]) : call("count", []);
    this.plan = { kind: "aggregate", input: this.plan, keys, aggregates: [{ variable, value }], carried: [] };
    merges.add(this.plan);
    this.variables = [...live];
    this.weight = variableNamed(variable);
  }
}

/** Each count becomes a sum of weights. */
function weighted(plan: Aggregate, input: Plan, weight: Expression): Plan {
  const weightOf = (operand: Expression | undefined): Expression => {
    if (!operand) return weight;
    const condition: Expression = { kind: "operation", operator: "isNull", operands: [operand] };
    return { kind: "case", branches: [{ condition, result: ZERO }], otherwise: weight };
  };
  const aggregates = plan.aggregates.map(({ variable, value }) => ({
    variable,
    value: isCount(value) ? call("sum", [weightOf(value.operands[0])]) : value,
  }));
  const totals: Plan = { ...plan, input, aggregates };
  merges.add(totals);
  const bindings = plan.aggregates
    .filter(({ value }) => isCount(value))
    .map(({ variable }) => {
      const value: Expression = { kind: "call", name: "coalesce", operands: [variableNamed(variable), ZERO] };
      return { variable, value };
    });
  return { kind: "extend", input: totals, bindings };
}
