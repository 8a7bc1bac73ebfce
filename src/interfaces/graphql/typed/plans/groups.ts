import { extended, property, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan, SortKey } from "../../../../model/algebra/plan.js";
import { HopgateError, required } from "../../../../model/errors/error.js";
import { pageSizeOf } from "../limits.js";
import { SORT_ORDERS, type SortOrder } from "./ordering.js";
import type { Listing, Subject } from "./patterns.js";
import { columnName, limited, type PlanBuilder } from "./plan-builder.js";
import { computedValue, firstOfAll, listRelated, ROW_COUNT } from "./related.js";

export interface Grouping {
  /** Field names. */
  readonly by: readonly string[];
  readonly orderBy?: { readonly count?: SortOrder | null } | null;
  readonly first?: number | null;
}

/** A row for each group, with its keys and then its measures, in order of the keys. */
export function groupsPlan(
  { plan, subject }: Listing,
  grouping: Grouping,
  measures: readonly Expression[],
  draft: PlanBuilder,
): Plan {
  if (grouping.by.length === 0) throw new HopgateError("INVALID_VALUE", '"by" must name a field to group by.');
  const bindings = grouping.by.map((field) => ({ variable: draft.fresh("key"), value: keyOf(field, subject, draft) }));
  const keys = bindings.map((binding) => variable(binding.variable));
  const byCount = grouping.orderBy?.count;
  const orderBy: SortKey[] = [
    ...(byCount ? [{ value: ROW_COUNT, ...SORT_ORDERS[byCount] }] : []),
    ...keys.map((value) => ({ value, ...SORT_ORDERS.ASC })),
  ];
  const items = [...keys, ...measures].map((value, position) => ({ variable: columnName(position), value }));
  const input = extended(plan, bindings);
  const groups: Plan = { kind: "select", input, star: false, distinct: false, items, groupBy: keys, orderBy };
  return limited(groups, pageSizeOf(grouping));
}

function keyOf(field: string, { model, variable: element }: Subject, draft: PlanBuilder): Expression {
  draft.countCondition();
  const declared = model.properties.get(field);
  if (declared) return property(variable(element), declared.name);
  const computed = model.computed.get(field);
  if (computed) return computedValue(computed, element, draft);
  const { plan, subject } = listRelated(required(model.relations.get(field), "field to group by"), element, draft);
  return firstOfAll(plan, variable(subject.variable));
}
