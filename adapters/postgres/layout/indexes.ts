import type { ConstraintDefinition, GraphDefinition, IndexDefinition, IndexField } from "hopgate/adapter";
import { type Derivation, derivationOf, firstCoordinate, holdsPoints } from "./derived-keys.js";
import { columnWithId, type ElementTable, type Layout, type PropertyColumn } from "./layout.js";

/** What the keys of one entry may take of the 2,704 bytes that a B-tree allows, leaving room for headers. */
const ENTRY_BYTES = 2400;
const MAX_KEYS = 32;
const BYTES_PER_CHARACTER = 4;

/** A B-tree over properties, which serves either an index of the catalog or a constraint. */
export interface PropertyIndex {
  /** As Postgres's plans show it. */
  readonly localName: string;
  readonly catalogName: string;
  readonly table: ElementTable;
  readonly keys: readonly IndexKey[];
}

export interface IndexKey {
  readonly column: PropertyColumn;
  /** For text and blobs, how many leading characters or bytes are indexed. */
  readonly prefix?: number;
  /** The key is this function of the column. */
  readonly derive?: Derivation;
}

/**
 * What the index holds for `operand`. To use a key that has a prefix, compare this expression of the column with
 * the same of the value (by `=`, `<=` or `>=`, never strictly), and keep the comparison of the whole values too.
 */
export function keyExpression({ column, prefix, derive }: IndexKey, operand: string): string {
  if (derive) return derive(operand);
  if (prefix === undefined) return operand;
  return column.codec.sqlType === "text" ? `left(${operand}, ${prefix})` : `substr(${operand}, 1, ${prefix})`;
}

/** Every B-tree over the properties of a table. Postgres ignores one whose build has not finished. */
export function propertyIndexes(layout: Layout, graph: GraphDefinition, table: ElementTable): PropertyIndex[] {
  const all = [
    ...graph.indexes.flatMap((index) => treesOfIndex(layout, graph, index)),
    ...graph.constraints.flatMap((constraint) => treesOfConstraint(layout, graph, constraint)),
  ];
  return all.filter((index) => index.table.name === table.name);
}

/** One tree, or none where Postgres could not search one. */
export function treesOfIndex(layout: Layout, graph: GraphDefinition, index: IndexDefinition): PropertyIndex[] {
  const [first] = index.fields;
  if (!first || (index.type !== "property" && index.type !== "spatial")) return [];
  const table = layout.table(graph, index.kind, first.schemaId);
  if (index.type === "property") return treeOver(table, `i${index.id}`, index.name, index.fields);
  const column = columnWithId(table, first.propertyId);
  if (!column || !holdsPoints(column)) return [];
  return [
    {
      localName: `${table.localName}_i${index.id}`,
      catalogName: index.name,
      table,
      keys: [{ column, derive: firstCoordinate(column) }],
    },
  ];
}

/** These are not unique indexes: the engine enforces constraints, and only needs to find equal values quickly. */
export function treesOfConstraint(
  layout: Layout,
  graph: GraphDefinition,
  constraint: ConstraintDefinition,
): PropertyIndex[] {
  if (constraint.type !== "unique" && constraint.type !== "key") return [];
  return constraint.targets.flatMap(({ schemaId, propertyIds }) => {
    const fields = propertyIds.map((propertyId) => ({ schemaId, propertyId }));
    return treeOver(layout.table(graph, constraint.kind, schemaId), `c${constraint.id}`, constraint.name, fields);
  });
}

/** Leaves out the fields that SQL cannot compare as the engine does. */
function treeOver(
  table: ElementTable,
  suffix: string,
  catalogName: string,
  fields: readonly IndexField[],
): PropertyIndex[] {
  const kept = fields.slice(0, MAX_KEYS);
  const room = Math.floor(ENTRY_BYTES / kept.length);
  const keys = kept.flatMap((field): IndexKey[] => {
    const column = columnWithId(table, field.propertyId);
    if (!column || column.codec.comparison === "none") return [];
    const derive = field.transform && derivationOf(column, field.transform);
    return [derive ? { column, derive } : { column, prefix: prefixOf(column, field, room) }];
  });
  return keys.length === 0 ? [] : [{ localName: `${table.localName}_${suffix}`, catalogName, table, keys }];
}

/** Text is cut between characters, so a prefix of n bytes becomes one of n characters, if the entry has room. */
function prefixOf({ codec }: PropertyColumn, { prefixBytes = Infinity }: IndexField, room: number): number | undefined {
  if (codec.sqlType === "text") return Math.min(prefixBytes, Math.floor(room / BYTES_PER_CHARACTER));
  return codec.sqlType === "bytea" ? Math.min(prefixBytes, room) : undefined;
}
