import type { Token } from "antlr4ng";
import type { Plan } from "../../../model/algebra/plan.js";
import type { QueryContext, SubqueryContext } from "../generated/GqlParser.js";
import type { HiddenNames } from "../names.js";

/** A plan, and what the text that made it does. */
export interface Translated {
  readonly plan: Plan;
  /** It ends in `RETURN`. */
  readonly returns: boolean;
  /** The alias of a `table()` that is its only item. */
  readonly tableName?: string;
}

/** What the parts of one statement share while it is translated. */
export interface Translation {
  readonly hidden: HiddenNames;
  /** Every variable that the text has declared so far, in any scope. */
  readonly declared: Set<string>;
  /** How many clauses that write have been translated. */
  writes: number;
  /** How many calls of procedures, which may be there only to write. */
  calls: number;
  /** Where the outermost query starts. */
  readonly firstToken: Token | null;
  /** The graph that `USE` names. */
  graph?: string;
  /** Queries and expressions hold each other. Nested queries go through here, so that imports form no cycle. */
  readonly nested: (syntax: QueryContext | SubqueryContext) => Translated;
}
