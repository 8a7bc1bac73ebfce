import type { Budget } from "../../model/limits/budget.js";
import type { GroupKey } from "../../model/values/compare.js";
import { Footprint } from "../../model/values/size.js";
import type { Value } from "../../model/values/value.js";

const KEY_BYTES = 48;
/** Growth by less than this waits for the next {@link Holding.check}. */
const UNCHECKED_BYTES = 64 * 1024;

/** What one run of an operator keeps in memory, counted against the statement's limits as it grows. */
export class Holding {
  readonly #footprint = new Footprint();
  #checkedBytes = 0;

  /** `holder` is the same for every run of the operator. */
  constructor(
    private readonly execution: { readonly budget: Budget; checkRows(count: number): void },
    private readonly holder: object,
  ) {}

  /** `keys` are what the operator has computed from the row, and keeps beside it. */
  addRow(row: readonly Value[], keys?: readonly Value[]): void {
    this.#footprint.addRow(row, 0);
    if (keys) this.#footprint.addRow(keys, row.length);
    this.addBytes(0);
  }

  addValue(value: Value, position = 0): void {
    this.#footprint.add(value, position);
    this.addBytes(0);
  }

  addKey(key: GroupKey): void {
    this.addBytes(KEY_BYTES + (typeof key === "string" ? key.length : 0));
  }

  addBytes(bytes: number): void {
    this.#footprint.bytes += bytes;
    if (this.#footprint.bytes - this.#checkedBytes > UNCHECKED_BYTES) this.#report();
  }

  /** Called after each batch, with the number of rows that the operator holds. */
  check(rows: number): void {
    this.execution.checkRows(rows);
    this.#report();
  }

  #report(): void {
    this.#checkedBytes = this.#footprint.bytes;
    this.execution.budget.memory.hold(this.holder, this.#checkedBytes);
  }
}
