/** Compiles an expression into a closure. It reads only what is in the row already, and so never waits. */
import type {
  Case,
  Expression,
  FunctionCall,
  Iteration,
  Operation,
  Reduction,
} from "../../../model/algebra/expression.js";
import { labelsOf, matchesLabels, propertyOf } from "../../../model/elements/access.js";
import { HopgateError, locate, type Position } from "../../../model/errors/error.js";
import { unknownName } from "../../../model/errors/unknown-name.js";
import type { Implementation } from "../../../model/functions/declaration.js";
import { OPERATORS } from "../../../model/functions/operators.js";
import { quantified } from "../../../model/functions/quantifiers.js";
import { findFunction } from "../../../model/functions/registry.js";
import { cast, isOfType } from "../../../model/values/coerce.js";
import { isElement } from "../../../model/values/element.js";
import { SLOT_BYTES, sizeOf } from "../../../model/values/size.js";
import { describeValue } from "../../../model/values/text.js";
import { isList, type ListValue, type Value } from "../../../model/values/value.js";
import type { EvaluationContext } from "../execution.js";
import type { Row } from "../row.js";
import { compileTextSearch } from "./text-search.js";

export type Evaluate = (row: Row, context: EvaluationContext) => Value;

/** The slot of a variable, or of a subquery's result. */
export type SlotOf = (source: string | Extract<Expression, { kind: "subquery" }>) => number;

export function compileExpression(expression: Expression, slotOf: SlotOf): Evaluate {
  const compile = (operand: Expression): Evaluate => compileExpression(operand, slotOf);
  switch (expression.kind) {
    case "literal":
      return () => expression.value;
    case "parameter":
      return (_, { parameters }) => parameterValue(parameters, expression.name, expression.at);
    case "variable":
    case "subquery": {
      const slot = slotOf(expression.kind === "variable" ? expression.name : expression);
      return (row) => row[slot] ?? null;
    }
    case "property": {
      const subject = compile(expression.subject);
      return located(expression.at, (row, context) => propertyOf(subject(row, context), expression.name));
    }
    case "operation":
      return located(expression.at, compileOperation(expression, expression.operands.map(compile)));
    case "call":
      return located(expression.at, compileCall(expression, expression.operands.map(compile)));
    case "record": {
      const fields = expression.fields.map(({ name, value }) => [name, compile(value)] as const);
      return (row, context) =>
        context.budget.computed(new Map(fields.map(([name, value]) => [name, value(row, context)])));
    }
    case "case":
      return compileCase(expression, compile);
    case "cast":
    case "isTyped": {
      const [subject, apply] = [compile(expression.subject), expression.kind === "cast" ? cast : isOfType];
      return located(expression.at, (row, context) =>
        context.budget.computed(apply(subject(row, context), expression.type)),
      );
    }
    case "hasLabel": {
      const subject = compile(expression.subject);
      return (row, context) => {
        const element = subject(row, context);
        if (isElement(element)) return matchesLabels(labelsOf(element, context.graph), expression.labels);
        return nullOrRefuse(element, "Only a node or an edge has labels", expression.at);
      };
    }
    case "textSearch":
      return located(expression.at, compileTextSearch(expression, compile));
    case "iterate":
      return compileIteration(expression, compile, slotOf(expression.variable));
    case "reduce":
      return compileReduction(expression, compile, slotOf);
    case "let": {
      const [slot, value, body] = [slotOf(expression.variable), compile(expression.value), compile(expression.body)];
      return (row, context) => {
        row[slot] = value(row, context);
        return body(row, context);
      };
    }
    case "aggregate":
      throw new Error("An aggregate is left outside an aggregate operator");
  }
}

export function parameterValue(parameters: ReadonlyMap<string, Value>, name: string, at?: Position): Value {
  const value = parameters.get(name);
  if (value === undefined) throw unknownName("parameter", name, parameters.keys(), at);
  return value;
}

/** A condition is true, false or null, and never any other value. */
export function truthOf(value: Value, at: Position | undefined): boolean | null {
  return typeof value === "boolean" ? value : nullOrRefuse(value, "A condition must be true or false", at);
}

function nullOrRefuse(value: Value, rule: string, at: Position | undefined): null {
  if (value === null) return null;
  throw new HopgateError("TYPE_ERROR", `${rule}, but this is ${describeValue(value)}.`, at);
}

function located(at: Position | undefined, evaluate: Evaluate): Evaluate {
  if (!at) return evaluate;
  return (row, context) => {
    try {
      return evaluate(row, context);
    } catch (error) {
      throw locate(error, at);
    }
  };
}

function compileOperation({ operator }: Operation, operands: readonly Evaluate[]): Evaluate {
  const implementation = OPERATORS[operator];
  if (operator === "and") return stoppingAt((value) => value === false, implementation, operands);
  if (operator === "or") return stoppingAt((value) => value === true, implementation, operands);
  return applied(implementation, operands);
}

function compileCall({ name }: FunctionCall, operands: readonly Evaluate[]): Evaluate {
  const declaration = findFunction(name);
  if (declaration?.kind !== "scalar") throw new Error(`The function ${name} is not bound`);
  if (name === "coalesce") return stoppingAt((value) => value !== null, declaration, operands);
  return applied(declaration, operands);
}

function applied(implementation: Implementation, operands: readonly Evaluate[]): Evaluate {
  const [first, second, ...rest] = operands;
  if (first && second && rest.length === 0) {
    return (row, context) =>
      context.budget.computed(implementation.evaluate([first(row, context), second(row, context)], context));
  }
  return (row, context) => {
    const values = operands.map((operand) => operand(row, context));
    return context.budget.computed(implementation.evaluate(values, context));
  };
}

/** Leaves the operands after a decisive one alone, so that an earlier one can guard them against an error. */
function stoppingAt(
  isDecisive: (value: Value) => boolean,
  implementation: Implementation,
  operands: readonly Evaluate[],
): Evaluate {
  return (row, context) => {
    const values: Value[] = [];
    for (const operand of operands) {
      const value = operand(row, context);
      values.push(value);
      if (isDecisive(value)) break;
    }
    return implementation.evaluate(values, context);
  };
}

type Compile = (operand: Expression) => Evaluate;

function compileCase(expression: Case, compile: Compile): Evaluate {
  const branches = expression.branches.map(({ condition, result }) => ({
    at: condition.at,
    condition: compile(condition),
    result: compile(result),
  }));
  const otherwise = compile(expression.otherwise);
  return (row, context) => {
    const taken = branches.find(({ condition, at }) => truthOf(condition(row, context), at));
    return (taken?.result ?? otherwise)(row, context);
  };
}

function compileIteration({ mode, list, body, at }: Iteration, compile: Compile, slot: number): Evaluate {
  const [source, each] = [compile(list), compile(body)];
  return (row, context) => {
    const items = listOf(source(row, context), at);
    const resultFor = (item: Value): Value => {
      context.budget.pace.step();
      row[slot] = item;
      return each(row, context);
    };
    if (mode === "map") return items && mapped(items, resultFor, context);
    if (mode === "filter") return items?.filter((item) => truthOf(resultFor(item), body.at)) ?? null;
    return quantified(mode, items?.map((item) => truthOf(resultFor(item), body.at)) ?? []);
  };
}

/** Stops as soon as the list is too large, which may be long before its end. */
function mapped(items: ListValue, resultFor: (item: Value) => Value, { budget }: EvaluationContext): ListValue {
  let bytes = 0;
  const results = items.map((item) => {
    const result = resultFor(item);
    bytes += SLOT_BYTES + sizeOf(result);
    budget.checkValueSize(bytes);
    return result;
  });
  return budget.computed(results);
}

function compileReduction(expression: Reduction, compile: Compile, slotOf: SlotOf): Evaluate {
  const [initial, source, body] = [compile(expression.initial), compile(expression.list), compile(expression.body)];
  const [accumulatorSlot, itemSlot] = [slotOf(expression.accumulator), slotOf(expression.variable)];
  return (row, context) => {
    const items = listOf(source(row, context), expression.at);
    if (items === null) return null;
    let accumulated = initial(row, context);
    for (const item of items) {
      context.budget.pace.step();
      row[accumulatorSlot] = accumulated;
      row[itemSlot] = item;
      accumulated = body(row, context);
    }
    return accumulated;
  };
}

function listOf(value: Value, at: Position | undefined): ListValue | null {
  return isList(value) ? value : nullOrRefuse(value, "Only a list can be gone through", at);
}
