import {
  type ColumnChunk,
  type EdgeRecord,
  type ElementKind,
  type ElementRecord,
  type ExpandRequest,
  type GraphDefinition,
  type GraphReader,
  isStorableText,
  type NodeRecord,
  type RecordOf,
  type SchemaDefinition,
  type Selection,
  schemaIdOf,
  type TopologyChunk,
  type Value,
} from "hopgate/adapter";
import { textAt } from "../client/wire.js";
import { propertyIndexes } from "../layout/indexes.js";
import type { ElementTable } from "../layout/layout.js";
import type { GraphSession } from "./graph-session.js";
import { readColumn, readTopology } from "./packed-scans.js";
import { amongIds, amongUuids, type Membership, selectRecords } from "./select.js";
import { amongValues } from "./value-lookup.js";

const EVERY_ROW: Membership = { condition: "true", parameters: [] };

/** The connection of the transaction that a reader of this adapter belongs to. */
export function scopeOf(reader: GraphReader): GraphSession {
  if (reader instanceof PostgresReader) return reader.scope;
  throw new Error("The reader does not belong to a Postgres transaction");
}

/** Each call is one statement, however many schemas it spans. */
export class PostgresReader implements GraphReader {
  constructor(
    readonly scope: GraphSession,
    readonly definition: GraphDefinition,
  ) {}

  scan<K extends ElementKind>(
    kind: K,
    schemaId: number,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncIterable<readonly RecordOf[K][]> {
    return this.stream<K>([this.tableOf({ kind, id: schemaId })], selection, EVERY_ROW, signal);
  }

  fetch<K extends ElementKind>(
    kind: K,
    uuids: readonly number[],
    selection: Selection,
    signal: AbortSignal,
  ): Promise<readonly RecordOf[K][]> {
    const tables = this.tablesAmong(kind, uuids.map(schemaIdOf));
    return this.collect<K>(tables, selection, amongUuids("uuid", uuids), signal);
  }

  fetchByIds(ids: readonly string[], selection: Selection, signal: AbortSignal): Promise<readonly NodeRecord[]> {
    const storable = ids.filter(isStorableText);
    const tables = storable.length === 0 ? [] : [...this.scope.layout.tables(this.definition, "node").values()];
    return this.collect<"node">(tables, selection, amongIds(storable), signal);
  }

  expand(request: ExpandRequest, signal: AbortSignal): AsyncIterable<readonly EdgeRecord[]> {
    const tables = request.nodes.length === 0 ? [] : this.tablesAmong("edge", request.schemaIds);
    const [near, far] = request.direction === "out" ? ["from_uuid", "to_uuid"] : ["to_uuid", "from_uuid"];
    let membership = amongUuids(near, request.nodes);
    if (request.farNodes) {
      const { condition, parameters } = amongUuids(far, request.farNodes, "$2");
      membership = {
        condition: `${membership.condition} AND ${condition}`,
        parameters: [...membership.parameters, ...parameters],
      };
    }
    return this.stream<"edge">(tables, request.selection, membership, signal);
  }

  fetchByValues(
    schema: SchemaDefinition,
    properties: readonly string[],
    keys: readonly (readonly Value[])[],
    signal: AbortSignal,
  ): Promise<readonly ElementRecord[]> {
    const table = this.tableOf(schema);
    const indexes = propertyIndexes(this.scope.layout, this.definition, table);
    return this.collect(keys.length === 0 ? [] : [table], "all", amongValues(table, indexes, properties, keys), signal);
  }

  async count(schema: SchemaDefinition, signal: AbortSignal): Promise<number> {
    const [row] = await this.scope.connection.query(`SELECT count(*) FROM ${this.tableOf(schema).name}`, [], signal);
    return Number(textAt(row, 0));
  }

  estimate(schema: SchemaDefinition, signal: AbortSignal): Promise<number> {
    return this.scope.statistics.estimate(this.scope, this.tableOf(schema).name, signal);
  }

  scanTopology(schemaId: number, signal: AbortSignal): AsyncIterable<TopologyChunk> {
    return readTopology(this.scope.connection, this.tableOf({ kind: "edge", id: schemaId }), signal);
  }

  scanColumn(schema: SchemaDefinition, name: string, signal: AbortSignal): AsyncIterable<ColumnChunk> {
    return readColumn(this.scope.connection, this.tableOf(schema), name, signal);
  }

  /** Takes the first element at or after each of some evenly spread `uuid`s, so it costs the same at any size. */
  sample(schema: SchemaDefinition, count: number, signal: AbortSignal): Promise<readonly ElementRecord[]> {
    const table = this.tableOf(schema);
    const condition = `t.uuid = ANY(ARRAY(
      SELECT (SELECT min(uuid) FROM ${table.name} WHERE uuid >= least + floor((most - least) * (step * 0.6180339887 % 1))::bigint)
      FROM (SELECT min(uuid) AS least, max(uuid) AS most FROM ${table.name}) ends, generate_series(1, $1::int) step))`;
    return this.collect([table], "all", { condition, parameters: [String(count)] }, signal);
  }

  protected tableOf({ kind, id }: Pick<SchemaDefinition, "kind" | "id">): ElementTable {
    return this.scope.layout.table(this.definition, kind, id);
  }

  /** Always in the graph's order, so that the same schemas make the same prepared statement. */
  private tablesAmong(kind: ElementKind, schemaIds: readonly number[]): ElementTable[] {
    const wanted = new Set(schemaIds);
    return [...this.scope.layout.tables(this.definition, kind).values()].filter(({ schema }) => wanted.has(schema.id));
  }

  private async collect<K extends ElementKind>(
    tables: readonly ElementTable[],
    selection: Selection,
    { condition, parameters }: Membership,
    signal: AbortSignal,
  ): Promise<readonly RecordOf[K][]> {
    if (tables.length === 0) return [];
    const { text, read } = selectRecords<K>(tables, selection, condition);
    return read(await this.scope.connection.query(text, parameters, signal));
  }

  private async *stream<K extends ElementKind>(
    tables: readonly ElementTable[],
    selection: Selection,
    { condition, parameters }: Membership,
    signal: AbortSignal,
  ): AsyncGenerator<readonly RecordOf[K][]> {
    if (tables.length === 0) return;
    const { text, read } = selectRecords<K>(tables, selection, condition);
    for await (const rows of this.scope.connection.cursor(text, parameters, signal)) yield read(rows);
  }
}
