import { START } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { ElementKind } from "../../../model/values/element.js";
import type { ExpressionContext, NameContext } from "../generated/UqlParser.js";
import { errorAt } from "../source.js";
import { type Chain, type Method, optionalArgument } from "./chain.js";
import { expression } from "./expressions.js";
import type { Flow } from "./flow.js";
import { Aliases } from "./scope.js";
import { nameOf } from "./syntax.js";

/** A chain that is part of a query, as in `optional find().nodes() as n`. */
export interface ChainClause extends Chain {
  readonly optional: boolean;
  readonly alias?: NameContext;
  /** Only an algorithm has one: its statistics. */
  readonly secondAlias?: NameContext;
  readonly scope: Aliases;
  readonly flow: Flow;
}

export type Search = (input: Plan) => Plan;

/** Declares the clause's alias, if it has one, and gives its variable. */
export function declareAlias({ alias, scope }: ChainClause, element?: ElementKind): string | undefined {
  return alias && scope.declare(nameOf(alias), alias, { element }).variable;
}

/** With `optional`, a row for which the search finds nothing stays, with nulls. */
export function optionally({ optional }: ChainClause, search: Search): Search {
  return optional ? (input) => ({ kind: "apply", mode: "optional", input, body: search(START) }) : search;
}

export function addSearch(clause: ChainClause, search: Search): void {
  clause.flow.add({ nature: "rowByRow", build: optionally(clause, search) });
}

/** A number of rows, which can name no alias. */
export function rowCount(syntax: ExpressionContext): Expression {
  const count = expression(syntax, { scope: new Aliases() });
  if (count.kind !== "literal" || (typeof count.value === "bigint" && count.value >= 0n)) return count;
  throw errorAt("INVALID_VALUE", "A number of rows must be a whole number that is not negative.", syntax);
}

/** The most rows to keep. It is undefined for -1, which means all. */
export function rowLimit(syntax: ExpressionContext | undefined): Expression | undefined {
  return syntax && syntax.getText() !== "-1" ? rowCount(syntax) : undefined;
}

/** `.limit(n)`: the search gives at most n rows for each row that it gets. */
export function limited(search: Search, method: Method | undefined): Search {
  const limit = rowLimit(optionalArgument(method));
  if (!limit) return search;
  return (input) => {
    const body: Plan = { kind: "slice", input: search(START), limit, at: limit.at };
    return input === START ? body : { kind: "apply", mode: "inner", input, body };
  };
}
