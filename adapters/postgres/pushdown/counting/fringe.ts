/** Finds the hops of a pattern that nothing reads, and which therefore only multiply its rows. */
import type { Expression, LabelExpression } from "hopgate/adapter";
import { conditionOf, conditionStep, type Step } from "./steps.js";

export interface Split {
  readonly core: readonly Step[];
  /** Each is a hop with the tests of its labels, or an optional match. They can run after the core, in this order. */
  readonly fringe: readonly (readonly Step[])[];
}

/** `wanted` are the variables that are read after the steps. */
export function splitFringe(steps: readonly Step[], wanted: ReadonlySet<string>, mayAssume: boolean): Split {
  const labels = mayAssume ? requiredLabels(steps) : new Map<string, LabelExpression>();
  let core = steps;
  const fringe: Step[][] = [];
  for (const step of steps.toReversed()) {
    const { operator, defines } = step;
    const isBranch =
      operator.kind === "expand" ? !operator.into : operator.kind === "apply" && operator.mode === "optional";
    if (!isBranch || defines.some((variable) => wanted.has(variable))) continue;
    const readers = core.filter((other) => other !== step && defines.some((variable) => other.uses.has(variable)));
    const tests = readers.map((reader) => asLabelTest(reader, defines, labels));
    if (!tests.every((test) => test !== undefined)) continue;
    core = core.filter((other) => other !== step && !readers.includes(other));
    fringe.unshift([step, ...tests]);
  }
  return { core, fringe };
}

function requiredLabels(steps: readonly Step[]): Map<string, LabelExpression> {
  const labels = new Map<string, LabelExpression>();
  for (const test of steps.map(conditionOf)) {
    if (test?.kind === "hasLabel" && test.subject.kind === "variable") labels.set(test.subject.name, test.labels);
  }
  return labels;
}

/** The step as a condition on nothing but the labels of these variables, if it can be one. */
function asLabelTest(
  step: Step,
  own: readonly string[],
  labels: ReadonlyMap<string, LabelExpression>,
): Step | undefined {
  const condition = conditionOf(step);
  if (condition?.kind === "hasLabel") return condition.subject.kind === "variable" ? step : undefined;
  if (condition?.kind !== "operation" || condition.operator !== "notEqual") return undefined;
  const names = condition.operands.flatMap((operand) => (operand.kind === "variable" ? [operand.name] : []));
  const [first, second] = names.map((name) => labels.get(name));
  const name = names.find((each) => own.includes(each));
  if (name === undefined || first?.kind !== "label" || second?.kind !== "label" || first.name === second.name)
    return undefined;
  return conditionStep(
    assumedNever({
      kind: "hasLabel",
      subject: { kind: "variable", name },
      labels: { kind: "and", operands: [first, second] },
    }),
  );
}

/**
 * In an open graph, elements with different labels differ unless one has both. That is assumed not to happen, by a
 * condition that holds or else divides by zero.
 */
function assumedNever(condition: Expression): Expression {
  const [zero, one] = [0n, 1n].map((value): Expression => ({ kind: "literal", value })) as [Expression, Expression];
  const divisor: Expression = { kind: "case", branches: [{ condition, result: zero }], otherwise: one };
  const remainder: Expression = { kind: "operation", operator: "modulo", operands: [one, divisor] };
  return { kind: "operation", operator: "notEqual", operands: [remainder, one] };
}
