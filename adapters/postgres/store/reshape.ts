import { type GraphChange, type GraphDefinition, graphChanges, required } from "hopgate/adapter";
import { addColumn, copyTable, createIndex, createTable, createTokenTable, treeClause } from "../layout/ddl.js";
import { tokenTable } from "../layout/fulltext.js";
import { propertyIndexes, treesOfConstraint, treesOfIndex } from "../layout/indexes.js";
import { columnWithId, type ElementTable, type Layout, lockTableName, type PropertyColumn } from "../layout/layout.js";
import type { Discarded } from "./sweeper.js";
import type { TableLock } from "./table-locks.js";

/** What it takes to make a graph's tables match a new definition. */
export interface Reshaping {
  /** What the statements need of tables that others may be using. */
  readonly locks: TableLock[];
  readonly statements: string[];
  readonly createdTables: string[];
  readonly discarded: Discarded[];
}

export function reshape(layout: Layout, before: GraphDefinition | undefined, after: GraphDefinition): Reshaping {
  const reshaping: Reshaping = { locks: [], statements: [], createdTables: [], discarded: [] };
  if (!before) reshaping.statements.push(`CREATE TABLE ${layout.qualify(lockTableName(after.id))} ()`);
  for (const change of graphChanges(before, after)) apply(layout, before ?? after, after, change, reshaping);
  for (const schema of before ? after.schemas : []) {
    const old = before && layout.tables(before, schema.kind).get(schema.id);
    if (old && old.schema.generation !== schema.generation) move(layout, after, old, reshaping);
  }
  return reshaping;
}

/** Where a widened property needs another SQL type. `ALTER COLUMN` would make the table look empty to older snapshots. */
export function withMovedSchemas(
  layout: Layout,
  before: GraphDefinition | undefined,
  after: GraphDefinition,
): GraphDefinition {
  if (!before || before.schemas === after.schemas) return after;
  const schemas = after.schemas.map((schema) => {
    const old = layout.tables(before, schema.kind).get(schema.id);
    if (!old || old.schema === schema) return schema;
    const differs = ({ property, codec }: PropertyColumn): boolean =>
      (columnWithId(old, property.id)?.codec ?? codec).sqlType !== codec.sqlType;
    const moves = [...layout.table(after, schema.kind, schema.id).columns.values()].some(differs);
    return moves ? { ...schema, generation: (old.schema.generation ?? 0) + 1 } : schema;
  });
  return schemas.some((schema, position) => schema !== after.schemas[position]) ? { ...after, schemas } : after;
}

/** Copies a schema's elements to the table of its next generation. Older snapshots go on reading the old one. */
function move(layout: Layout, after: GraphDefinition, old: ElementTable, reshaping: Reshaping): void {
  const table = layout.table(after, old.schema.kind, old.schema.id);
  const trees = propertyIndexes(layout, after, table).map((tree) => createIndex(treeClause(tree)));
  reshaping.statements.push(...copyTable(old, table), ...trees, `ANALYZE ${table.name}`);
  reshaping.discarded.push({ kind: "table", relation: old.localName });
}

/** The tables that hold a graph's elements and tokens, by their names within the namespace. */
export function dataTables(layout: Layout, graph: GraphDefinition): string[] {
  return [
    ...graph.schemas.map(({ kind, id }) => layout.table(graph, kind, id).localName),
    ...graph.indexes.flatMap((index) => tokenTable(layout, graph, index)?.localName ?? []),
  ];
}

function apply(
  layout: Layout,
  before: GraphDefinition,
  after: GraphDefinition,
  change: GraphChange,
  { locks, statements, createdTables, discarded }: Reshaping,
): void {
  switch (change.kind) {
    case "createSchema": {
      const table = layout.table(after, change.schema.kind, change.schema.id);
      statements.push(...createTable(table));
      createdTables.push(table.name);
      return;
    }
    case "dropSchema":
      discarded.push({ kind: "table", relation: layout.table(before, change.schema.kind, change.schema.id).localName });
      return;
    case "createProperty": {
      const table = layout.table(after, change.schema.kind, change.schema.id);
      if (table.open) return;
      locks.push({ table: table.name, mode: "ACCESS EXCLUSIVE" });
      statements.push(addColumn(table, required(columnWithId(table, change.property.id), "column")));
      return;
    }
    case "dropProperty": {
      const table = layout.table(before, change.schema.kind, change.schema.id);
      const column = columnWithId(table, change.property.id);
      if (column) discarded.push({ kind: "column", relation: table.localName, column: column.name });
      return;
    }
    // A column of another SQL type comes with the table's next generation.
    case "widenProperty":
    case "renameProperty":
      return;
    case "createIndex": {
      // Writers keep tokens up from now on. The rest is left to `buildIndex`.
      const tokens = tokenTable(layout, after, change.index);
      if (tokens) statements.push(createTokenTable(tokens));
      return;
    }
    case "dropIndex": {
      const tokens = tokenTable(layout, before, change.index);
      if (tokens) discarded.push({ kind: "table", relation: tokens.localName });
      for (const tree of treesOfIndex(layout, before, change.index)) {
        discarded.push({ kind: "index", relation: tree.localName });
      }
      return;
    }
    case "createConstraint":
      for (const tree of treesOfConstraint(layout, after, change.constraint)) {
        if (!createdTables.includes(tree.table.name)) locks.push({ table: tree.table.name, mode: "SHARE" });
        statements.push(createIndex(treeClause(tree)));
      }
      return;
    case "dropConstraint": {
      // A constraint that only gains or loses a schema keeps its other trees.
      const kept = after.constraints.flatMap((constraint) => treesOfConstraint(layout, after, constraint));
      for (const { localName } of treesOfConstraint(layout, before, change.constraint)) {
        if (!kept.some((tree) => tree.localName === localName)) discarded.push({ kind: "index", relation: localName });
      }
      return;
    }
    default:
      change satisfies never;
  }
}
