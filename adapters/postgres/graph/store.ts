import {
  type EdgeRecord,
  type ElementKind,
  type ElementRecord,
  type GraphStore,
  makeUuid,
  type NewElement,
  type NodeRecord,
  required,
  type SchemaDefinition,
} from "hopgate/adapter";
import { arrayCell, type Cell, type Statement } from "../client/wire.js";
import type { TokenTable } from "../layout/fulltext.js";
import { contentColumns, type WrittenColumn } from "../layout/records.js";
import { PostgresReader } from "./reader.js";
import { amongIds, amongUuids } from "./select.js";
import { saveTokens, tokenTablesOf } from "./tokens.js";

const UUID: WrittenColumn<ElementRecord> = { name: "uuid", sqlType: "bigint", cell: ({ uuid }) => String(uuid) };

const IDENTIFIERS: Record<ElementKind, readonly WrittenColumn<NewElement<ElementKind>>[]> = {
  node: [{ name: "id", sqlType: "text", cell: (node) => (node as NodeRecord).id }],
  edge: [
    { name: "from_uuid", sqlType: "bigint", cell: (edge) => String((edge as EdgeRecord).from) },
    { name: "to_uuid", sqlType: "bigint", cell: (edge) => String((edge as EdgeRecord).to) },
  ],
};

export class PostgresGraph extends PostgresReader implements GraphStore {
  async insert<K extends ElementKind>(
    schema: SchemaDefinition & { readonly kind: K },
    elements: readonly NewElement<K>[],
    signal: AbortSignal,
  ): Promise<readonly number[]> {
    if (elements.length === 0) return [];
    return this.indexInserted(schema, elements, await this.insertRows(schema, elements, "", signal), signal);
  }

  /**
   * Looking an `_id` up would lock the page of the index that it goes to. Ascending `_id`s all go to the last page, so
   * their writers would fail each other. The unique index tells the same with no such lock.
   */
  async insertIfIdsFree(
    schema: SchemaDefinition & { readonly kind: "node" },
    nodes: readonly NewElement<"node">[],
    signal: AbortSignal,
  ): Promise<readonly number[] | undefined> {
    const others = [...this.scope.layout.tables(this.definition, "node").values()].filter(
      (table) => table.schema.id !== schema.id,
    );
    const { condition, parameters } = amongIds(nodes.map(({ id }) => id));
    const probes = others.map(({ name }) => `SELECT 1 FROM ${name} t WHERE ${condition}`).join(" UNION ALL ");
    const [holders, uuids] = await Promise.all([
      others.length === 0 ? [] : this.scope.connection.query(probes, parameters, signal),
      this.insertRows(schema, nodes, "ON CONFLICT (id) DO NOTHING", signal),
    ]);
    if (holders.length === 0 && uuids.length === nodes.length) return this.indexInserted(schema, nodes, uuids, signal);
    await this.delete(schema, uuids, signal);
    return undefined;
  }

  private async insertRows(
    schema: SchemaDefinition,
    elements: readonly NewElement<ElementKind>[],
    onConflict: string,
    signal: AbortSignal,
  ): Promise<number[]> {
    const table = this.tableOf(schema);
    const columns = [...IDENTIFIERS[schema.kind], ...contentColumns(table)];
    const given = unnest(columns, elements);
    const names = columns.map(({ name }) => name).join(", ");
    const rows = await this.scope.connection.query(
      `INSERT INTO ${table.name} (${names}) ${given.text} ${onConflict} RETURNING uuid`,
      given.parameters,
      signal,
    );
    this.scope.wrote(table.name, elements.length);
    return rows.map(([uuid]) => Number(uuid));
  }

  private async indexInserted(
    schema: SchemaDefinition,
    elements: readonly NewElement<ElementKind>[],
    uuids: readonly number[],
    signal: AbortSignal,
  ): Promise<readonly number[]> {
    const tokens = this.tokenTables(schema).map((tokenTable) => {
      const stored = elements.map(({ properties }, at) => ({ uuid: required(uuids[at], "uuid"), properties }));
      return saveTokens(tokenTable, schema.id, stored, "replace");
    });
    if (tokens.length > 0) await this.scope.connection.pipeline(tokens, signal);
    return uuids;
  }

  async update(schema: SchemaDefinition, elements: readonly ElementRecord[], signal: AbortSignal): Promise<void> {
    const table = this.tableOf(schema);
    const columns = contentColumns(table);
    if (elements.length === 0 || columns.length === 0) return;
    const given = unnest<ElementRecord>([UUID, ...columns], elements);
    const assignments = columns.map(({ name }) => `${name} = given.${name}`).join(", ");
    const update: Statement = {
      text: `UPDATE ${table.name} t SET ${assignments} FROM (${given.text}) given WHERE t.uuid = given.uuid`,
      parameters: given.parameters,
    };
    const tokens = this.tokenTables(schema).map((tokenTable) => saveTokens(tokenTable, schema.id, elements, "replace"));
    await this.scope.connection.pipeline([update, ...tokens], signal);
    this.scope.wrote(table.name, elements.length);
  }

  async delete(schema: SchemaDefinition, uuids: readonly number[], signal: AbortSignal): Promise<void> {
    if (uuids.length === 0) return;
    const { condition, parameters } = amongUuids("uuid", uuids);
    const { name } = this.tableOf(schema);
    // Whoever uses one of these `_id`s again does not read it first, so it is read here, for Postgres to order the two.
    const byIds = `SELECT count(*) FROM ${name} WHERE id = ANY(ARRAY(SELECT id FROM ${name} t WHERE ${condition}))`;
    await Promise.all([
      schema.kind === "node" && this.scope.connection.query(byIds, parameters, signal),
      this.deleteWhere(schema, condition, parameters, signal),
    ]);
    this.scope.wrote(name, uuids.length);
  }

  /** Not by `TRUNCATE`, which would block readers, and look empty to snapshots that were taken before it. */
  async truncate(schema: SchemaDefinition, signal: AbortSignal): Promise<void> {
    const range = [String(makeUuid(schema.id, 0)), String(makeUuid(schema.id + 1, 0))];
    await this.deleteWhere(schema, "t.uuid > $1 AND t.uuid < $2", range, signal);
    this.scope.wrote(this.tableOf(schema).name, Infinity);
  }

  private async deleteWhere(
    schema: SchemaDefinition,
    condition: string,
    parameters: readonly Cell[],
    signal: AbortSignal,
  ): Promise<void> {
    const tables = [this.tableOf(schema), ...this.tokenTables(schema)];
    const deletes = tables.map(({ name }) => ({ text: `DELETE FROM ${name} t WHERE ${condition}`, parameters }));
    await this.scope.connection.pipeline(deletes, signal);
  }

  private tokenTables(schema: SchemaDefinition): TokenTable[] {
    return tokenTablesOf(this.scope.layout, this.definition, schema);
  }
}

/** A `SELECT` of the given rows, in order. Each column travels as an array of text, so that arrays can be values. */
function unnest<T>(columns: readonly WrittenColumn<T>[], rows: readonly T[]): { text: string; parameters: Cell[] } {
  const casts = columns.map(({ name, sqlType }) => `${name}::${sqlType}`);
  const arrays = columns.map((_, position) => `$${position + 1}::text[]`);
  const names = columns.map(({ name }) => name);
  return {
    text: `SELECT ${casts.join(", ")} FROM unnest(${arrays.join(", ")}) AS cells(${names.join(", ")})`,
    parameters: columns.map((column) => arrayCell(rows.map(column.cell))),
  };
}
