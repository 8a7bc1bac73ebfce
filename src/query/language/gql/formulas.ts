import type { Expression } from "../../../model/algebra/expression.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { partsOf } from "../../../model/algebra/walk.js";
import type * as Gql from "../generated/GqlParser.js";
import { HiddenNames } from "../names.js";
import { errorAt } from "../source.js";
import { expressionOf } from "./expressions.js";

/** The name by which a condition may know its element, as in `this.points`. */
export const THIS = "this";

/** The expression of a `DEFAULT` or a `CHECK`. */
export function formulaOf(syntax: Gql.ExpressionContext): Expression {
  return expressionOf(syntax, {
    hidden: new HiddenNames(),
    declared: new Set(),
    writes: 0,
    calls: 0,
    firstToken: null,
    nested: (inner) => {
      throw errorAt("INVALID_STATEMENT", "A DEFAULT or a CHECK cannot hold a subquery. A trigger can.", inner);
    },
  });
}

/** The properties that a condition reads, by their bare names or through `this`. */
export function propertiesIn(syntax: Gql.ExpressionContext): string[] {
  const condition = formulaOf(syntax);
  const parts = partsOf(condition);
  const isThis = (part: Expression): boolean => part.kind === "variable" && part.name === THIS;
  const throughThis = parts.flatMap((part) => (part.kind === "property" && isThis(part.subject) ? part.name : []));
  if (parts.filter(isThis).length > throughThis.length) {
    throw errorAt("INVALID_STATEMENT", "A CHECK can use this only to name a property, as in this.points.", syntax);
  }
  const names = new Set([...freeVariables(condition), ...throughThis]);
  return [...names].filter((name) => name !== THIS && name !== "_id");
}
