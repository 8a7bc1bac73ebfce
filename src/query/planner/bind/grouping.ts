import { HIDDEN_PREFIX, variable } from "../../../model/algebra/build.js";
import { mapOperands, operandsOf, type Rewrite } from "../../../model/algebra/children.js";
import type { AggregateCall, Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan } from "../../../model/algebra/plan.js";
import { ExpressionMap } from "../../../model/algebra/sameness.js";
import { freeVariables, localsIn } from "../../../model/algebra/variables.js";
import { partsOf } from "../../../model/algebra/walk.js";
import type { Binder } from "./binder.js";

export function hasAggregate(expression: Expression): boolean {
  return partsOf(expression).some((part) => part.kind === "aggregate");
}

/** A rewrite that puts the variable of a binding wherever its value is spelled out, except inside an aggregate. */
export function substituting(bindings: readonly Binding[]): Rewrite<Expression> {
  const variables = new ExpressionMap(bindings.map((binding) => [binding.value, binding.variable] as const));
  const substitute: Rewrite<Expression> = (expression) => {
    const known = variables.get(expression);
    if (known !== undefined) return variable(known, expression.at);
    return expression.kind === "aggregate" ? expression : mapOperands(expression, substitute);
  };
  return substitute;
}

/**
 * The grouping keys that some items imply: each that has no aggregate, and of the others the largest parts that have
 * none. What is the same for every row is no key, so that a count of nothing still has its row.
 */
export function impliedKeys(items: readonly Expression[], outerVariables: ReadonlySet<string>): Expression[] {
  const keys: Expression[] = [];
  const seen = new ExpressionMap<true>();
  const gather = (part: Expression, locals: readonly string[]): void => {
    if (part.kind === "aggregate" || seen.get(part)) return;
    const names = freeVariables(part).filter((name) => !outerVariables.has(name));
    if (hasAggregate(part) || names.some((name) => locals.includes(name))) {
      for (const operand of operandsOf(part)) gather(operand, [...locals, ...localsIn([part])]);
    } else if (names.length > 0) {
      keys.push(part);
      seen.add(part, true);
    }
  };
  for (const item of items.filter((each) => !hasAggregate(each))) gather(item, []);
  for (const item of items.filter(hasAggregate)) gather(item, []);
  return keys;
}

/** Gathers what one `aggregate` operator must compute, while it rewrites the expressions that follow it. */
export class Grouping {
  readonly carried = new Set<string>();
  readonly #keys: Binding[];
  readonly #aggregates: { readonly variable: string; readonly value: AggregateCall }[] = [];
  readonly #aggregateVariables = new ExpressionMap<string>();
  readonly #substitute: Rewrite<Expression>;
  /** The variables that mean the same in every row of a group. */
  readonly #settled: Set<string>;

  constructor(
    private readonly binder: Binder,
    keys: readonly Expression[],
    outerVariables: ReadonlySet<string>,
  ) {
    this.#keys = keys.map((value) => ({
      variable: binder.fresh(value.kind === "variable" ? value.name : `${HIDDEN_PREFIX}key`),
      value,
    }));
    this.#substitute = substituting(this.#keys);
    this.#settled = new Set([...outerVariables, ...this.#keys.map((key) => key.variable)]);
  }

  /** The same value, computed from a group's row. */
  rewrite(expression: Expression): Expression {
    const rewritten = this.#extractAggregates(this.#substitute(expression));
    for (const name of freeVariables(rewritten)) if (!this.#settled.has(name)) this.carried.add(name);
    return rewritten;
  }

  over(input: Plan): Plan {
    return { kind: "aggregate", input, keys: this.#keys, aggregates: this.#aggregates, carried: [...this.carried] };
  }

  #extractAggregates(expression: Expression): Expression {
    if (expression.kind !== "aggregate") return mapOperands(expression, (operand) => this.#extractAggregates(operand));
    let name = this.#aggregateVariables.get(expression);
    if (name === undefined) {
      name = this.binder.fresh(`${HIDDEN_PREFIX}${expression.name}`);
      this.#aggregateVariables.add(expression, name);
      this.#aggregates.push({ variable: name, value: expression });
      this.#settled.add(name);
    }
    return variable(name, expression.at);
  }
}
