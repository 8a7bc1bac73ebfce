import { type ElementRecord, schemaIdOf } from "../../../model/values/element.js";
import type { Value } from "../../../model/values/value.js";
import { type Column, heapBytes, kindToHold, valueAt } from "../../../storage/projections/column.js";
import { LabelSets } from "../../../storage/projections/label-sets.js";
import type { Attributes } from "../../../storage/projections/projection.js";

const SPARE_SHARE = 1 / 16;
const LEAST_SPARE = 16;
const NO_LABELS: readonly string[] = [];

function isUnfitAsWeight(number: number): boolean {
  return number < 0 || number === Infinity;
}

function withRoom(numbers: Float64Array, count: number): Float64Array {
  const larger = new Float64Array(count + Math.ceil(count * SPARE_SHARE) + LEAST_SPARE);
  larger.set(numbers);
  return larger.fill(Number.NaN, numbers.length);
}

/**
 * The `uuid`s, labels and some properties of the nodes, or of the edges, a row for each. Rows are only ever added: a
 * changed element gets a new one. So all versions of a graph share one table, and an array that was taken from it
 * stays right for the rows that it had.
 */
export class ElementTable {
  count: number;
  uuids: Float64Array;
  /** What the rows that were added since the load hold on the heap. */
  addedBytes = 0;
  /** Every schema that any row has. */
  readonly schemaIds = new Set<number>();
  readonly #columns = new Map<string, Column>();
  readonly #labels: (readonly string[])[];
  readonly #labelSets = new LabelSets();
  /** The properties in which some number cannot be a weight. */
  readonly #unfitAsWeights = new Set<string>();

  constructor(
    uuids: Float64Array,
    attributes: Attributes,
    schemaIds: Iterable<number>,
    /** The properties that it holds. One that is null in every row has no column. */
    readonly names: readonly string[],
  ) {
    this.count = uuids.length;
    this.uuids = withRoom(uuids, this.count);
    this.#labels = attributes.labels.slice();
    for (const id of schemaIds) this.schemaIds.add(id);
    for (const [name, column] of attributes.properties) {
      const isPacked = column.kind !== "values";
      this.#columns.set(name, isPacked ? { ...column, numbers: withRoom(column.numbers, this.count) } : column);
      if (isPacked && column.numbers.some(isUnfitAsWeight)) this.#unfitAsWeights.add(name);
    }
  }

  /** The arrays of numbers, with their spare room. */
  get packedBytes(): number {
    return this.uuids.byteLength * (1 + this.#columns.size);
  }

  /** The packed numbers of a property, with NaN for null, if it holds nothing else. */
  numbersOf(name: string): Float64Array | undefined {
    const column = this.#columns.get(name);
    return column?.kind === "values" ? undefined : column?.numbers;
  }

  /** Like {@link numbersOf}, if they are all finite and none is negative. */
  weightsOf(name: string): Float64Array | undefined {
    return this.#unfitAsWeights.has(name) ? undefined : this.numbersOf(name);
  }

  labelsAt(row: number): readonly string[] {
    return this.#labels[row] ?? NO_LABELS;
  }

  propertiesAt(row: number, names: readonly string[]): Map<string, Value> {
    const properties = new Map<string, Value>();
    for (const name of names) properties.set(name, this.#valueAt(row, name));
    return properties;
  }

  /** Whether a row already says all that the table would keep of the record. */
  matches(row: number, { labels, properties }: ElementRecord): boolean {
    const held = this.labelsAt(row);
    if (held.length !== labels.length || held.some((label, position) => label !== labels[position])) return false;
    return this.names.every((name) => Object.is(this.#valueAt(row, name), properties.get(name) ?? null));
  }

  /** Returns the new row. */
  add({ uuid, labels, properties }: ElementRecord): number {
    const row = this.count++;
    if (row === this.uuids.length) this.uuids = withRoom(this.uuids, this.count);
    this.uuids[row] = uuid;
    this.schemaIds.add(schemaIdOf(uuid));
    if (labels.length > 0) this.#labels[row] = this.#labelSets.intern(labels);
    for (const name of this.names) this.#set(row, name, properties.get(name) ?? null);
    return row;
  }

  #valueAt(row: number, name: string): Value {
    const column = this.#columns.get(name);
    return column ? valueAt(column, row) : null;
  }

  #set(row: number, name: string, value: Value): void {
    if (value === null && !this.#columns.has(name)) return;
    const column = this.#columnFor(name, value);
    this.#columns.set(name, column);
    this.addedBytes += heapBytes(value);
    if (column.kind === "values") {
      // The table has taken over the projection's array, which nothing else refers to.
      (column.values as Value[])[row] = value;
    } else if (value !== null) {
      column.numbers[row] = Number(value);
      if (isUnfitAsWeight(Number(value))) this.#unfitAsWeights.add(name);
    }
  }

  /** The property's column, made able to hold this value in the last row. */
  #columnFor(name: string, value: Value): Column {
    const column = this.#columns.get(name);
    if (column?.kind === "values") return column;
    const kind = value === null && column ? column.kind : kindToHold(value);
    if (kind === "values" || (column && column.kind !== kind)) {
      return { kind: "values", values: Array.from({ length: this.count }, (_, row) => this.#valueAt(row, name)) };
    }
    if (column && column.numbers.length >= this.count) return column;
    return { kind, numbers: withRoom(column?.numbers ?? new Float64Array(), this.count) };
  }
}
