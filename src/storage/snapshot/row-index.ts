import { hashNumber } from "../arrays/hash.js";
import { grown, sharedInt32 } from "../arrays/shared-arrays.js";
import { inRanges, type Stages } from "../arrays/stages.js";
import { ABSENT, type Cells } from "./cells.js";
import type { Table } from "./table.js";
import type { Version } from "./version.js";

/**
 * Finds the rows whose cell is a given number. It lists each row under every number that any version has given it,
 * and checks what it finds, so one index serves all versions.
 */
export class RowIndex {
  readonly #shift: number;
  /** By hash, the last row that has it, and by row, the one before. */
  readonly #last: Int32Array;
  #previous: Int32Array;
  readonly #patched = new Map<number, Set<number>>();
  #rowsListed = 0;
  #patchesListed = 0;

  private constructor(
    private readonly table: Table,
    private readonly cells: Cells,
  ) {
    this.#shift = Math.clz32(table.count + 1024) + 1;
    this.#last = sharedInt32(2 ** (32 - this.#shift)).fill(ABSENT);
    this.#previous = sharedInt32(table.count);
  }

  static *of(table: Table, cells: Cells): Stages<RowIndex> {
    const index = new RowIndex(table, cells);
    yield* inRanges(Math.min(table.count, cells.base.length), (_, end) => index.#listRows(end));
    return index;
  }

  get bytes(): number {
    return this.#last.byteLength + this.#previous.byteLength;
  }

  /** Adds to `found` the numbers of the elements that have this cell in the version, in ascending order. */
  find(cell: number, version: Version, found: number[]): void {
    const { table, cells } = this;
    this.#catchUp();
    const start = found.length;
    const patched = this.#patched.get(cell);
    for (
      let row = this.#last[hashNumber(cell) >>> this.#shift] as number;
      row >= 0;
      row = this.#previous[row] as number
    ) {
      if (cells.at(row, version) === cell && table.has(row, version) && !patched?.has(row))
        found.push(table.first + row);
    }
    for (const row of patched ?? []) {
      if (cells.at(row, version) === cell && table.has(row, version)) found.push(table.first + row);
    }
    if (found.length - start > 1) for (const number of found.splice(start).sort((a, b) => a - b)) found.push(number);
  }

  #catchUp(): void {
    const { base, patchLog } = this.cells;
    const rows = Math.min(this.table.count, base.length);
    if (rows > this.#rowsListed) this.#listRows(rows);
    for (; this.#patchesListed < patchLog.length; this.#patchesListed += 2) {
      const [row, cell] = [patchLog[this.#patchesListed] as number, patchLog[this.#patchesListed + 1] as number];
      this.#patched.set(cell, (this.#patched.get(cell) ?? new Set<number>()).add(row));
    }
  }

  #listRows(end: number): void {
    const { base, null: absent } = this.cells;
    this.#previous = grown(this.#previous, end, ABSENT);
    for (let row = this.#rowsListed; row < end; row++) {
      if (Object.is(base[row], absent)) continue;
      const hash = hashNumber(base[row] as number) >>> this.#shift;
      this.#previous[row] = this.#last[hash] as number;
      this.#last[hash] = row;
    }
    this.#rowsListed = end;
  }
}
