import type { Expression, TextSearch } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { type Category, type Meaning, type Scope, variableMeaning } from "./scope.js";

export interface Column extends Meaning {
  readonly name: string;
  readonly variable: string;
}

export interface BoundPlan {
  readonly plan: Plan;
  readonly scope: Scope;
  /** Present when the plan ends in a result. */
  readonly columns?: readonly Column[];
}

/** The state of binding one statement. */
export class Binder {
  readonly warnings = new Set<string>();
  /** The full-text condition last put to each element variable, which is what `score` measures. */
  readonly textSearches = new Map<string, TextSearch>();
  readonly #taken = new Set<string>();

  constructor(
    readonly graph: GraphDefinition,
    /** Binds a plan whose `start` row holds `outer`. It is passed in because plans and expressions nest both ways. */
    readonly bindPlan: (binder: Binder, plan: Plan, outer: Scope) => BoundPlan,
  ) {}

  /** A variable that the statement has nowhere else, named as nearly as possible like `name`. */
  fresh(name: string): string {
    let unique = name;
    for (let copy = this.#taken.size; this.#taken.has(unique); copy++) unique = `${name}#${copy}`;
    this.#taken.add(unique);
    return unique;
  }

  /** Adds a new variable to `scope` under `name`, and returns the variable. */
  define(scope: Map<string, Meaning>, name: string, category: Category): string {
    const unique = this.fresh(name);
    scope.set(name, variableMeaning(unique, category));
    return unique;
  }
}

/** The category of an expression as typed, which is known only if it is a plain name. */
export function categoryOf(expression: Expression, scope: Scope): Category {
  return (expression.kind === "variable" && scope.get(expression.name)?.category) || "unknown";
}
