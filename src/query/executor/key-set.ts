import type { GroupKey } from "../../model/values/compare.js";
import type { Execution } from "./execution.js";
import { Holding } from "./holding.js";
import { type Batch, type Row, seedOf } from "./row.js";

/** The keys of the rows that an operator has passed on for the current seed. */
export class KeySet {
  readonly #keys = new Set<GroupKey>();
  #holding: Holding;
  #seed = 0;

  constructor(
    private readonly execution: Execution,
    private readonly holder: object,
  ) {
    this.#holding = new Holding(execution, holder);
  }

  /** The rows whose keys are new. */
  async firstOfEach(rows: Batch, keyOf: (row: Row) => GroupKey): Promise<Batch> {
    const fresh: Row[] = [];
    for (const row of rows) {
      if (this.execution.isDue()) await this.execution.checkpoint();
      if (seedOf(row) !== this.#seed) this.#startSeed(seedOf(row));
      const key = keyOf(row);
      if (this.#keys.size === this.#keys.add(key).size) continue;
      this.#holding.addKey(key);
      fresh.push(row);
    }
    this.#holding.check(this.#keys.size);
    return fresh;
  }

  #startSeed(seed: number): void {
    this.#seed = seed;
    this.#keys.clear();
    this.#holding = new Holding(this.execution, this.holder);
  }
}
