import type { Binding, Plan } from "../../model/algebra/plan.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Column } from "./bind/binder.js";
import { bind } from "./bind/plan.js";
import { Effort } from "./effort.js";
import type { PlanningContext } from "./patterns/partial-plan.js";
import { countByTerms } from "./rules/count-by-terms.js";
import { countEnds } from "./rules/count-ends.js";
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
import { Estimator } from "./statistics/estimator.js";
import type { Statistics } from "./statistics/statistics.js";

type Rule = (plan: Plan, context: PlanningContext) => Plan;

/** In order. No rule changes an answer. */
const RULES: readonly Rule[] = [
  implyIndexKeys,
  countRows,
  pushFilters,
  pushListTests,
  reachChainEnds,
  countByTerms,
  planMatches,
  narrowHops,
  pushSlices,
  prune,
  reachEnds,
  leaveOrigin,
  countEnds,
  mergeWalks,
];

/** A plan whose names are resolved, on one version of a graph's definition. It may be planned several times. */
export interface BoundQuery {
  readonly plan: Plan;
  /** Empty if the plan returns nothing. */
  readonly columns: readonly Column[];
  readonly warnings: readonly string[];
  fresh(name: string): string;
}

/** A plan that is ready to run, with any parameters. */
export interface PreparedPlan {
  readonly plan: Plan;
  readonly constants: readonly Binding[];
  readonly estimator: Estimator;
}

export function bindQuery(written: Plan, graph: GraphDefinition): BoundQuery {
  const { plan, columns = [], binder } = bind(written, graph);
  const variables = columns.map((column) => column.variable);
  const fresh = (name: string): string => binder.fresh(name);
  return { plan: { kind: "project", input: plan, variables }, columns, warnings: [...binder.warnings], fresh };
}

/** `checkpoint` is awaited between the rules. It lets other requests run, and throws to cancel. */
export async function preparePlan(
  { plan: bound, fresh }: BoundQuery,
  statistics: Statistics,
  checkpoint: () => Promise<void>,
): Promise<PreparedPlan> {
  const effort = new Effort();
  const context: PlanningContext = {
    graph: statistics.graph,
    statistics,
    estimator: new Estimator(statistics),
    effort,
    fresh,
  };
  let plan = bound;
  for (const rule of RULES) {
    effort.startRule();
    plan = rule(plan, context);
    await checkpoint();
  }
  // Hoisting hides constants that the estimates are better for, so they are made first.
  const estimator = new Estimator(statistics);
  estimator.of(plan);
  return { ...hoistConstants(plan, (old, step) => estimator.copy(old, step)), estimator };
}
