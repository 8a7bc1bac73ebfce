import { ParserRuleContext } from "antlr4ng";
import { filtered, returning, variable } from "../../../model/algebra/build.js";
import { mapOperands } from "../../../model/algebra/children.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan, Select, SortKey } from "../../../model/algebra/plan.js";
import { findFunction } from "../../../model/functions/registry.js";
import * as Gql from "../generated/GqlParser.js";
import { checkedKey } from "../keys.js";
import { errorAt, positionOf, sourceText } from "../source.js";
import { isTableCall } from "./calls.js";
import { expressionOf, expressionsOf, operandOf } from "./expressions.js";
import { declare, optionalName, refuseVariableAsAll, variableName } from "./identifiers.js";
import type { Translated, Translation } from "./translation.js";

/** What `RETURN`, `WITH` and `SELECT` have in common. */
export function selectionOf(
  input: Plan,
  syntax: Gql.SelectionContext | Gql.SelectContext,
  page: Gql.PageContext | null,
  translation: Translation,
): Translated {
  const [items, arrangement] = [syntax.items(), syntax.arrangement()];
  const star = items.STAR() !== null;
  const groupBy = arrangement.groupBy();
  const having = arrangement.expression();
  if (star && groupBy) throw errorAt("INVALID_STATEMENT", "GROUP BY cannot follow *: name the items.", groupBy);
  if (star && having) throw errorAt("INVALID_STATEMENT", "HAVING cannot follow *: name the items.", having);
  refuseVariableAsAll(items.ALL(), items.item(0), translation);
  const table = tableOf(items);
  const orderBy = arrangement.orderBy();
  const select: Select = {
    kind: "select",
    input,
    star,
    items: (table ?? items).item().map((item) => bindingOf(item, translation)),
    groupBy: groupBy ? expressionsOf(groupBy.expressions(), translation).map(checkedKey) : undefined,
    groupsByItems: true,
    distinct: items.DISTINCT() !== null || Boolean(table?.DISTINCT()),
    orderBy: orderBy ? sortKeysOf(orderBy, translation) : [],
    at: positionOf(items),
  };
  const plan = having ? withHaving(select, expressionOf(having, translation), translation) : select;
  const tableName = table && optionalName(items.item(0)?.name());
  return { plan: page ? pageOf(plan, page, translation) : plan, returns: true, tableName };
}

/** The condition and the sort keys are computed as hidden items, and a second selection drops them. */
function withHaving(select: Select, condition: Expression, translation: Translation): Select {
  const aliases = new Map(select.items.map((item) => [item.variable, item.value]));
  const hidden: Binding[] = [];
  const computed = (expression: Expression): Expression => {
    const name = translation.hidden.next("having");
    hidden.push({ variable: name, value: withoutAliases(expression, aliases) });
    return variable(name, expression.at);
  };
  const test = computed(condition);
  const orderBy = select.orderBy.map((key) => ({ ...key, value: computed(key.value) }));
  const groups: Select = { ...select, items: [...select.items, ...hidden], distinct: false, orderBy: [] };
  const items = select.items.map((item) => ({ variable: item.variable, value: variable(item.variable) }));
  return { ...returning(filtered(groups, [test]), items), distinct: select.distinct, orderBy, at: select.at };
}

/** Inside an aggregate a name means the variable, as in `sum(x) AS x … HAVING max(x) > 1`. */
function withoutAliases(expression: Expression, aliases: ReadonlyMap<string, Expression>): Expression {
  if (expression.kind === "variable") return aliases.get(expression.name) ?? expression;
  if (expression.kind === "call" && findFunction(expression.name)?.kind === "aggregate") return expression;
  return mapOperands(expression, (operand) => withoutAliases(operand, aliases));
}

/** The call of `table()` that is the whole selection, if there is one. */
function tableOf(syntax: Gql.ItemsContext): Gql.FunctionCallContext | undefined {
  if (syntax.STAR() || syntax.item().length !== 1) return undefined;
  let node: unknown = syntax.item(0)?.expression();
  while (node instanceof ParserRuleContext && node.children.length === 1) node = node.children[0];
  return node instanceof Gql.FunctionCallContext && isTableCall(node) && node.item(0) ? node : undefined;
}

function bindingOf(syntax: Gql.ItemContext, translation: Translation): Binding {
  const value = expressionOf(syntax.expression(), translation);
  const alias = syntax.name();
  if (alias) return { variable: declare(alias, translation), value };
  if (value.kind === "variable") return { variable: value.name, value };
  // The text of a full-text condition starts like a hidden name, so it is put in parentheses.
  const text = sourceText(syntax);
  return { variable: text.startsWith("~") ? `(${text})` : text, value };
}

/** Null sorts as the largest value unless the text says otherwise. */
export function sortKeysOf(syntax: Gql.OrderByContext, translation: Translation): SortKey[] {
  return syntax.sortKey().map((key) => {
    const descending = key.DESC() !== null;
    const nullsFirst = key.NULLS() ? key.FIRST() !== null : descending;
    return { value: checkedKey(expressionOf(key.expression(), translation)), descending, nullsFirst };
  });
}

export function pageOf(input: Plan, syntax: Gql.PageContext, translation: Translation): Plan {
  const skip = syntax._skip && operandOf(syntax._skip, translation);
  const limit = syntax._limit && operandOf(syntax._limit, translation);
  return { kind: "slice", input, skip, limit, at: positionOf(syntax) };
}

/** `NEXT YIELD`: keeps these columns, under their aliases. */
export function yieldedOf(input: Plan, syntax: Gql.YieldClauseContext, translation: Translation): Plan {
  const items = syntax.yieldItem().map((item) => ({
    variable: declare(item.variable() ?? item.name(), translation),
    value: variable(variableName(item.name()), positionOf(item)),
  }));
  return { ...returning(input, items), at: positionOf(syntax) };
}
