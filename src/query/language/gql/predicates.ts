import { call, literal, operation } from "../../../model/algebra/build.js";
import type { Expression, Operator } from "../../../model/algebra/expression.js";
import type { Position } from "../../../model/errors/error.js";
import * as Gql from "../generated/GqlParser.js";
import { positionOf, present, unhandled } from "../source.js";
import { valueTypeOf } from "./identifiers.js";
import { labelExpressionOf } from "./labels.js";

type TranslateOperand = (syntax: Gql.OperandContext) => Expression;

const COMPARATORS: Readonly<Record<string, Operator>> = {
  "=": "equal",
  "<>": "notEqual",
  "!=": "notEqual",
  "<": "less",
  "<=": "lessOrEqual",
  ">": "greater",
  ">=": "greaterOrEqual",
};

export function comparisonOf(left: Expression, comparator: Gql.ComparatorContext, right: Expression): Expression {
  return operation(present(COMPARATORS[comparator.getText()]), [left, right], positionOf(comparator));
}

/** Applies the second half of a predicate, such as `IS NOT NULL` or `< 3`, to its subject. */
export function testOf(subject: Expression, syntax: Gql.TestContext, operandOf: TranslateOperand): Expression {
  const condition = positiveTest(subject, syntax, operandOf);
  return syntax.getToken(Gql.GqlParser.NOT, 0) ? operation("not", [condition], condition.at) : condition;
}

function positiveTest(subject: Expression, syntax: Gql.TestContext, operandOf: TranslateOperand): Expression {
  const at = positionOf(syntax);
  if (syntax instanceof Gql.ComparisonContext) {
    return comparisonOf(subject, syntax.comparator(), operandOf(syntax.operand()));
  }
  if (syntax instanceof Gql.BinaryTestContext) return binaryTest(syntax, [subject, operandOf(syntax.operand())], at);
  if (syntax instanceof Gql.UnaryTestContext) return operation(unaryOperator(syntax), [subject], at);
  if (syntax instanceof Gql.RangeTestContext) {
    const [low, high] = syntax.operand().map(operandOf);
    const above = operation("greaterOrEqual", [subject, present(low)], at);
    return operation("and", [above, operation("lessOrEqual", [subject, present(high)], at)], at);
  }
  if (syntax instanceof Gql.NormalizedTestContext) {
    return operation("isNormalized", [subject, literal(syntax.NORMAL_FORM()?.getText().toUpperCase() ?? "NFC")], at);
  }
  if (syntax instanceof Gql.EndpointTestContext) {
    return operation(syntax.SOURCE() ? "isSource" : "isDestination", [subject, operandOf(syntax.operand())], at);
  }
  if (syntax instanceof Gql.TypeTestContext) {
    const typed: Expression = { kind: "isTyped", subject, type: valueTypeOf(syntax.valueType()), at };
    if (!syntax.notNull()) return typed;
    return operation("and", [typed, operation("not", [operation("isNull", [subject], at)], at)], at);
  }
  if (syntax instanceof Gql.LabelTestContext) {
    return { kind: "hasLabel", subject, labels: labelExpressionOf(syntax.labelExpression()), at };
  }
  return unhandled(syntax);
}

function binaryTest(syntax: Gql.BinaryTestContext, operands: readonly Expression[], at: Position): Expression {
  if (syntax.IN()) return operation("in", operands, at);
  if (syntax.CONTAINS()) return operation("contains", operands, at);
  if (syntax.WITH()) return call(syntax.STARTS() ? "starts_with" : "ends_with", operands, at);
  return operation("matchesWhole", operands, at);
}

function unaryOperator(syntax: Gql.UnaryTestContext): Operator {
  if (syntax.TRUE()) return "isTrue";
  if (syntax.FALSE()) return "isFalse";
  return syntax.DIRECTED() ? "isDirected" : "isNull";
}
