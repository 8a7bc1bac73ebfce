import type { ElementKind } from "../../../model/values/element.js";
import type { Batch, Cell, Column, Declaration, Row } from "../batch.js";

/** A node or an edge of a format in which each names its own properties. */
export interface Element extends Omit<Row, "cells"> {
  readonly kind: ElementKind;
  readonly cells: ReadonlyMap<string, Cell>;
}

/** One batch for each first label, with the columns that its elements use. */
export function batchesOf(
  file: string,
  kind: ElementKind,
  elements: readonly Element[],
  columnOf: (name: string, label: string | undefined) => Column,
): Batch[] {
  const groups = new Map<string | undefined, Element[]>();
  for (const element of elements) {
    if (element.kind !== kind) continue;
    const group = groups.get(element.labels[0]);
    if (group) group.push(element);
    else groups.set(element.labels[0], [element]);
  }
  return [...groups].map(([label, group]) => {
    const used = new Set<string>();
    for (const { cells } of group) for (const name of cells.keys()) used.add(name);
    const names = [...used];
    const rows = group.map(({ line, keys, labels, cells }) => {
      return { line, keys, labels, cells: names.map((name) => cells.get(name) ?? null) };
    });
    return { kind, file, columns: names.map((name) => columnOf(name, label)), positions: {}, rows };
  });
}

/** The type that an export gave to a property of the elements with this first label. */
export function declaredTypeOf(
  declaration: Declaration | undefined,
  kind: ElementKind,
  label: string | undefined,
  name: string,
): string | undefined {
  const schemaName = declaration?.open ? "default" : (label ?? "default");
  const schema = declaration?.schemas.find((each) => each.kind === kind && each.name === schemaName);
  return schema?.properties.find((property) => property.name === name)?.type;
}
