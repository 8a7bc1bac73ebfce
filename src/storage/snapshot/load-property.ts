import { unpack } from "../../model/values/packed.js";
import type { Value } from "../../model/values/value.js";
import type { ColumnChunk } from "../adapter/capabilities.js";
import { ABSENT } from "./cells.js";
import { Column, type Encoding, encodingOf } from "./column.js";
import { Dictionary } from "./dictionary.js";
import type { HeldProperty, HeldSchema, Layout } from "./layout.js";
import type { Table } from "./table.js";

/** Makes the columns of one property from chunks in any order. Each is packed for as long as that loses nothing. */
export class PropertyBuilder implements HeldProperty {
  readonly columns = new Map<Table, Column>();
  readonly dictionary = new Dictionary();
  readonly use = { at: Date.now() };

  constructor(
    private readonly layout: Layout,
    private readonly schema: HeldSchema,
  ) {}

  /** Adds the entries of a chunk from `first` up to `end`. */
  add({ labels = [], uuids, values }: ColumnChunk, first: number, end: number): void {
    for (const table of this.layout.tablesWith(this.schema, labels)) {
      if ("numbers" in values && this.#columnFor(table, values.kind).encoding === values.kind) {
        this.#addPacked(table, uuids.subarray(first, end), values.numbers.subarray(first, end));
        continue;
      }
      for (let position = first; position < end; position++) {
        const row = table.rowOf(uuids[position] as number);
        const value = "numbers" in values ? unpack(values.kind, values.numbers[position] as number) : values[position];
        if (row !== ABSENT && value !== null && value !== undefined) this.#addValue(table, row, value);
      }
    }
  }

  finish(): HeldProperty {
    return { columns: this.columns, dictionary: this.dictionary, use: this.use };
  }

  #addPacked(table: Table, uuids: Float64Array, numbers: Float64Array): void {
    const column = this.columns.get(table) as Column;
    column.cells.reserve(table.count);
    const { base } = column.cells;
    let [least, most] = [0, 0];
    for (let position = 0; position < uuids.length; position++) {
      const row = table.rowOf(uuids[position] as number);
      const number = numbers[position] as number;
      if (row !== ABSENT) base[row] = number;
      if (number < least) least = number;
      if (number > most) most = number;
    }
    column.admit(least);
    column.admit(most);
  }

  #addValue(table: Table, row: number, value: Value): void {
    let column = this.columns.get(table) ?? this.#columnFor(table, encodingOf(value));
    let cell = column.encode(value);
    if (cell === undefined) {
      column = this.#unpacked(table, column);
      cell = column.encode(value) as number;
    }
    column.cells.reserve(row + 1);
    column.cells.base[row] = cell;
  }

  #columnFor(table: Table, encoding: Encoding): Column {
    const column = this.columns.get(table) ?? Column.ofNulls(encoding, table.count, this.dictionary);
    this.columns.set(table, column);
    return column;
  }

  #unpacked(table: Table, packed: Column): Column {
    const { base } = packed.cells;
    const column = Column.ofNulls("values", base.length, this.dictionary);
    for (let row = 0; row < base.length; row++) {
      column.cells.base[row] = column.encode(packed.decode(base[row] as number)) as number;
    }
    this.columns.set(table, column);
    return column;
  }
}
