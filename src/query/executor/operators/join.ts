import type { Join } from "../../../model/algebra/plan.js";
import { outputsOf } from "../../../model/algebra/variables.js";
import { equals, type GroupKey, rowKey } from "../../../model/values/compare.js";
import { kindOf, type Value } from "../../../model/values/value.js";
import { addTo } from "../adjacency.js";
import type { Execution } from "../execution.js";
import { compileValues } from "../expressions/evaluator.js";
import { Holding } from "../holding.js";
import { type Compiler, eachBatch, type Operator } from "../operator.js";
import { type Batch, inBatches, type Row } from "../row.js";

interface Entry {
  readonly row: Row;
  readonly keys: readonly Value[];
}

/** Rows by key. `=` converts between kinds, so hashing serves only keys of one kind, and others are compared. */
class JoinTable {
  readonly #byKinds = new Map<string, Map<GroupKey, Entry[]>>();

  /** Returns the key under which it is kept. */
  add(entry: Entry): GroupKey {
    if (entry.keys.includes(null)) return null;
    const kinds = kindsOf(entry.keys);
    const buckets = this.#byKinds.get(kinds) ?? new Map<GroupKey, Entry[]>();
    this.#byKinds.set(kinds, buckets);
    const key = rowKey(entry.keys);
    addTo(buckets, key, entry);
    return key;
  }

  *matches(keys: readonly Value[]): Generator<Entry> {
    if (keys.includes(null)) return;
    const own = keys.some(isComposite) ? undefined : kindsOf(keys);
    const isEqual = (entry?: Entry): boolean => keys.every((key, index) => equals(key, entry?.keys[index] ?? null));
    for (const [kinds, buckets] of this.#byKinds) {
      if (kinds === own) yield* buckets.get(rowKey(keys)) ?? [];
      else for (const bucket of buckets.values()) if (isEqual(bucket[0])) yield* bucket;
    }
  }
}

function isComposite(value: Value): boolean {
  return kindOf(value) === "list" || kindOf(value) === "record";
}

function kindsOf(keys: readonly Value[]): string {
  return keys.map((key) => (typeof key === "bigint" || typeof key === "number" ? "number" : kindOf(key))).join();
}

export function join(compiler: Compiler, plan: Join): Operator {
  const other = compiler.operator(plan.other);
  const slots = outputsOf(plan.other).map((variable) => compiler.slot(variable));
  const [left, right] = [plan.keys.map((key) => key.left), plan.keys.map((key) => key.right)];
  const [leftKeys, rightKeys] = [compileValues(compiler, left), compileValues(compiler, right)];

  async function build(execution: Execution): Promise<JoinTable> {
    const table = new JoinTable();
    const holding = new Holding(execution, plan);
    let held = 0;
    for await (const batch of other(execution, [compiler.emptyRow()])) {
      const keys = await rightKeys(batch, execution);
      for (const [index, row] of batch.entries()) {
        if (execution.isDue()) await execution.checkpoint();
        holding.addRow(row, keys[index]);
        holding.addKey(table.add({ row, keys: keys[index] ?? [] }));
      }
      held += batch.length;
      holding.check(held);
    }
    return table;
  }

  function* probe(batch: Batch, keys: readonly Value[][], table: JoinTable): Generator<Row> {
    for (const [index, row] of batch.entries()) {
      for (const match of table.matches(keys[index] ?? [])) {
        const joined = row.slice();
        for (const slot of slots) joined[slot] = match.row[slot] ?? null;
        yield joined;
      }
    }
  }

  return eachBatch(compiler.operator(plan.input), async (batch, execution) => {
    const table = await execution.remember(plan, () => build(execution));
    return inBatches(probe(batch, await leftKeys(batch, execution), table));
  });
}
