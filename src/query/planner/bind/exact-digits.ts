import { literal } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import type { ValueType } from "../../../model/values/type.js";

/**
 * A literal with a fraction is a float, which holds about 17 digits. Where it is meant for a decimal, it stands for
 * every digit that was typed: in a cast, in a field of a decimal property's name, and as that property's other operand.
 */
export function withExactDigits(expression: Expression, graph: GraphDefinition): Expression {
  switch (expression.kind) {
    case "cast":
      return holdsDecimals(expression.type) ? { ...expression, subject: exact(expression.subject) } : expression;
    case "record": {
      const fields = expression.fields.map(({ name, value }) => ({ name, value: valueFor(name, value, graph) }));
      return { ...expression, fields };
    }
    case "operation": {
      const { operands } = expression;
      const meetsDecimal = operands.some((operand) => operand.kind === "property" && isDecimal(operand.name, graph));
      return meetsDecimal ? { ...expression, operands: operands.map(exact) } : expression;
    }
    default:
      return expression;
  }
}

/** A value that is to be stored in the property of this name. */
export function valueFor(propertyName: string, value: Expression, graph: GraphDefinition): Expression {
  const exactValue = exact(value);
  return exactValue !== value && isDecimal(propertyName, graph) ? exactValue : value;
}

function exact(expression: Expression): Expression {
  if (expression.kind === "literal") return expression.exact ? literal(expression.exact, expression.at) : expression;
  const isList = expression.kind === "operation" && expression.operator === "list";
  return isList ? { ...expression, operands: expression.operands.map(exact) } : expression;
}

function isDecimal(propertyName: string, { schemas }: GraphDefinition): boolean {
  return schemas.some(({ properties }) =>
    properties.some(({ name, type }) => name === propertyName && holdsDecimals(type)),
  );
}

function holdsDecimals(type: ValueType): boolean {
  return "element" in type ? holdsDecimals(type.element) : type.kind === "decimal";
}
