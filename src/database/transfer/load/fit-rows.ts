import { fitToProperty } from "../../../model/values/coerce.js";
import type { RecordValue, Value } from "../../../model/values/value.js";
import type { BulkEdge, BulkNode } from "../../../storage/adapter/capabilities.js";
import { checkId } from "../../../storage/writes/fit.js";
import type { BadRows } from "../bad-rows.js";
import { KEY_NAMES, type Row } from "../batch.js";
import { placed, placeIn } from "../place.js";
import { type CellReader, cellReader } from "./cell-reader.js";
import type { Group, Target } from "./growing-graph.js";

const SHORT_ID = 64;
const TILDE = 0x7e;
const NO_VALUES: RecordValue = new Map();

/** Turns the text of rows into the values that their schema stores. An element's `row` is its place in the group. */
export class RowFitter {
  readonly #targets: readonly (Target & { readonly read: CellReader })[];
  readonly #shared = new Map<string, RecordValue>();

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
    if (isShortAscii(id)) return id;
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

  /** Rows that have one property, such as a weight or a year, mostly repeat its value, and then share a record. */
  #properties(row: Row): RecordValue {
    const targets = this.#targets;
    if (targets.length === 0) return NO_VALUES;
    const cell = targets.length === 1 ? row.cells[(targets[0] as Target).index] : undefined;
    if (typeof cell !== "string") return this.#read(row);
    let properties = this.#shared.get(cell);
    if (!properties) {
      properties = this.#read(row);
      this.#shared.set(cell, properties);
    }
    return properties;
  }

  #read({ cells, line }: Row): RecordValue {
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

/** Such an `_id` needs no further check. A loop takes a fraction of the time of a regular expression. */
function isShortAscii(id: string): boolean {
  for (let unit = 0; unit < id.length; unit++) {
    const code = id.charCodeAt(unit);
    if (code === 0 || code > TILDE) return false;
  }
  return id.length > 0 && id.length <= SHORT_ID;
}
