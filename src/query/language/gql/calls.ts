import { call, literal, operation } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { ExpressionContext, FunctionCallContext } from "../generated/GqlParser.js";
import { errorAt, positionOf, sourceText } from "../source.js";

export function isTableCall(syntax: FunctionCallContext): boolean {
  return sourceText(syntax.functionName()).toLowerCase() === "table";
}

export function functionCallOf(
  syntax: FunctionCallContext,
  expressionOf: (syntax: ExpressionContext) => Expression,
): Expression {
  const name = sourceText(syntax.functionName());
  const at = positionOf(syntax);
  checkArguments(name, syntax);
  const operands = syntax.item().map((item) => expressionOf(item.expression()));
  if (syntax.DISTINCT()) return { kind: "call", name, operands, distinct: true, at };

  const [first, second] = operands;
  const isPair = first && second && operands.length === 2;
  // `dayOfWeek` and `day_of_week` differ in GQL, so underscores count here.
  switch (name.toLowerCase()) {
    case "property_exists":
    case "propertyexists":
      if (!isPair) throw errorAt("INVALID_STATEMENT", `${name}() takes an element and a property name.`, syntax);
      return operation("hasProperty", [first, second.kind === "variable" ? literal(second.name) : second], at);
    case "normalize": {
      const isForm = isPair && second.kind === "variable" && /^NFK?[CD]$/i.test(second.name);
      return call(name, isForm ? [first, literal(second.name.toUpperCase())] : operands, at);
    }
    case "day_of_week":
      return call("day_of_week_from_zero", operands, at);
    default:
      return call(name, operands, at);
  }
}

function checkArguments(name: string, syntax: FunctionCallContext): void {
  const star = syntax.STAR();
  if (star && name.toLowerCase() !== "count") throw errorAt("SYNTAX_ERROR", "Only count() takes *.", star);
  const alias = syntax.item().find((item) => item.AS());
  if (alias) throw errorAt("SYNTAX_ERROR", `An argument of ${name}() cannot have an alias.`, alias);
}
