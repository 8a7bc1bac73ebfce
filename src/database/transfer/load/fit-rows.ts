import { fitToProperty } from "../../../model/values/coerce.js";
import type { RecordValue, Value } from "../../../model/values/value.js";
import type { BulkEdge, BulkNode } from "../../../storage/adapter/capabilities.js";
import { checkId } from "../../../storage/writes/fit.js";
import type { BadRows } from "../bad-rows.js";
import { KEY_NAMES, type Row } from "../batch.js";
import { placed, placeIn } from "../place.js";
import { type CellReader, cellReader } from "./cell-reader.js";
import type { Group, Target } from "./growing-graph.js";

/** An `_id` like this needs no further check. */
const SHORT_ASCII = /^[ -~]{1,64}$/;
const NO_VALUES: RecordValue = new Map();

/** Turns the text of rows into the values that their schema stores. An element's `row` is its place in the group. */
export class RowFitter {
  readonly #targets: readonly (Target & { readonly read: CellReader })[];

  constructor(
    private readonly group: Group,
    private readonly badRows: BadRows,
  ) {
    this.#targets = group.targets.map((target) => ({ ...target, read: cellReader(target.column, target.type) }));
  }

  nodes(): BulkNode[] {
    const { labels } = this.group;
    return this.#fit((source, row) => ({
      row,
      id: this.#key(source, 0),
      labels,
      properties: this.#properties(source),
    }));
  }

  edges(): BulkEdge[] {
    const { labels } = this.group;
    return this.#fit((source, row) => ({
      row,
      from: this.#key(source, 0),
      to: this.#key(source, 1),
      labels,
      properties: this.#properties(source),
    }));
  }

  #fit<T>(make: (source: Row, row: number) => T): T[] {
    const elements: T[] = [];
    this.group.rows.forEach((source, row) => {
      try {
        elements.push(make(source, row));
      } catch (error) {
        this.badRows.refuseRow(error, this.group.batch, source);
      }
    });
    return elements;
  }

  #key({ keys, line }: Row, index: number): string {
    const id = keys[index] ?? "";
    if (SHORT_ASCII.test(id)) return id;
    const { batch } = this.group;
    const name = KEY_NAMES[batch.kind][index] as string;
    try {
      checkId(id);
      fitToProperty(id, { kind: "string" }, name);
      return id;
    } catch (error) {
      throw placed(error, placeIn(batch, line, name));
    }
  }

  #properties({ cells, line }: Row): RecordValue {
    if (this.#targets.length === 0) return NO_VALUES;
    const properties = new Map<string, Value>();
    for (const { index, column, name, read } of this.#targets) {
      const cell = cells[index] ?? null;
      try {
        const value = cell === null ? null : read(cell);
        if (value !== null) properties.set(name, value);
      } catch (error) {
        throw placed(error, placeIn(this.group.batch, line, column.name));
      }
    }
    return properties;
  }
}
