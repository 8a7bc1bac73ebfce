import { conjuncts, type Expression, outputsOf, type Plan, variableUses } from "hopgate/adapter";

const START: Plan = { kind: "start" };

/** An operator that handles rows one by one, apart from its input. A filter has one condition. */
export interface Step {
  readonly operator: Extract<Plan, { kind: "expand" | "filter" | "extend" | "apply" }>;
  readonly uses: ReadonlySet<string>;
  readonly defines: readonly string[];
}

/** The variables that an operator names, its subqueries included and its input left out. */
export function usesOf(operator: Extract<Plan, { input: Plan }>): Set<string> {
  return new Set(variableUses({ ...operator, input: START }));
}

function stepOf(operator: Step["operator"]): Step {
  return { operator, uses: usesOf(operator), defines: outputsOf({ ...operator, input: START }) };
}

export function conditionStep(condition: Expression): Step {
  return stepOf({ kind: "filter", input: START, condition });
}

export function conditionOf({ operator }: Step): Expression | undefined {
  return operator.kind === "filter" ? operator.condition : undefined;
}

/** The steps with which a plan ends, first to last, and what comes before them. */
export function lastSteps(plan: Plan): { readonly base: Plan; readonly steps: Step[] } {
  const groups: Step[][] = [];
  let base = plan;
  for (
    ;
    base.kind === "expand" || base.kind === "filter" || base.kind === "extend" || base.kind === "apply";
    base = base.input
  )
    groups.push(base.kind === "filter" ? conjuncts(base.condition).map(conditionStep) : [stepOf(base)]);
  return { base, steps: groups.reverse().flat() };
}
