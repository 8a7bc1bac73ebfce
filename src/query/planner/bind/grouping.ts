import { HIDDEN_PREFIX, variable } from "../../../model/algebra/build.js";
import { mapOperands } from "../../../model/algebra/children.js";
import type { AggregateCall, Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan } from "../../../model/algebra/plan.js";
import { sameExpression } from "../../../model/algebra/sameness.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { partsOf } from "../../../model/algebra/walk.js";
import type { Binder } from "./binder.js";

export function hasAggregate(expression: Expression): boolean {
  return partsOf(expression).some((part) => part.kind === "aggregate");
}

/** Puts the variable of a binding wherever its value is spelled out, except inside an aggregate. */
export function substitute(expression: Expression, bindings: readonly Binding[]): Expression {
  const known = bindings.find(({ value }) => sameExpression(value, expression));
  if (known) return variable(known.variable, expression.at);
  if (expression.kind === "aggregate") return expression;
  return mapOperands(expression, (operand) => substitute(operand, bindings));
}

/** Gathers what one `aggregate` operator must compute, while it rewrites the expressions that follow it. */
export class Grouping {
  readonly carried = new Set<string>();
  readonly #keys: Binding[];
  readonly #aggregates: { readonly variable: string; readonly value: AggregateCall }[] = [];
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
    this.#settled = new Set([...outerVariables, ...this.#keys.map((key) => key.variable)]);
  }

  /** The same value, computed from a group's row. */
  rewrite(expression: Expression): Expression {
    const rewritten = this.#extractAggregates(substitute(expression, this.#keys));
    for (const name of freeVariables(rewritten)) if (!this.#settled.has(name)) this.carried.add(name);
    return rewritten;
  }

  over(input: Plan): Plan {
    return { kind: "aggregate", input, keys: this.#keys, aggregates: this.#aggregates, carried: [...this.carried] };
  }

  #extractAggregates(expression: Expression): Expression {
    if (expression.kind !== "aggregate") return mapOperands(expression, (operand) => this.#extractAggregates(operand));
    let aggregate = this.#aggregates.find(({ value }) => sameExpression(value, expression));
    if (!aggregate) {
      aggregate = { variable: this.binder.fresh(`${HIDDEN_PREFIX}${expression.name}`), value: expression };
      this.#aggregates.push(aggregate);
      this.#settled.add(aggregate.variable);
    }
    return variable(aggregate.variable, expression.at);
  }
}
