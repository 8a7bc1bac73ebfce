import { type GraphDefinition, hasCode, type IndexDefinition } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import type { Pool } from "../client/pool.js";
import { runUpkeep } from "../client/upkeep.js";
import { createIndex, ginClause, type IndexClause, labelIndex, treeClause } from "../layout/ddl.js";
import { type TokenTable, tokenTable } from "../layout/fulltext.js";
import { treesOfIndex } from "../layout/indexes.js";
import type { ElementTable, Layout } from "../layout/layout.js";
import { selectRecords } from "./select.js";
import { saveTokens } from "./tokens.js";

const BACKFILL_ROWS = 1000;
const MAX_ATTEMPTS = 10;

/** Builds indexes beside running writers. Every step can be repeated, so a build that was cut short can run again. */
export class IndexBuilder {
  constructor(
    private readonly pool: Pool,
    private readonly layout: Layout,
    private readonly signal: AbortSignal,
  ) {}

  async build(graph: GraphDefinition, index: IndexDefinition): Promise<void> {
    for (const tree of treesOfIndex(this.layout, graph, index)) await this.create(treeClause(tree), tree.table.name);
    const tokens = tokenTable(this.layout, graph, index);
    if (!tokens) return;
    for (const [schemaId, names] of tokens.properties) {
      await this.backfill(tokens, this.layout.table(graph, index.kind, schemaId), names);
    }
    await this.create(ginClause(tokens), tokens.name);
  }

  /** An open graph's edge table from an earlier release lacks this index, and works more slowly without it. */
  buildOnLabels(table: ElementTable): Promise<void> {
    return this.create(labelIndex(table), table.name);
  }

  private async backfill(tokens: TokenTable, table: ElementTable, names: readonly string[]): Promise<void> {
    const { text, read } = selectRecords([table], names, "t.uuid > $1");
    const page = `${text} ORDER BY t.uuid LIMIT ${BACKFILL_ROWS}`;
    const fillAfter = async (connection: Connection, uuid: number): Promise<number | undefined> => {
      const records = read(await connection.query(page, [String(uuid)], this.signal));
      await connection.pipeline([saveTokens(tokens, table.schema.id, records, "keep")], this.signal);
      return records.at(-1)?.uuid;
    };
    let last: number | undefined = 0;
    while (last !== undefined) {
      const after: number = last;
      last = await this.step((connection) => fillAfter(connection, after));
    }
  }

  private create(clause: IndexClause, table: string): Promise<void> {
    const name = this.layout.qualify(clause.localName);
    return this.step(async (connection) => {
      const unfinished = await connection.execute(
        "SELECT FROM pg_index WHERE indexrelid = to_regclass($1) AND NOT indisvalid",
        [name],
        this.signal,
      );
      if (unfinished.length > 0) await connection.execute(`DROP INDEX CONCURRENTLY IF EXISTS ${name}`, [], this.signal);
      await connection.execute(createIndex(clause, true), [], this.signal);
      // An index over expressions has statistics of its own.
      await connection.execute(`ANALYZE ${table}`, [], this.signal);
    });
  }

  /** A step can deadlock with a writer, or with another build on the same table. */
  private async step<T>(work: (connection: Connection) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await runUpkeep(this.pool, this.signal, work);
      } catch (error) {
        if (!hasCode(error, "CONFLICT") || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }
}
