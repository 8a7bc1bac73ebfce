import { toLiteral } from "../values/text.js";
import { typeName } from "../values/type-name.js";
import type { Expression, LabelExpression, Operation, Operator } from "./expression.js";

const INFIX: Partial<Record<Operator, string>> = {
  equal: "=",
  notEqual: "<>",
  less: "<",
  lessOrEqual: "<=",
  greater: ">",
  greaterOrEqual: ">=",
  add: "+",
  subtract: "-",
  multiply: "*",
  divide: "/",
  modulo: "%",
  power: "^",
  concatenate: "||",
  and: "AND",
  or: "OR",
  xor: "XOR",
  in: "IN",
  contains: "CONTAINS",
};

/** An expression for `EXPLAIN`: close to GQL, but for reading only. */
export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case "literal":
      return toLiteral(expression.value);
    case "parameter":
      return `$${expression.name}`;
    case "variable":
      return expression.name;
    case "property":
      return `${printOperand(expression.subject)}.${expression.name}`;
    case "operation":
      return printOperation(expression);
    case "call":
    case "aggregate":
      return `${expression.name}(${expression.distinct ? "DISTINCT " : ""}${printList(expression.operands)})`;
    case "record":
      return `{${expression.fields.map(({ name, value }) => `${name}: ${printExpression(value)}`).join(", ")}}`;
    case "case": {
      const branches = expression.branches.map(
        ({ condition, result }) => `WHEN ${printExpression(condition)} THEN ${printExpression(result)}`,
      );
      return `CASE ${branches.join(" ")} ELSE ${printExpression(expression.otherwise)} END`;
    }
    case "cast":
      return `CAST(${printExpression(expression.subject)} AS ${typeName(expression.type, "GQL")})`;
    case "isTyped":
      return `${printOperand(expression.subject)} IS TYPED ${typeName(expression.type, "GQL")}`;
    case "hasLabel":
      return `${printOperand(expression.subject)}:${printLabels(expression.labels)}`;
    case "textSearch": {
      const operands = expression.subject ? [expression.subject, expression.query] : [expression.query];
      return `~${expression.index}.${expression.result}(${printList(operands)})`;
    }
    case "iterate": {
      const { mode, variable, list, body } = expression;
      return `${mode}(${variable} IN ${printExpression(list)} | ${printExpression(body)})`;
    }
    case "reduce": {
      const { accumulator, initial, variable, list, body } = expression;
      const start = `${accumulator} = ${printExpression(initial)}`;
      return `reduce(${start}, ${variable} IN ${printExpression(list)} | ${printExpression(body)})`;
    }
    case "let":
      return `LET ${expression.variable} = ${printExpression(expression.value)} IN ${printExpression(expression.body)} END`;
    case "subquery":
      return `${expression.mode.toUpperCase()} {…}`;
  }
}

export function printList(expressions: readonly Expression[]): string {
  return expressions.map(printExpression).join(", ");
}

function printOperation({ operator, operands }: Operation): string {
  const symbol = INFIX[operator];
  if (symbol) return operands.map(printOperand).join(` ${symbol} `);
  return operator === "list" ? `[${printList(operands)}]` : `${operator}(${printList(operands)})`;
}

function printOperand(operand: Expression): string {
  const text = printExpression(operand);
  return operand.kind === "operation" && INFIX[operand.operator] ? `(${text})` : text;
}

function printLabels(labels: LabelExpression): string {
  switch (labels.kind) {
    case "label":
      return labels.name;
    case "any":
      return "%";
    case "not":
      return `!${printLabels(labels.operand)}`;
    case "and":
    case "or":
      return `(${labels.operands.map(printLabels).join(labels.kind === "and" ? "&" : "|")})`;
  }
}
