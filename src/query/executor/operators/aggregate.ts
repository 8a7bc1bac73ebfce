import type { AggregateCall } from "../../../model/algebra/expression.js";
import type { Aggregate, Distinct } from "../../../model/algebra/plan.js";
import { locate } from "../../../model/errors/error.js";
import type { Accumulator, AggregateFunction } from "../../../model/functions/declaration.js";
import { findFunction } from "../../../model/functions/registry.js";
import { type GroupKey, groupKey, rowKey } from "../../../model/values/compare.js";
import type { Value } from "../../../model/values/value.js";
import type { Execution } from "../execution.js";
import type { Evaluate } from "../expressions/evaluate.js";
import { compileEvaluate, compilePrepare } from "../expressions/evaluator.js";
import { Holding } from "../holding.js";
import { KeySet } from "../key-set.js";
import type { Compiler, Operator } from "../operator.js";
import { inBatches, type Row, seedOf } from "../row.js";

/** What a group takes for itself, and again for each of its aggregates. */
const GROUP_BYTES = 80;
/** A place in a list that grows, and is copied when it does. */
const RETAINED_BYTES = 24;

interface Measure {
  readonly call: AggregateCall;
  readonly slot: number;
  readonly declaration: AggregateFunction;
  readonly operands: readonly Evaluate[];
}

/** One aggregate of one group. */
class Tally {
  readonly #accumulator: Accumulator;
  readonly #seen: Set<GroupKey> | undefined;

  constructor(private readonly measure: Measure) {
    this.#accumulator = measure.declaration.start();
    this.#seen = measure.call.distinct ? new Set() : undefined;
  }

  /** Returns whether it now holds one more value. */
  add(row: Row, execution: Execution, holding: Holding): boolean {
    const { operands, declaration, call } = this.measure;
    const values = operands.map((operand) => operand(row, execution));
    const [first] = values;
    if (first === null || (first !== undefined && this.#isRepeat(first, holding))) return false;
    try {
      this.#accumulator.add(values);
    } catch (error) {
      throw locate(error, call.at);
    }
    if (declaration.retainsValues) {
      holding.addValue(first ?? null);
      holding.addBytes(RETAINED_BYTES);
    }
    return call.distinct || declaration.retainsValues === true;
  }

  finish(row: Row, { budget }: Execution): void {
    try {
      budget.pace.startExpression();
      row[this.measure.slot] = budget.computed(this.#accumulator.result());
    } catch (error) {
      throw locate(error, this.measure.call.at);
    }
  }

  #isRepeat(value: Value, holding: Holding): boolean {
    if (!this.#seen) return false;
    const key = groupKey(value);
    if (this.#seen.size === this.#seen.add(key).size) return true;
    holding.addKey(key);
    return false;
  }
}

/** The group's first row goes on as its result, which is how it carries variables. */
interface Group {
  readonly row: Row;
  readonly tallies: readonly Tally[];
}

export function aggregate(compiler: Compiler, plan: Aggregate): Operator {
  const input = compiler.operator(plan.input);
  const keys = plan.keys.map(({ value }) => compileEvaluate(compiler, value));
  const keySlots = plan.keys.map(({ variable }) => compiler.slot(variable));
  const measures = plan.aggregates.map(({ variable, value }) => compileMeasure(compiler, variable, value));
  const expressions = [...plan.keys, ...plan.aggregates].map(({ value }) => value);
  const prepare = compilePrepare(compiler, expressions);
  const startGroup = (row: Row, values: readonly Value[]): Group => {
    for (const [index, slot] of keySlots.entries()) row[slot] = values[index] ?? null;
    return { row, tallies: measures.map((measure) => new Tally(measure)) };
  };

  return async function* (execution, seeds) {
    const groupsBySeed = seeds.map(() => new Map<GroupKey, Group>());
    const holding = new Holding(execution, plan);
    let held = 0;
    for await (const batch of input(execution, seeds)) {
      await prepare(batch, execution);
      for (const row of batch) {
        if (execution.isDue()) await execution.checkpoint();
        const groups = groupsBySeed[seedOf(row)] as Map<GroupKey, Group>;
        const values = keys.map((key) => key(row, execution));
        const key = values.length === 0 ? null : rowKey(values);
        let group = groups.get(key);
        if (!group) {
          group = startGroup(row, values);
          groups.set(key, group);
          held++;
          holding.addRow(row);
          holding.addKey(key);
          holding.addBytes(GROUP_BYTES * (1 + measures.length));
        }
        for (const tally of group.tallies) if (tally.add(row, execution, holding)) held++;
      }
      holding.check(held);
    }
    const groups = seeds.flatMap((seed, index) => {
      const found = [...(groupsBySeed[index]?.values() ?? [])];
      return found.length === 0 && keys.length === 0 ? [startGroup(seed.slice(), [])] : found;
    });
    for (const { row, tallies } of groups) {
      if (execution.isDue()) await execution.checkpoint();
      for (const tally of tallies) tally.finish(row, execution);
    }
    yield* inBatches(groups.map(({ row }) => row));
  };
}

function compileMeasure(compiler: Compiler, variable: string, call: AggregateCall): Measure {
  const declaration = findFunction(call.name);
  if (declaration?.kind !== "aggregate") throw new Error(`The aggregate ${call.name} is not bound`);
  const operands = call.operands.map((operand) => compileEvaluate(compiler, operand));
  return { call, slot: compiler.slot(variable), declaration, operands };
}

export function distinct(compiler: Compiler, plan: Distinct): Operator {
  const input = compiler.operator(plan.input);
  const slots = plan.variables.map((variable) => compiler.slot(variable));
  const keyOf = (row: Row): GroupKey => rowKey(slots.map((slot) => row[slot] ?? null));
  return async function* (execution, seeds) {
    const seen = new KeySet(execution, plan);
    for await (const batch of input(execution, seeds)) yield await seen.firstOfEach(batch, keyOf);
  };
}
