import { CLAIMS, literal, returning, START, variable } from "../../../model/algebra/build.js";
import { mapOperands } from "../../../model/algebra/children.js";
import type { Expression, FunctionCall, PropertyAccess, Subquery } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { freeVariables, outerVariables } from "../../../model/algebra/variables.js";
import { partsOf, pipelineOf, subqueryPlansOf, writes } from "../../../model/algebra/walk.js";
import { schemasOf } from "../../../model/catalog/lookup.js";
import { HopgateError } from "../../../model/errors/error.js";
import { didYouMean, unknownName } from "../../../model/errors/unknown-name.js";
import type { Signature } from "../../../model/functions/declaration.js";
import { findFunction, functionNames } from "../../../model/functions/registry.js";
import { type Binder, categoryOf } from "./binder.js";
import { withExactDigits } from "./exact-digits.js";
import { checkLabels } from "./labels.js";
import { meaningOf, type Scope } from "./scope.js";
import { bindScore, bindTextSearch } from "./text-search.js";

/** Resolves the names in an expression. Only the items and sort keys of a result may hold aggregates. */
export function bindExpression(binder: Binder, expression: Expression, scope: Scope, aggregates = false): Expression {
  const bind = (operand: Expression): Expression => bindExpression(binder, operand, scope, aggregates);
  switch (expression.kind) {
    case "variable":
      if (expression.orNull && !scope.has(expression.name)) return literal(null);
      return { ...meaningOf(scope, expression.name, expression.at).value, at: expression.at };
    case "property":
      checkProperty(binder, expression, scope);
      return mapOperands(expression, bind);
    case "hasLabel":
      checkLabels(expression.labels, categoryOf(expression.subject, scope), binder.graph);
      return mapOperands(expression, bind);
    case "call":
    case "aggregate":
      return bindCall(binder, { ...expression, kind: "call" }, scope, aggregates);
    case "textSearch":
      return bindTextSearch(binder, expression, scope, bind);
    case "subquery":
      return bindSubquery(binder, expression, scope);
    case "iterate": {
      const [[name], body] = bindBody(binder, [expression.variable], expression.body, scope, aggregates);
      return { ...expression, variable: name, list: bind(expression.list), body };
    }
    case "let": {
      const [[name], body] = bindBody(binder, [expression.variable], expression.body, scope, aggregates);
      return { ...expression, variable: name, value: bind(expression.value), body };
    }
    case "reduce": {
      const locals = [expression.accumulator, expression.variable] as const;
      const [[accumulator, name], body] = bindBody(binder, locals, expression.body, scope, aggregates);
      const initial = bind(expression.initial);
      return { ...expression, accumulator, variable: name, initial, list: bind(expression.list), body };
    }
    default:
      return mapOperands(withExactDigits(expression, binder.graph), bind);
  }
}

export function bindOptional(binder: Binder, expression: Expression | undefined, scope: Scope): Expression | undefined {
  return expression && bindExpression(binder, expression, scope);
}

function bindBody<const Names extends readonly string[]>(
  binder: Binder,
  locals: Names,
  body: Expression,
  scope: Scope,
  aggregates: boolean,
): [{ [Index in keyof Names]: string }, Expression] {
  binder.carry(scope);
  const inner = new Map(scope);
  const names = locals.map((name) => binder.define(inner, name, "unknown"));
  const bound = bindExpression(binder, body, inner, aggregates);
  const isLocal = (name: string): boolean => names.includes(name);
  const aggregate = partsOf(bound).find((part) => part.kind === "aggregate" && freeVariables(part).some(isLocal));
  if (aggregate) {
    const message = `An aggregate cannot use "${locals.at(-1)}", which is local to an expression.`;
    throw new HopgateError("INVALID_STATEMENT", message, aggregate.at);
  }
  // Subqueries run for a whole batch of rows before the expression around them does.
  if (subqueryPlansOf(bound).some((plan) => outerVariables(plan).some(isLocal))) {
    const message = `A subquery cannot use "${locals.at(-1)}", which is local to an expression. Use FOR or LET for it.`;
    throw new HopgateError("UNSUPPORTED", message, body.at);
  }
  return [names as { [Index in keyof Names]: string }, bound];
}

function checkProperty({ graph, warnings }: Binder, { subject, name, at }: PropertyAccess, scope: Scope): void {
  const category = categoryOf(subject, scope);
  if (category === "group" && subject.kind === "variable") {
    const message = `Outside its repeated pattern "${subject.name}" is a list, which has no property "${name}".`;
    throw new HopgateError("TYPE_ERROR", message, at);
  }
  if (graph.open || name.startsWith("_") || (category !== "node" && category !== "edge")) return;
  const names = schemasOf(graph, category).flatMap(({ properties }) => properties.map((property) => property.name));
  if (!names.includes(name)) {
    warnings.add(`No ${category} schema has a property "${name}", so it is null.${didYouMean(name, names)}`);
  }
}

function bindCall(binder: Binder, call: FunctionCall, scope: Scope, aggregates: boolean): Expression {
  const bind = (operand: Expression): Expression => bindExpression(binder, operand, scope, aggregates);
  if (call.name.toLowerCase() === "score") return bindScore(binder, call, bind);
  const declaration = findFunction(call.name);
  if (!declaration) throw unknownName("function", call.name, functionNames(), call.at);
  checkOperandCount(call, declaration);
  const { name } = declaration;
  if (declaration.kind === "scalar") {
    const implied: Expression[] = name === "claim" ? [{ kind: "parameter", name: CLAIMS }] : [];
    if (!call.distinct) return { kind: "call", name, operands: [...call.operands.map(bind), ...implied], at: call.at };
    throw new HopgateError(
      "INVALID_STATEMENT",
      `${call.name}() is not an aggregate, so it takes no DISTINCT.`,
      call.at,
    );
  }
  const group = aggregatedGroup(call, scope) ?? (aggregates ? undefined : wholeGroup(call, scope));
  if (group !== undefined) return bindSubquery(binder, acrossGroup(call, group), scope);
  if (!aggregates) {
    const message = `The aggregate ${call.name}() can stand only in what is returned, and not inside another aggregate.`;
    throw new HopgateError("INVALID_STATEMENT", message, call.at);
  }
  const operands = call.operands.map((operand) => bindExpression(binder, operand, scope));
  return { kind: "aggregate", name, operands, distinct: call.distinct ?? false, at: call.at };
}

function checkOperandCount(call: FunctionCall, { minOperands, maxOperands }: Signature): void {
  const given = call.operands.length;
  if (given >= minOperands && given <= maxOperands) return;
  let wanted = `${minOperands} to ${maxOperands} arguments`;
  if (maxOperands === Number.POSITIVE_INFINITY) wanted = `${minOperands} or more arguments`;
  if (maxOperands === minOperands) wanted = minOperands === 1 ? "1 argument" : `${minOperands} arguments`;
  throw new HopgateError("INVALID_STATEMENT", `${call.name}() takes ${wanted}, but was given ${given}.`, call.at);
}

/** The group whose properties an aggregate reads, as in `sum(e.cost)`, which adds up along one path. */
function aggregatedGroup(call: FunctionCall, scope: Scope): string | undefined {
  const isAggregate = (part: Expression): boolean =>
    part.kind === "call" && findFunction(part.name)?.kind === "aggregate";
  const parts = call.operands.flatMap((operand) => partsOf(operand));
  if (parts.some(isAggregate)) return undefined;
  for (const part of parts) {
    if (part.kind !== "property" || part.subject.kind !== "variable") continue;
    if (categoryOf(part.subject, scope) === "group") return part.subject.name;
  }
  return undefined;
}

/** The group that is an aggregate's whole operand. Where no rows can be aggregated, `count(e)` counts along one path. */
function wholeGroup({ operands: [operand] }: FunctionCall, scope: Scope): string | undefined {
  return operand?.kind === "variable" && categoryOf(operand, scope) === "group" ? operand.name : undefined;
}

function acrossGroup(call: FunctionCall, group: string): Subquery {
  const input: Plan = { kind: "unwind", input: START, list: variable(group), variable: group };
  const plan = returning(input, [{ variable: call.name, value: call }]);
  return { kind: "subquery", mode: "value", plan, at: call.at };
}

function bindSubquery(binder: Binder, subquery: Subquery, scope: Scope): Expression {
  const refuse = (message: string): HopgateError => new HopgateError("INVALID_STATEMENT", message, subquery.at);
  const { plan, columns } = binder.bindPlan(binder, subquery.plan, scope);
  if (writes(plan)) throw refuse("A subquery in an expression cannot write.");
  if (subquery.mode === "exists") return { ...subquery, plan };
  const variables = columns?.map((column) => column.variable);
  if (variables?.length !== 1) throw refuse("A value subquery must return exactly one item.");
  const last = pipelineOf(subquery.plan).find((step) => step.kind === "select");
  if (last?.groupBy) throw refuse("A value subquery cannot have GROUP BY.");
  return { ...subquery, plan: { kind: "project", input: plan, variables } };
}
