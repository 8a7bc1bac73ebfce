import { extended, isHidden, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan, Select, SortKey } from "../../../model/algebra/plan.js";
import { sameExpression } from "../../../model/algebra/sameness.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { HopgateError } from "../../../model/errors/error.js";
import { type Binder, type BoundPlan, type Column, categoryOf } from "./binder.js";
import { bindExpression } from "./expression.js";
import { Grouping, hasAggregate, impliedKeys, substituting } from "./grouping.js";
import { type Meaning, meaningOf, type Scope, variableMeaning, variablesIn, visibleNames, widen } from "./scope.js";

interface Item extends Meaning {
  readonly name: string;
}

/** Lowers `RETURN` or `WITH` to grouping, computing the items, removing duplicates, sorting and a `project`. */
export function bindSelect(binder: Binder, select: Select, input: BoundPlan, outer: Scope): BoundPlan {
  let items = bindItems(binder, select, input.scope, outer);
  const named = new Map(items.map(byName));
  const withItems = widen(input.scope, named);
  let keys = select.orderBy.map((key) => ({ ...key, value: bindExpression(binder, key.value, withItems, true) }));
  let { plan } = input;
  const outerVariables = variablesIn(outer);

  if (select.groupBy || [...items, ...keys].some(({ value }) => hasAggregate(value))) {
    const shown = select.groupsByItems ? items.filter(({ name }) => !isHidden(name)).map(({ value }) => value) : [];
    const groupKeys =
      select.groupBy?.map((key) => bindGroupKey(binder, key, named, input.scope)) ?? impliedKeys(shown, outerVariables);
    const grouping = new Grouping(binder, groupKeys, outerVariables);
    items = items.map((item) => ({ ...item, value: grouping.rewrite(item.value) }));
    if (select.groupBy) warnOfPathAggregates(binder, select, items, grouping);
    else if (groupKeys.length === 0) warnOfPlainItems(binder, items, grouping);
    keys = keys.map((key) => ({ ...key, value: grouping.rewrite(key.value) }));
    plan = grouping.over(plan);
  }

  const bindings: Binding[] = [];
  const columns = items.map(({ value, ...item }): Column => {
    const isOwnVariable = value.kind === "variable" && !outerVariables.has(value.name);
    const name = isOwnVariable ? value.name : binder.fresh(item.name);
    if (!isOwnVariable) bindings.push({ variable: name, value });
    return { ...item, ...variableMeaning(name, item.category), variable: name };
  });
  const variables = columns.map((column) => column.variable);
  plan = arrange(plan, bindings, keys, select.distinct ? variables : undefined);
  return { plan: { kind: "project", input: plan, variables }, scope: widen(outer, columns.map(byName)), columns };
}

function byName(item: Item): [string, Meaning] {
  return [item.name, item];
}

function bindItems(binder: Binder, select: Select, scope: Scope, outer: Scope): Item[] {
  const named = new Set(select.items.map((item) => item.variable));
  const kept = select.star ? visibleNames(scope).filter((name) => !named.has(name)) : [];
  const items = [...kept.map((name) => ({ variable: name, value: variable(name) })), ...select.items];
  if (select.star && items.length === 0) {
    throw new HopgateError("INVALID_STATEMENT", "There is no variable for * to stand for.", select.at);
  }
  const ambiguous = ambiguousNames(select.items);
  return items.map(({ variable: name, value }) => {
    const source = value.kind === "variable" ? scope.get(value.name) : undefined;
    const copyOf = source === outer.get(name) ? source : source?.copyOf;
    const [category, isAmbiguous] = [categoryOf(value, scope), ambiguous.has(name)];
    return { name, value: bindExpression(binder, value, scope, true), category, copyOf, isAmbiguous };
  });
}

/** A result may show two columns under one name, but nothing after it can tell which is meant. */
function ambiguousNames(items: readonly Binding[]): Set<string> {
  const last = new Map(items.map(({ variable: name, value }) => [name, value]));
  const differing = items.filter(({ variable: name, value }) => !sameExpression(value, last.get(name) ?? value));
  return new Set(differing.map((item) => item.variable));
}

function bindGroupKey(binder: Binder, key: Expression, items: Scope, scope: Scope): Expression {
  if (key.kind !== "variable" || !items.has(key.name)) return bindExpression(binder, key, scope);
  const { value } = meaningOf(items, key.name, key.at);
  if (!hasAggregate(value)) return value;
  if (scope.has(key.name)) return bindExpression(binder, key, scope);
  throw new HopgateError("INVALID_STATEMENT", `Cannot group by "${key.name}", which is an aggregate.`, key.at);
}

function warnOfPlainItems(binder: Binder, items: readonly Item[], grouping: Grouping): void {
  const plain = items.find(({ value }) => freeVariables(value).some((name) => grouping.carried.has(name)));
  if (!plain) return;
  binder.warnings.add(
    `${isHidden(plain.name) ? "A plain value" : `"${plain.name}"`} stands beside an aggregate with no GROUP BY, so there is one row, and it shows any one value. ` +
      "Add GROUP BY for a row for each value.",
  );
}

/** `sum(e.cost)` over a repeated `e` looks as if it added up the rows of a group, but reads the path of just one. */
function warnOfPathAggregates(binder: Binder, select: Select, items: readonly Item[], grouping: Grouping): void {
  const named = new Map(items.map(byName));
  for (const { variable: name, value: written } of select.items) {
    const value = named.get(name)?.value;
    if (written.kind !== "call" || value?.kind !== "subquery") continue;
    if (!freeVariables(value).some((used) => grouping.carried.has(used))) continue;
    binder.warnings.add(
      `"${name}" is computed along one path, and shows any one path of each group. ` +
        `Put it inside an aggregate over the rows, as in min(${written.name}(…)).`,
    );
  }
}

/** Computes as few items as it can before the sort, since a limit may drop most rows after it. */
function arrange(input: Plan, bindings: readonly Binding[], order: readonly SortKey[], distinctOn?: string[]): Plan {
  const substitute = substituting(order.length > 0 ? bindings : []);
  const keys = order.map((key) => ({ ...key, value: substitute(key.value) }));
  const sortedBy = new Set(keys.flatMap((key) => freeVariables(key.value)));
  const isEarly = (binding: Binding): boolean => distinctOn !== undefined || sortedBy.has(binding.variable);
  let plan = extended(input, bindings.filter(isEarly));
  if (distinctOn) plan = { kind: "distinct", input: plan, variables: [...new Set(distinctOn)] };
  if (keys.length > 0) plan = { kind: "sort", input: plan, keys };
  return extended(
    plan,
    bindings.filter((binding) => !isEarly(binding)),
  );
}
