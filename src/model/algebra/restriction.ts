import type { ElementKind } from "../values/element.js";
import type { Expression } from "./expression.js";
import type { Plan } from "./plan.js";

/** The name by which a row rule or a computed field knows its element. */
export const THIS = "this";

/** What a restriction may ask of the binder. */
export interface Names {
  /** A variable that the statement has nowhere else. */
  fresh(name: string): string;
  /** Binds a condition that sees one name, {@link THIS}, which stands for the variable `element`. */
  bind(condition: Expression, kind: ElementKind, element: string): Expression;
}

/**
 * A front end's plan may carry a rewrite, which the binder applies as soon as it has bound that plan. By then every
 * node of a pattern is explicit and no two variables share a name, and nothing has been planned.
 */
export interface Restricted {
  readonly restriction?: (bound: Plan, names: Names) => Plan;
}

export function withRestriction(plan: Plan, restriction: Restricted["restriction"]): Plan & Restricted {
  return { ...plan, restriction };
}
