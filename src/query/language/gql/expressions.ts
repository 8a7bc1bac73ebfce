import { call, literal, operation, property, SESSION_USER, variable } from "../../../model/algebra/build.js";
import type { Expression, Iteration, Operator, RecordConstructor } from "../../../model/algebra/expression.js";
import * as Gql from "../generated/GqlParser.js";
import { negated } from "../literals.js";
import { errorAt, positionOf, present, type Syntax, sourceText, unhandled } from "../source.js";
import { functionCallOf } from "./calls.js";
import { clockOf, literalOf, temporalLiteralOf } from "./constants.js";
import {
  checkDistinct,
  declare,
  nameOf,
  parameterOf,
  refuseVariableAsAll,
  valueTypeOf,
  variableName,
} from "./identifiers.js";
import { intervalOf } from "./intervals.js";
import { comparisonOf, testOf } from "./predicates.js";
import { countQueryOf, existenceOf, valueQueryOf } from "./subqueries.js";
import type { Translation } from "./translation.js";

const MAX_NAME_LENGTH = 200;

const BINARY_OPERATORS: Readonly<Record<string, Operator>> = {
  "^": "power",
  "*": "multiply",
  "/": "divide",
  "%": "modulo",
  "+": "add",
  "-": "subtract",
  "||": "concatenate",
};

export function expressionsOf(syntax: Gql.ExpressionsContext | null, translation: Translation): Expression[] {
  return syntax?.expression().map((item) => expressionOf(item, translation)) ?? [];
}

/** The right side of `name [type] = expression`. */
export function definedValueOf(
  syntax: Gql.DefinitionContext | Gql.ValueClauseContext | Gql.SetParameterContext,
  translation: Translation,
): Expression {
  const subject = expressionOf(syntax.expression(), translation);
  const type = syntax.typeAnnotation()?.valueType();
  return type ? { kind: "cast", subject, type: valueTypeOf(type), at: positionOf(syntax) } : subject;
}

export function conditionOf(syntax: Gql.WhereContext | null, translation: Translation): Expression | undefined {
  return syntax ? expressionOf(syntax.expression(), translation) : undefined;
}

/** `OR` and `XOR` bind equally. A run of `OR`s becomes one operation, however long it is. */
export function expressionOf(syntax: Gql.ExpressionContext, translation: Translation): Expression {
  const [first, ...rest] = syntax.conjuncts().map((conjuncts) => {
    const predicates = conjuncts.predicate().map((predicate) => predicateOf(predicate, translation));
    return joined("and", predicates);
  });
  let run = [present(first)];
  rest.forEach((next, index) => {
    const operator = present(syntax._operators[index]);
    if (operator.type === Gql.GqlParser.OR) run.push(next);
    else run = [operation("xor", [joined("or", run), next], positionOf(operator))];
  });
  return joined("or", run);
}

function joined(operator: "and" | "or", operands: readonly Expression[]): Expression {
  const first = present(operands[0]);
  return operands.length > 1 ? operation(operator, operands, first.at) : first;
}

function predicateOf(syntax: Gql.PredicateContext, translation: Translation): Expression {
  let result = operandOf(present(syntax.operand()), translation);
  if (syntax.children.length === 1) return result;

  const index = syntax.name();
  if (index) {
    result = { kind: "textSearch", index: nameOf(index), query: result, result: "matches", at: positionOf(index) };
  }
  let previous: Gql.TestContext | undefined;
  for (const test of syntax.test()) {
    if (test instanceof Gql.ComparisonContext && previous instanceof Gql.ComparisonContext) {
      throw errorAt("SYNTAX_ERROR", "Comparisons cannot be chained: join them with AND.", test);
    }
    result = testOf(result, test, (operand) => operandOf(operand, translation));
    previous = test;
  }
  return syntax.NOT().reduceRight((operand, not) => operation("not", [operand], positionOf(not)), result);
}

export function operandOf(syntax: Gql.OperandContext, translation: Translation): Expression {
  if (syntax instanceof Gql.PrimaryOperandContext) return primaryOf(syntax.primary(), translation);
  if (syntax instanceof Gql.PropertyAccessContext) {
    return property(operandOf(syntax.operand(), translation), nameOf(syntax.name()), positionOf(syntax));
  }
  if (syntax instanceof Gql.BinaryOperationContext) {
    const operator = present(syntax._operator);
    const operands = syntax.operand().map((operand) => operandOf(operand, translation));
    return operation(present(BINARY_OPERATORS[sourceText(operator)]), operands, positionOf(operator));
  }
  if (syntax instanceof Gql.SubscriptContext) return subscriptOf(syntax, translation);
  if (syntax instanceof Gql.SignedOperandContext) return signedOf(syntax, translation);
  return unhandled(syntax);
}

function subscriptOf(syntax: Gql.SubscriptContext, translation: Translation): Expression {
  const list = operandOf(present(syntax.operand(0)), translation);
  const from = syntax._from_ ? operandOf(syntax._from_, translation) : literal(null);
  const to = syntax._to ? operandOf(syntax._to, translation) : literal(null);
  const at = positionOf(syntax.LEFT_BRACKET());
  return syntax.COLON() ? operation("slice", [list, from, to], at) : operation("index", [list, from], at);
}

function signedOf(syntax: Gql.SignedOperandContext, translation: Translation): Expression {
  const operand = operandOf(syntax.operand(), translation);
  return syntax.PLUS() ? operand : negated(operand, positionOf(syntax));
}

function primaryOf(syntax: Gql.PrimaryContext, translation: Translation): Expression {
  if (syntax instanceof Gql.LiteralContext) return literalOf(syntax);
  if (syntax instanceof Gql.ReferenceContext) return referenceOf(syntax, translation);
  if (syntax instanceof Gql.ParameterContext) return parameterOf(syntax.PARAMETER());
  if (syntax instanceof Gql.ParenthesizedContext) return expressionOf(syntax.expression(), translation);
  if (syntax instanceof Gql.FunctionCallContext) {
    refuseVariableAsAll(syntax.ALL(), syntax.item(0), translation);
    return functionCallOf(syntax, (item) => expressionOf(item, translation));
  }
  if (syntax instanceof Gql.ListConstructorContext) return listOf(syntax, translation);
  if (syntax instanceof Gql.RecordConstructorContext) return recordOf(syntax.record(), translation);
  if (syntax instanceof Gql.TemporalLiteralContext) return temporalLiteralOf(syntax);
  if (syntax instanceof Gql.ClockContext) return clockOf(syntax);
  if (syntax instanceof Gql.CaseExpressionContext) return caseOf(syntax, translation);
  if (syntax instanceof Gql.LetExpressionContext) return letOf(syntax, translation);
  if (syntax instanceof Gql.ExistenceContext) return existenceOf(syntax, translation);
  if (syntax instanceof Gql.ValueQueryContext) return valueQueryOf(syntax, translation);
  if (syntax instanceof Gql.ListPredicateContext) return listPredicateOf(syntax, translation);
  if (syntax instanceof Gql.ComprehensionContext) return comprehensionOf(syntax, translation);
  if (syntax instanceof Gql.ReductionContext) return reductionOf(syntax, translation);
  if (syntax instanceof Gql.TrimContext) return trimOf(syntax, translation);
  if (syntax instanceof Gql.PropertyExistsContext) {
    const element = variable(variableName(syntax.variable()), positionOf(syntax.variable()));
    return operation("hasProperty", [element, literal(nameOf(syntax.name()))], positionOf(syntax));
  }
  if (syntax instanceof Gql.CastContext) {
    const subject = expressionOf(syntax.expression(), translation);
    return { kind: "cast", subject, type: valueTypeOf(syntax.valueType()), at: positionOf(syntax) };
  }
  if (syntax instanceof Gql.IntervalLiteralContext) return intervalOf(syntax);
  if (syntax instanceof Gql.CountQueryContext) return countQueryOf(syntax, translation);
  if (syntax instanceof Gql.SessionUserContext)
    return { kind: "parameter", name: SESSION_USER, at: positionOf(syntax) };
  return unhandled(syntax);
}

function referenceOf(syntax: Gql.ReferenceContext, translation: Translation): Expression {
  const name = variableName(syntax.variable());
  const at = positionOf(syntax);
  if (!syntax.LEFT_BRACE()) {
    // These two words are values unless the statement has a variable of that name.
    const word = translation.declared.has(name) ? "" : sourceText(syntax).toUpperCase();
    if (word === "UNKNOWN") return literal(null, at);
    return word === "LOCAL_TIME" ? call("local_time", [], at) : variable(name, at);
  }
  const fields = syntax.projectedField().map((projected) => {
    const field = projected.field();
    if (field) return fieldOf(field, translation);
    const key = nameOf(present(projected.name()));
    return { name: key, value: property(variable(name, at), key, positionOf(projected)) };
  });
  return distinctFields(fields, syntax.projectedField(), syntax);
}

/**
 * `list[0]` is an item of the variable `list` if the statement has one, and otherwise a list of one item. Likewise
 * `list[i:j]` is a slice, though it was parsed as a list of one test of a label.
 */
function listOf(syntax: Gql.ListConstructorContext, translation: Translation): Expression {
  const items = expressionsOf(syntax.expressions(), translation);
  const at = positionOf(syntax);
  const word = syntax._word?.text;
  const [only] = items;
  if (!word || !only || items.length > 1 || !translation.declared.has(word)) {
    return operation(syntax.PATH() ? "path" : "list", items, at);
  }
  if (only.kind !== "hasLabel" || only.labels.kind !== "label")
    return operation("index", [variable(word, at), only], at);
  const { name, at: endAt } = only.labels;
  const end = name.toUpperCase() === "NULL" ? literal(null, endAt) : variable(name, endAt);
  return operation("slice", [variable(word, at), only.subject, end], at);
}

export function recordOf(syntax: Gql.RecordContext, translation: Translation): RecordConstructor {
  const children = syntax.field();
  const fields = children.map((child) => fieldOf(child, translation));
  return distinctFields(fields, children, syntax);
}

function distinctFields(
  fields: RecordConstructor["fields"],
  children: readonly Syntax[],
  whole: Syntax,
): RecordConstructor {
  const names = new Set<string>();
  for (const [position, { name }] of fields.entries()) {
    if (names.has(name))
      throw errorAt("INVALID_STATEMENT", `The field "${name}" is given twice.`, present(children[position]));
    names.add(name);
  }
  return { kind: "record", fields, at: positionOf(whole) };
}

function fieldOf(syntax: Gql.FieldContext, translation: Translation): RecordConstructor["fields"][number] {
  return { name: nameOf(syntax.name()), value: expressionOf(syntax.expression(), translation) };
}

function caseOf(syntax: Gql.CaseExpressionContext, translation: Translation): Expression {
  const value = syntax._subject && expressionOf(syntax._subject, translation);
  if (!value || isPlainReference(value)) return branchesOf(syntax, value, translation);
  const name = translation.hidden.next("subject");
  return { kind: "let", variable: name, value, body: branchesOf(syntax, variable(name), translation) };
}

/** Cheap to evaluate again in every branch, and the same each time. */
function isPlainReference(expression: Expression): boolean {
  return expression.kind === "variable" || (expression.kind === "property" && isPlainReference(expression.subject));
}

function branchesOf(
  syntax: Gql.CaseExpressionContext,
  subject: Expression | undefined,
  translation: Translation,
): Expression {
  const branches = syntax.whenClause().map((when) => {
    const conditions = when.whenOperand().map((operand) => whenOf(operand, subject, translation));
    return { condition: joined("or", conditions), result: expressionOf(when.expression(), translation) };
  });
  const otherwise = syntax._otherwise ? expressionOf(syntax._otherwise, translation) : literal(null);
  return { kind: "case", branches, otherwise, at: positionOf(syntax) };
}

function whenOf(syntax: Gql.WhenOperandContext, subject: Expression | undefined, translation: Translation): Expression {
  const test = syntax.test();
  if (test && !subject) throw errorAt("SYNTAX_ERROR", "This test needs a value after CASE.", test);
  if (test && subject) return testOf(subject, test, (operand) => operandOf(operand, translation));
  const value = expressionOf(present(syntax.expression()), translation);
  return subject ? operation("equal", [subject, value], value.at) : value;
}

function letOf(syntax: Gql.LetExpressionContext, translation: Translation): Expression {
  const bindings = syntax.letBinding().map((binding) => {
    const [left, right] = binding.operand().map((operand) => operandOf(operand, translation));
    const value = right ? comparisonOf(present(left), present(binding.comparator()), right) : present(left);
    return { variable: declare(binding.variable(), translation), value, at: positionOf(binding) };
  });
  const result = expressionOf(syntax.expression(), translation);
  return bindings.reduceRight<Expression>((body, binding) => ({ kind: "let", ...binding, body }), result);
}

function listPredicateOf(syntax: Gql.ListPredicateContext, translation: Translation): Expression {
  return {
    kind: "iterate",
    mode: sourceText(present(syntax._word)).toLowerCase() as Iteration["mode"],
    list: operandOf(syntax.operand(), translation),
    variable: declare(syntax.variable(), translation),
    body: expressionOf(syntax.where().expression(), translation),
    at: positionOf(syntax),
  };
}

function comprehensionOf(syntax: Gql.ComprehensionContext, translation: Translation): Expression {
  let list = operandOf(syntax.operand(), translation);
  const step = { kind: "iterate", variable: declare(syntax.variable(), translation), at: positionOf(syntax) } as const;
  const condition = conditionOf(syntax.where(), translation);
  if (condition) list = { ...step, mode: "filter", list, body: condition };
  const mapping = syntax.expression();
  if (!mapping) refuseMappingAsLabel(syntax, step.variable, translation);
  return mapping ? { ...step, mode: "map", list, body: expressionOf(mapping, translation) } : list;
}

/** In `[n IN list WHERE n:Town | other]`, what follows the bar has been read as a second label. */
function refuseMappingAsLabel(syntax: Gql.ComprehensionContext, item: string, translation: Translation): void {
  const name = /[^|]\|\s*([\p{L}\p{N}_]+)\s*\]$/u.exec(sourceText(syntax).slice(-MAX_NAME_LENGTH))?.[1];
  if (name === undefined || name === item || !translation.declared.has(name)) return;
  const message = `Here "${name}" could be a label or the variable. Put the condition in parentheses.`;
  throw errorAt("SYNTAX_ERROR", message, syntax);
}

function reductionOf(syntax: Gql.ReductionContext, translation: Translation): Expression {
  checkDistinct(syntax.variable().map(variableName), syntax);
  return {
    kind: "reduce",
    initial: expressionOf(present(syntax.expression(0)), translation),
    list: operandOf(syntax.operand(), translation),
    accumulator: declare(present(syntax.variable(0)), translation),
    variable: declare(present(syntax.variable(1)), translation),
    body: expressionOf(present(syntax.expression(1)), translation),
    at: positionOf(syntax),
  };
}

function trimOf(syntax: Gql.TrimContext, translation: Translation): Expression {
  const operands = expressionsOf(syntax.expressions(), translation);
  const at = positionOf(syntax);
  if (!syntax.FROM()) return call("trim", operands, at);
  const character = syntax.operand();
  if (character) operands.push(operandOf(character, translation));
  if (syntax.LEADING()) return call("ltrim", operands, at);
  return call(syntax.TRAILING() ? "rtrim" : "btrim", operands, at);
}
