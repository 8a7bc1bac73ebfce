import { type GraphDefinition, HopgateError, type SchemaDefinition } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { runUpkeep } from "../client/upkeep.js";
import { arrayCell, integerArrayCell, textAt } from "../client/wire.js";
import { IndexBuilder } from "../graph/index-builder.js";
import type { ElementTable } from "../layout/layout.js";
import { contentColumns } from "../layout/records.js";
import { begin } from "./begin.js";
import { dataTables } from "./reshape.js";
import type { Store } from "./store.js";
import { PostgresTransaction } from "./transaction.js";

/** Frees the space of what was deleted or dropped, and refreshes the statistics. */
export async function compact(store: Store, given: GraphDefinition, signal: AbortSignal): Promise<void> {
  const { layout, sweeper, writers } = store;
  const tables = given.schemas.map(({ kind, id }) => layout.table(given, kind, id));
  let graph = given;
  for (const { schema } of await writers.use(signal, (connection) => withDeadColumns(tables, connection, signal))) {
    graph = await rewrite(store, graph, schema, signal);
  }
  for (const table of tables.filter(({ open, schema }) => open && schema.kind === "edge"))
    await new IndexBuilder(writers, layout, signal).buildOnLabels(table);
  await sweeper.sweep();
  const names = dataTables(layout, graph).map((name) => layout.qualify(name));
  await runUpkeep(writers, signal, (connection) =>
    connection.execute(`VACUUM (ANALYZE) ${names.join(", ")}`, [], signal),
  );
}

/** Postgres never forgets a dropped column, not even in a full vacuum, and counts it against the table's limit. */
async function withDeadColumns(
  tables: readonly ElementTable[],
  connection: Connection,
  signal: AbortSignal,
): Promise<ElementTable[]> {
  const widths = tables.map((table) => (table.schema.kind === "node" ? 2 : 3) + contentColumns(table).length);
  const rows = await connection.execute(
    `SELECT name FROM unnest($1::text[], $2::int[]) AS wanted(name, width)
     JOIN pg_class ON oid = to_regclass(name) WHERE relnatts > width`,
    [arrayCell(tables.map(({ name }) => name)), integerArrayCell(widths)],
    signal,
  );
  const names = new Set(rows.map((row) => textAt(row, 0)));
  return tables.filter(({ name }) => names.has(name));
}

/** Moves a schema to a new table, while the graph's writers wait and its readers do not. Returns the new definition. */
async function rewrite(
  store: Store,
  { id, name }: GraphDefinition,
  moved: SchemaDefinition,
  signal: AbortSignal,
): Promise<GraphDefinition> {
  const options = { access: "exclusive", graph: name } as const;
  const transaction = new PostgresTransaction(store, options, await begin(store, options, signal), signal);
  try {
    const before = transaction.findGraph(id);
    if (before?.name !== name) throw new HopgateError("CONFLICT", `The graph "${name}" has been dropped or renamed.`);
    const schemas = before.schemas.map((schema) =>
      schema.kind === moved.kind && schema.id === moved.id
        ? { ...schema, generation: (schema.generation ?? 0) + 1 }
        : schema,
    );
    const after = { ...before, schemas };
    await transaction.saveGraph(after, signal);
    await transaction.commit();
    return after;
  } finally {
    await transaction.rollback();
  }
}
