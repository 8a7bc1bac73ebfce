import { START, variable } from "../../../model/algebra/build.js";
import type { AggregateCall, Expression } from "../../../model/algebra/expression.js";
import type { Aggregate } from "../../../model/algebra/plan.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import type { Execution } from "../../executor/execution.js";
import type { Compiler, Operator } from "../../executor/operator.js";
import { aggregate } from "../../executor/operators/aggregate.js";
import { type Batch, coalesce, type Row } from "../../executor/row.js";
import { isVariable } from "../../planner/patterns/predicates.js";
import { isVolatile } from "../../planner/purity.js";

/** Rows, each with the number of rows that it stands for. They are the reader's to change. */
export type Counted = AsyncIterable<readonly (readonly [Row, number])[]>;

/** Whether it differs for any two elements that the variable may hold, and is null for none. */
export function identifies(expression: Expression | undefined, name: string): boolean {
  if (expression?.kind !== "property") return isVariable(expression, name);
  return isVariable(expression.subject, name) && expression.name === "_uuid";
}

/** Like {@link identifies}, for a variable that holds a node. */
export function identifiesNode(expression: Expression | undefined, name: string): boolean {
  const isId = expression?.kind === "property" && expression.name === "_id" && isVariable(expression.subject, name);
  return isId || identifies(expression, name);
}

/** The calls of an aggregate that does nothing but count, in groups that are the same whenever they are formed. */
export function countsOf({ keys, aggregates }: Aggregate): AggregateCall[] | undefined {
  const calls = aggregates.map(({ value }) => value);
  const onlyCounts = calls.length > 0 && calls.every(({ name }) => name === "count");
  return onlyCounts && !keys.some(({ value }) => isVolatile(value)) ? calls : undefined;
}

/** The variables of its input that an aggregate groups by or keeps. */
export function groupingVariables({ keys, carried }: Aggregate): string[] {
  return [...new Set([...keys.flatMap(({ value }) => freeVariables(value)), ...carried])];
}

/** Runs an aggregate of counts over rows that stand for many each, by adding those numbers up. */
export function compileTally(
  compiler: Compiler,
  plan: Aggregate,
): (execution: Execution, seeds: Batch, counted: Counted) => AsyncGenerator<Batch> {
  const slots = plan.aggregates.map((count) => compiler.slot(count.variable));
  const sums = plan.aggregates.map((count) => {
    const value: AggregateCall = {
      kind: "aggregate",
      name: "sum",
      operands: [variable(count.variable)],
      distinct: false,
    };
    return { ...count, value };
  });
  const summing: Aggregate = { ...plan, input: { ...START }, aggregates: sums };

  async function* weighed(counted: Counted): AsyncGenerator<Batch> {
    for await (const batch of counted) {
      for (const [row, count] of batch) for (const slot of slots) row[slot] = BigInt(count);
      yield batch.flatMap(([row, count]) => (count > 0 ? [row] : []));
    }
  }

  return async function* (execution, seeds, counted) {
    const input: Operator = () => coalesce(weighed(counted));
    for await (const batch of aggregate(reading(compiler, summing, input), summing)(execution, seeds)) {
      // The sum of no rows is null, where their count is 0.
      for (const row of batch) for (const slot of slots) row[slot] ??= 0n;
      yield batch;
    }
  };
}

/** The compiler, with another operator for an aggregate's input. */
function reading(compiler: Compiler, plan: Aggregate, input: Operator): Compiler {
  return {
    graph: compiler.graph,
    operator: (part) => (part === plan.input ? input : compiler.operator(part)),
    emptyRow: () => compiler.emptyRow(),
    slot: (source) => compiler.slot(source),
    needOf: (source) => compiler.needOf(source),
    selectionOf: (name) => compiler.selectionOf(name),
  };
}
