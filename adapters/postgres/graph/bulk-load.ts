import type { BulkEdge, BulkFault, BulkLoader, BulkNode, GraphDefinition, SchemaDefinition } from "hopgate/adapter";
import { textAt } from "../client/wire.js";
import { createIndex, identifyRows, sequenceOf, structuralIndexes } from "../layout/ddl.js";
import type { ElementTable } from "../layout/layout.js";
import { type Content, contentColumns } from "../layout/records.js";
import type { CopyBuffer } from "./copy-buffer.js";
import { CopyQueue } from "./copy-queue.js";
import type { GraphSession } from "./graph-session.js";
import { IdDirectory } from "./id-directory.js";
import { saveTokens, tokenTablesOf } from "./tokens.js";

/** The identifying columns of a batch, and how to write those of one row. */
interface Identifiers {
  readonly columns: string;
  write(lines: CopyBuffer, position: number): void;
}

/** With the default of 64 MB, the sort for an index of a million edges spills to disk. */
const WIDEN_SORTS = `SELECT set_config(name, '256MB', true) FROM pg_settings
  WHERE name = 'maintenance_work_mem' AND setting::bigint < 256 * 1024`;

/**
 * Copies rows straight into their tables. It relies on being the graph's only writer: it numbers rows itself, and
 * checks `_id`s without locks.
 */
export class CopyLoader implements BulkLoader {
  /** By the name of the table's sequence. */
  private readonly nextUuids = new Map<string, number>();
  /** Edge tables whose indexes are built at the end, which is several times faster than keeping them up. */
  private readonly unindexed: ElementTable[] = [];

  private constructor(
    private readonly scope: GraphSession,
    private readonly graph: () => GraphDefinition,
    private readonly queue: CopyQueue,
    private readonly ids: IdDirectory,
    private readonly signal: AbortSignal,
  ) {}

  static async start(scope: GraphSession, graph: () => GraphDefinition, signal: AbortSignal): Promise<CopyLoader> {
    const scans = [...scope.layout.tables(graph(), "node").values()].map(({ name }) => `SELECT 1 FROM ${name}`);
    const nodes =
      scans.length === 0 ? [] : await scope.connection.execute(`${scans.join(" UNION ALL ")} LIMIT 1`, [], signal);
    const queue = new CopyQueue(scope.connection, signal);
    const ids = new IdDirectory(scope, nodes.length === 0);
    return new CopyLoader(scope, graph, queue, ids, signal);
  }

  async addNodes(schema: SchemaDefinition, nodes: readonly BulkNode[]): Promise<BulkFault[]> {
    const existing = await this.resolve(nodes.map(({ id }) => id));
    const faults: BulkFault[] = [];
    const fresh = new Map<string, BulkNode>();
    for (const [position, node] of nodes.entries()) {
      const { row, id } = node;
      if (existing[position] !== undefined || fresh.has(id)) faults.push({ row, problem: "duplicateId", id });
      else fresh.set(id, node);
    }
    if (fresh.size === 0) return faults;
    const ids = [...fresh.keys()];
    const first = await this.copy(schema, [...fresh.values()], {
      columns: "id",
      write: (lines, position) => lines.addCell(ids[position] as string),
    });
    for (const [position, id] of ids.entries()) this.ids.add(id, first + position);
    // A node that the directory does not remember must be in its table before anything asks for it.
    if (this.ids.isFull) await this.queue.send();
    return faults;
  }

  async addEdges(schema: SchemaDefinition, edges: readonly BulkEdge[]): Promise<BulkFault[]> {
    const sources = await this.resolve(edges.map(({ from }) => from));
    const targets = await this.resolve(edges.map(({ to }) => to));
    const faults: BulkFault[] = [];
    const attached: BulkEdge[] = [];
    const ends: number[] = [];
    edges.forEach((edge, position) => {
      const [source, target] = [sources[position], targets[position]];
      if (source === undefined) faults.push({ row: edge.row, problem: "missingFrom", id: edge.from });
      else if (target === undefined) faults.push({ row: edge.row, problem: "missingTo", id: edge.to });
      else {
        attached.push(edge);
        ends.push(source, target);
      }
    });
    if (attached.length === 0) return faults;
    await this.copy(schema, attached, {
      columns: "from_uuid, to_uuid",
      write(lines, position) {
        lines.addUuid(ends[2 * position] as number);
        lines.addUuid(ends[2 * position + 1] as number);
      },
    });
    return faults;
  }

  async finish(): Promise<void> {
    await this.queue.drain();
    for (const [sequence, next] of this.nextUuids) {
      await this.scope.connection.execute(`SELECT setval('${sequence}', $1)`, [String(next - 1)], this.signal);
    }
    const statements = this.unindexed.flatMap((table) => [
      ...structuralIndexes(table).map((index) => createIndex(index)),
      identifyRows(table),
    ]);
    for (const statement of [WIDEN_SORTS, ...statements])
      await this.scope.connection.execute(statement, [], this.signal);
  }

  private resolve(ids: readonly string[]): Promise<(number | undefined)[]> {
    return this.ids.resolve(ids, this.scope.layout.tables(this.graph(), "node").values(), this.signal);
  }

  /** Returns the `uuid` of the first row, from which the others count up. */
  private async copy(schema: SchemaDefinition, rows: readonly Content[], identifiers: Identifiers): Promise<number> {
    const { layout } = this.scope;
    const table = layout.table(this.graph(), schema.kind, schema.id);
    const first = this.nextUuids.get(sequenceOf(table)) ?? (await this.enter(table));
    this.nextUuids.set(sequenceOf(table), first + rows.length);

    const content = contentColumns(table);
    const write = (lines: CopyBuffer): void => {
      rows.forEach((row, position) => {
        lines.addUuid(first + position);
        identifiers.write(lines, position);
        for (const column of content) lines.addCell(column.cell(row));
        lines.endLine();
      });
    };
    const columns = ["uuid", identifiers.columns, ...content.map(({ name }) => name)];
    const tokens = tokenTablesOf(layout, this.graph(), schema).map((tokenTable) => {
      const stored = rows.map(({ properties }, position) => ({ uuid: first + position, properties }));
      return saveTokens(tokenTable, schema.id, stored, "replace");
    });
    this.scope.wrote(table.name, rows.length);
    // Nobody else sees a new table, so its rows are marked as visible at once, which leaves the vacuum nothing to do.
    const freeze = this.scope.created.has(table.name) ? " (FREEZE)" : "";
    await this.queue.add(`COPY ${table.name} (${columns.join(", ")}) FROM STDIN${freeze}`, write, tokens);
    return first;
  }

  /** Readies a table for its first batch, and returns its next `uuid`. Indexes that readers may be using stay. */
  private async enter(table: ElementTable): Promise<number> {
    const { connection, layout, created } = this.scope;
    if (table.schema.kind === "edge" && created.has(table.name)) {
      const names = structuralIndexes(table).map(({ localName }) => layout.qualify(localName));
      await connection.execute(`DROP INDEX ${names.join(", ")}`, [], this.signal);
      this.unindexed.push(table);
    }
    const [row] = await connection.execute(`SELECT nextval('${sequenceOf(table)}')`, [], this.signal);
    return Number(textAt(row, 0));
  }
}
