import { operandsOf } from "../../../model/algebra/children.js";
import type { Expression, Operation, PropertyAccess } from "../../../model/algebra/expression.js";
import { sameExpression } from "../../../model/algebra/sameness.js";
import { partsOf } from "../../../model/algebra/walk.js";
import { required } from "../../../model/errors/error.js";
import { parameterValue } from "../../executor/expressions/evaluate.js";
import { isVolatile } from "../../planner/purity.js";
import type { Builder } from "../builder.js";
import { joined, js } from "../code.js";
import { isElementOperand, NULL, type Operand, type Row } from "../operand.js";
import { subqueryOperand } from "../steps/nested.js";
import { arithmetic } from "./arithmetic.js";
import { applied, boxed, interpreted } from "./boxing.js";
import { comparison, isComparison, membership } from "./comparison.js";
import { constantOperand } from "./constants.js";
import { endOperand, labelTest, propertyOperand } from "./elements.js";
import { FAST_FORMS } from "./functions.js";
import { caseOperand, connective, firstPresent, logicOperand, truthOperand } from "./logic.js";

/** A function of a text with so few different values is computed once for each. */
const MOST_REMEMBERED_TEXTS = 1 << 14;

export function compileValue(builder: Builder, expression: Expression, row: Row): Operand {
  return remembered(builder, expression, row) ?? computed(builder, expression, row);
}

function computed(builder: Builder, expression: Expression, row: Row): Operand {
  switch (expression.kind) {
    case "literal":
      return constantOperand(builder, () => expression.value, true);
    case "parameter":
      return constantOperand(
        builder,
        ({ execution }) => parameterValue(execution.parameters, expression.name, expression.at),
        false,
      );
    case "variable":
      return required(row.variables.get(expression.name), "variable");
    case "subquery":
      return subqueryOperand(builder, expression, row);
    case "case":
      return caseOperand(builder, expression, row);
    case "iterate":
    case "reduce":
    case "let":
    case "textSearch":
      return interpreted(builder, expression, row);
    case "aggregate":
      throw new Error("An aggregate is left outside an aggregate operator");
    default:
      break;
  }
  if (expression.kind === "operation" && ["and", "or"].includes(expression.operator))
    return connective(builder, expression, row);
  if (expression.kind === "call" && expression.name === "coalesce")
    return firstPresent(builder, expression.operands, row);
  const operands = operandsOf(expression).map((operand) => builder.value(operand, row));
  return fastForm(builder, expression, operands) ?? applied(builder, expression, operands);
}

function fastForm(builder: Builder, expression: Expression, operands: readonly Operand[]): Operand | undefined {
  const [first, second] = operands;
  if (!first) return undefined;
  if (expression.kind === "operation") return fastOperation(builder, expression, operands);
  if (expression.kind === "call") return FAST_FORMS.get(expression.name)?.(builder, first, second);
  if (expression.kind !== "property" && expression.kind !== "hasLabel") return undefined;
  if (first.type === "null") return NULL;
  if (!isElementOperand(first)) return undefined;
  return expression.kind === "property"
    ? propertyOperand(builder, first, expression.name)
    : labelTest(builder, first, expression.labels);
}

function fastOperation(builder: Builder, expression: Operation, operands: readonly Operand[]): Operand | undefined {
  const { code } = builder;
  const { operator } = expression;
  const [first, second] = operands as readonly [Operand, Operand?];
  if (second && isComparison(operator))
    return comparison(builder, operator, first, second) ?? valueEquality(builder, expression, first, second);
  switch (operator) {
    case "in":
      return second && membership(builder, first, second);
    case "contains":
      return FAST_FORMS.get(operator)?.(builder, first, second);
    case "source":
    case "destination":
      return first.type === "edge"
        ? endOperand(builder, first, operator === "source" ? "sources" : "targets")
        : undefined;
    case "matchedPath":
      if (!operands.every(({ type }) => ["node", "edge", "path"].includes(type))) return undefined;
      return {
        type: "path",
        code: code.constant(
          js`joinPath([${joined(
            operands.map((each) => each.code),
            js`, `,
          )}])`,
        ),
      };
    case "sharesEdge": {
      const [path, other] = first.type === "path" ? [first, second] : [second, first];
      if (path?.type !== "path" || (other?.type !== "path" && other?.type !== "edge")) return undefined;
      return truthOperand(code, code.constant(js`sharesEdge(${path.code}, ${other.code})`));
    }
    default:
      return (second ? undefined : logicOperand(code, operator, first)) ?? arithmetic(builder, expression, operands);
  }
}

/** Values that are both strings need no call. */
function valueEquality(builder: Builder, expression: Operation, ...operands: [Operand, Operand]): Operand | undefined {
  const { code } = builder;
  const isEqual = expression.operator === "equal";
  if (
    (!isEqual && expression.operator !== "notEqual") ||
    !operands.every(({ type }) => type === "text" || type === "value")
  )
    return undefined;
  const [left, right] = operands.map((operand) => code.constant(boxed(code, operand))) as [
    Operand["code"],
    Operand["code"],
  ];
  const result = code.variable(js`${left} ${isEqual ? js`===` : js`!==`} ${right}`);
  code.when(js`typeof ${left} !== "string" || typeof ${right} !== "string"`, () => {
    const values = [left, right].map((value): Operand => ({ type: "value", code: value }));
    code.line(js`${result} = ${applied(builder, expression, values).code};`);
  });
  return truthOperand(code, js`${result} === true`, js`${result} === false`);
}

/** The one property that is all that an expression reads, if it also calls something that has no fast form. */
function onlyPropertyOf(expression: Expression): PropertyAccess | undefined {
  if (expression.kind !== "call" && expression.kind !== "operation" && expression.kind !== "cast") return undefined;
  const parts = partsOf(expression);
  const properties = parts.filter(
    (part): part is PropertyAccess => part.kind === "property" && part.subject.kind === "variable",
  );
  const [first] = properties;
  if (!first || parts.filter(({ kind }) => kind === "variable").length > properties.length) return undefined;
  const isSlow = (part: Expression): boolean =>
    part.kind === "cast" ||
    (part.kind === "call" && part.name !== "coalesce") ||
    (part.kind === "operation" && SLOW_ON_TEXT.has(part.operator));
  if (
    !parts.some(isSlow) ||
    parts.some(({ kind }) => kind === "subquery" || kind === "textSearch") ||
    isVolatile(expression)
  )
    return undefined;
  return properties.every((property) => sameExpression(property, first)) ? first : undefined;
}

const SLOW_ON_TEXT: ReadonlySet<string> = new Set(["matchesWhole", "matchesPart", "contains", "concatenate", "add"]);

/** Keeps the result for each code of a small dictionary, once a row has needed it. */
function remembered(builder: Builder, expression: Expression, row: Row): Operand | undefined {
  const property = builder.isRemembering ? undefined : onlyPropertyOf(expression);
  const subject = property && builder.value(property.subject, row);
  if (!property || !subject || !isElementOperand(subject)) return undefined;
  const table = subject.tables.find((each) => builder.snapshot.column(each, property.name));
  const column = table && builder.snapshot.column(table, property.name);
  if (column?.encoding !== "text" || column.dictionary.size > MOST_REMEMBERED_TEXTS) return undefined;
  const text = builder.value(property, row);
  if (text.type !== "text") return undefined;
  const { code } = builder;
  const results = code.argument(() => new Array<unknown>(text.dictionary.size + 1)).code;
  const result = code.variable(js`${results}[${text.code} + 1]`);
  code.when(js`${result} === undefined`, () => {
    const value = computed(builder.within(code, true), expression, row);
    code.line(js`${result} = ${results}[${text.code} + 1] = ${boxed(code, value)};`);
  });
  return { type: "value", code: result };
}
