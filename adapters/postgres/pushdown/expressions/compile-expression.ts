import type { Expression, Operation, Operator } from "hopgate/adapter";
import type { Context, Rule } from "../context.js";
import { decline } from "../decline.js";
import type { Block } from "../sql/block.js";
import { typed } from "../sql/domain.js";
import { asElement, asPath, isNullTerm, NULL_TERM, type Term } from "../sql/term.js";
import { ARITHMETIC_RULES } from "./arithmetic.js";
import { COMPARISON_RULES } from "./comparison.js";
import { constantOf, constantTerm } from "./constants.js";
import { coordinateTerm, ELEMENT_RULES, labelTest, propertyTerm } from "./elements.js";
import { FUNCTION_RULES } from "./functions.js";
import { alternatives, caseTerm, LOGIC_RULES } from "./logic.js";
import { groupOf, PATH_RULES } from "./paths.js";
import { subqueryTerm } from "./subqueries.js";
import { contains, foldedKeyOf } from "./text.js";
import { textSearch } from "./text-search.js";

const list: Rule = (operands) => {
  const { sqls, domain } = alternatives(operands);
  return { kind: "list", sql: typed(`ARRAY[${sqls.join(", ")}]`, `${domain.codec.sqlType}[]`), item: domain };
};

const OPERATOR_RULES: Partial<Record<Operator, Rule>> = {
  ...ARITHMETIC_RULES,
  ...COMPARISON_RULES,
  ...ELEMENT_RULES,
  ...LOGIC_RULES,
  ...PATH_RULES,
  contains,
  foldedKey: foldedKeyOf,
  list,
};

/** Whatever is not listed is left to the engine, the expressions of later releases included. */
export function compileExpression(expression: Expression, block: Block, context: Context): Term {
  const compile = (operand: Expression): Term => context.expression(operand, block);
  const constant = constantOf(expression, context, block);
  if (constant) return constantTerm(constant, context);
  switch (expression.kind) {
    case "variable":
      return block.find(expression.name) ?? decline();
    case "property": {
      const { subject: point, name } = expression;
      if (name === "x" && point.kind === "property")
        return coordinateTerm(asElement(compile(point.subject)), point.name);
      const subject = compile(expression.subject);
      return isNullTerm(subject) ? NULL_TERM : propertyTerm(asElement(subject), expression.name, context);
    }
    case "operation":
      return operationTerm(expression, block, context);
    case "call":
      return (FUNCTION_RULES.get(expression.name) ?? decline())(expression.operands.map(compile), context, block);
    case "case":
      return caseTerm(expression, context, block);
    case "hasLabel":
      return labelTest(asElement(compile(expression.subject)), expression.labels, context);
    case "textSearch":
      return textSearch(expression, context, block);
    case "subquery":
      return subqueryTerm(expression, block, context);
    default:
      return decline();
  }
}

function operationTerm({ operator, operands }: Operation, block: Block, context: Context): Term {
  if (operator === "groupNodes" || operator === "groupEdges") {
    const [path = decline(), ...placement] = operands;
    return groupOf(
      operator === "groupNodes" ? "node" : "edge",
      asPath(context.expression(path, block)),
      placement,
      context,
    );
  }
  const rule = OPERATOR_RULES[operator] ?? decline();
  return rule(
    operands.map((operand) => context.expression(operand, block)),
    context,
    block,
  );
}
