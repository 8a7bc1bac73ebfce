import type { Binding, Plan } from "../../model/algebra/plan.js";
import type { Column } from "./bind/binder.js";
import { bind } from "./bind/plan.js";
import type { PlanningContext } from "./patterns/partial-plan.js";
import { countRows } from "./rules/count-rows.js";
import { hoistConstants } from "./rules/hoist-constants.js";
import { implyIndexKeys } from "./rules/imply-index-keys.js";
import { leaveOrigin } from "./rules/leave-origin.js";
import { mergeWalks } from "./rules/merge-walks.js";
import { narrowHops } from "./rules/narrow-hops.js";
import { planMatches } from "./rules/plan-matches.js";
import { prune } from "./rules/prune.js";
import { pushFilters } from "./rules/push-filters.js";
import { pushListTests } from "./rules/push-list-tests.js";
import { pushSlices } from "./rules/push-slices.js";
import { reachChainEnds } from "./rules/reach-chain-ends.js";
import { reachEnds } from "./rules/reach-ends.js";
import type { Statistics } from "./statistics.js";

type Rule = (plan: Plan, context: PlanningContext) => Plan;

/** In order. No rule changes an answer. */
const RULES: readonly Rule[] = [
  implyIndexKeys,
  countRows,
  pushFilters,
  pushListTests,
  reachChainEnds,
  planMatches,
  narrowHops,
  pushSlices,
  prune,
  reachEnds,
  leaveOrigin,
  mergeWalks,
];

/** A plan that is ready to run, with any parameters, on one version of a graph's definition. */
export interface PreparedPlan {
  readonly plan: Plan;
  readonly constants: readonly Binding[];
  /** Empty if the plan returns nothing. */
  readonly columns: readonly Column[];
  readonly warnings: readonly string[];
}

export function preparePlan(written: Plan, statistics: Statistics): PreparedPlan {
  const { graph } = statistics;
  const { plan, columns = [], binder } = bind(written, graph);
  const context: PlanningContext = { graph, statistics, fresh: (name) => binder.fresh(name) };
  const variables = columns.map((column) => column.variable);
  const optimised = RULES.reduce<Plan>((step, rule) => rule(step, context), {
    kind: "project",
    input: plan,
    variables,
  });
  return { ...hoistConstants(optimised), columns, warnings: [...binder.warnings] };
}
