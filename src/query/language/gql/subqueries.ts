import { call, operation, returning } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type * as Gql from "../generated/GqlParser.js";
import { positionOf, present } from "../source.js";
import type { Translation } from "./translation.js";

export function existenceOf(syntax: Gql.ExistenceContext, translation: Translation): Expression {
  const at = positionOf(syntax);
  const { plan } = translation.nested(present(syntax.subquery()));
  const exists: Expression = { kind: "subquery", mode: "exists", plan, at };
  return syntax.NONE() ? operation("not", [exists], at) : exists;
}

export function valueQueryOf(syntax: Gql.ValueQueryContext, translation: Translation): Expression {
  const { plan } = translation.nested(syntax.query());
  return { kind: "subquery", mode: "value", plan, at: positionOf(syntax) };
}

export function countQueryOf(syntax: Gql.CountQueryContext, translation: Translation): Expression {
  const count = { variable: translation.hidden.next("count"), value: call("count", []) };
  const plan = returning(translation.nested(syntax.subquery()).plan, [count]);
  return { kind: "subquery", mode: "value", plan, at: positionOf(syntax) };
}
