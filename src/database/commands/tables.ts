import { Temporal } from "temporal-polyfill";
import { ELEMENT_KINDS, type ElementKind } from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { ValueTable } from "./context.js";

/** Each column's name, in order, and how to read it from an item. */
export type Columns<T> = Readonly<Record<string, (item: T) => Value>>;

export function tableOf<T>(name: string, items: readonly T[], columns: Columns<T>): ValueTable {
  const readers = Object.values(columns);
  return { name, columns: Object.keys(columns), rows: items.map((item) => readers.map((read) => read(item))) };
}

/** A command that names no kind of element means both. */
export function kindsOf({ element }: { readonly element?: ElementKind }): readonly ElementKind[] {
  return element ? [element] : ELEMENT_KINDS;
}

/** A stored time, in milliseconds since the epoch, as a cell. */
export function instantOf(milliseconds: number | undefined): Temporal.Instant | null {
  return milliseconds === undefined ? null : Temporal.Instant.fromEpochMilliseconds(milliseconds);
}
