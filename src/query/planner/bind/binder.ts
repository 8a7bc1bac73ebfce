import type { Expression, Operator, TextSearch } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { HopgateError } from "../../../model/errors/error.js";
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

const MAX_NAMES_CARRIED = 2_000_000;

/** The state of binding one statement. */
export class Binder {
  readonly warnings = new Set<string>();
  /** The full-text condition last put to each element variable, which is what `score` measures. */
  readonly textSearches = new Map<string, TextSearch>();
  readonly #taken = new Set<string>();
  #namesCarried = 0;

  constructor(
    readonly graph: GraphDefinition,
    /** Binds a plan whose `start` row holds `outer`. It is passed in because plans and expressions nest both ways. */
    readonly bindPlan: (binder: Binder, plan: Plan, outer: Scope) => BoundPlan,
  ) {}

  /** Called for each part of a statement that makes a scope of its own from `scope`, which takes a copy of it. */
  carry(scope: Scope): void {
    this.#namesCarried += scope.size;
    if (this.#namesCarried <= MAX_NAMES_CARRIED) return;
    const message = `The statement's variables, times the clauses and subqueries that see them, are past the limit of ${MAX_NAMES_CARRIED}.`;
    throw new HopgateError("LIMIT_EXCEEDED", `${message} Split it, or keep fewer with WITH.`);
  }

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

/** Every other operator gives a `value`. */
const MAY_GIVE_ELEMENTS: ReadonlySet<Operator> = new Set([
  "index",
  "concatenate",
  "path",
  "matchedPath",
  "source",
  "destination",
]);

/** The category of an expression as typed, as far as its outermost part tells. */
export function categoryOf(expression: Expression, scope: Scope): Category {
  switch (expression.kind) {
    case "variable":
      return scope.get(expression.name)?.category ?? "unknown";
    case "literal":
      return expression.value === null ? "unknown" : "value";
    case "operation":
      return MAY_GIVE_ELEMENTS.has(expression.operator) ? "unknown" : "value";
    case "property":
      return ["node", "edge"].includes(categoryOf(expression.subject, scope)) ? "value" : "unknown";
    case "record":
    case "iterate":
    case "hasLabel":
    case "isTyped":
      return "value";
    default:
      return "unknown";
  }
}
