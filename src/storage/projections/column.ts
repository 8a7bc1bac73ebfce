import { DecimalValue, isList, isRecord, type Value } from "../../model/values/value.js";
import { NumberList } from "../arrays/number-list.js";
import { gather, sharedFloat64 } from "../arrays/shared-arrays.js";

/** One property of every node or every edge, by index. Numbers are packed on shared memory, with NaN for null. */
export type Column =
  | { readonly kind: "integer" | "float"; readonly numbers: Float64Array }
  | { readonly kind: "values"; readonly values: readonly Value[] };

export function valueAt(column: Column, index: number): Value {
  if (column.kind === "values") return column.values[index] ?? null;
  const number = column.numbers[index] ?? Number.NaN;
  if (Number.isNaN(number)) return null;
  return column.kind === "integer" ? BigInt(number) : number;
}

/** The nearest double to a number of any kind, and NaN for anything else. */
export function toNumber(value: Value): number {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number(value);
  return value instanceof DecimalValue ? value.value.toNumber() : Number.NaN;
}

export function numberAt(column: Column, index: number): number {
  return column.kind === "values" ? toNumber(column.values[index] ?? null) : (column.numbers[index] as number);
}

export const SLOT_BYTES = 8;
const OBJECT_BYTES = 24;

/** Roughly what a value takes on the heap, beyond its slot in a column. */
export function heapBytes(value: Value): number {
  if (value === null || typeof value === "boolean" || typeof value === "number" || typeof value === "bigint") return 0;
  if (typeof value === "string" || value instanceof Uint8Array) return OBJECT_BYTES + value.length;
  if (!isList(value) && !isRecord(value)) return 4 * OBJECT_BYTES;
  let bytes = OBJECT_BYTES;
  for (const item of value.values()) bytes += SLOT_BYTES + heapBytes(item);
  return bytes;
}

export function kindToHold(value: Value): Column["kind"] {
  if (typeof value === "number" && !Number.isNaN(value)) return "float";
  return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? "integer" : "values";
}

/** Packs a column for as long as that loses nothing. Positions must ascend, and those left out hold null. */
export class ColumnBuilder {
  private kind: Column["kind"] | undefined;
  private numbers = new NumberList();
  private values: Value[] = [];

  /** Begins with the entries of a column at these indexes. */
  static from(column: Column, kept: Int32Array): ColumnBuilder {
    const builder = new ColumnBuilder();
    builder.kind = column.kind;
    if (column.kind === "values") builder.values = Array.from(kept, (index) => valueAt(column, index));
    else builder.numbers.append(gather(column.numbers, kept, new Float64Array(kept.length)));
    return builder;
  }

  set(position: number, value: Value): void {
    if (value === null) return;
    const kind = kindToHold(value);
    this.kind ??= kind;
    if (this.kind !== kind && this.kind !== "values") this.unpack(this.kind);
    if (this.kind === "values") {
      while (this.values.length < position) this.values.push(null);
      this.values.push(value);
    } else {
      this.numbers.padTo(position, Number.NaN);
      this.numbers.push(Number(value));
    }
  }

  /** The column whose entry `i` is what was set at `order[i]`. Every position is below `count`. */
  finish(order: Int32Array, count: number): Column {
    if (this.kind === "values") {
      return { kind: "values", values: Array.from(order, (position) => this.values[position] ?? null) };
    }
    this.numbers.padTo(count, Number.NaN);
    return { kind: this.kind ?? "float", numbers: gather(this.numbers.view(), order, sharedFloat64(order.length)) };
  }

  private unpack(kind: "integer" | "float"): void {
    const packed: Column = { kind, numbers: this.numbers.view() };
    this.values = Array.from(packed.numbers, (_, index) => valueAt(packed, index));
    this.numbers = new NumberList();
    this.kind = "values";
  }
}
