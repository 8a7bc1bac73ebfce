import type { ElementKind } from "../../model/values/element.js";
import { type Layout, schemaKey } from "./layout.js";

/** Stands for every property of an open graph's elements, whatever their names. */
export const EVERY_PROPERTY = Symbol("every property");

/** What is loaded in one go: the elements of a schema, or one property of them. */
export interface Part {
  readonly kind: ElementKind;
  readonly schemaId: number;
  readonly property?: string | typeof EVERY_PROPERTY;
  /** Of an open graph's edges, which are needed. Without it, all are. */
  readonly wantsLabels?: (labels: readonly string[]) => boolean;
  /** The work can be done without it. */
  readonly isOptional?: boolean;
}

/** The parts that some work needs, schemas before their properties. What is loaded may show that it needs more. */
export type Demand = (layout: Layout) => readonly Part[];

export function partKey(part: Part): string {
  return part.property === undefined ? schemaKey(part) : `${schemaKey(part)} ${String(part.property)}`;
}

export function isHeld(layout: Layout, { kind, schemaId, property, wantsLabels }: Part): boolean {
  const schema = layout.schema(kind, schemaId);
  if (!schema) return false;
  if (property === undefined) return ![...schema.missing.values()].some((labels) => wantsLabels?.(labels) ?? true);
  if (property === EVERY_PROPERTY) return schema.isComplete;
  return schema.properties.has(property) || (schema.isComplete && property !== "_id");
}

/** Keeps the parts from being evicted for a while. */
export function markUsed(layout: Layout, parts: readonly Part[]): void {
  const now = Date.now();
  for (const { kind, schemaId, property, wantsLabels } of parts) {
    const schema = layout.schema(kind, schemaId);
    if (property === undefined) {
      for (const table of schema?.tables ?? []) if (wantsLabels?.(table.labels) ?? true) table.usedAt = now;
    } else if (property === EVERY_PROPERTY) {
      for (const { use } of schema?.properties.values() ?? []) use.at = now;
    } else {
      const use = schema?.properties.get(property)?.use;
      if (use) use.at = now;
    }
  }
}

/** All that a layout has. */
export function partsOf(layout: Layout): Part[] {
  const schemas = [...layout.schemas.values()];
  const tables = schemas.map(({ kind, schemaId, missing }): Part => {
    const keys = [...missing.values()].map((labels) => labels.join());
    return { kind, schemaId, wantsLabels: (labels) => !keys.includes(labels.join()) };
  });
  const properties = schemas.flatMap(({ kind, schemaId, properties, isComplete }): Part[] => {
    const names = [...properties.keys()].filter((name) => !isComplete || name === "_id");
    return [...names, ...(isComplete ? ([EVERY_PROPERTY] as const) : [])].map((property) => ({
      kind,
      schemaId,
      property,
    }));
  });
  return [...tables, ...properties];
}
