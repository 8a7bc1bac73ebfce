import { eq, sql } from "drizzle-orm";
import type { Connection } from "../client/connection.js";
import { withDrizzle } from "../client/drizzle.js";
import type { Pool } from "../client/pool.js";
import type { Layout } from "../layout/layout.js";
import type { Tables } from "./tables.js";

const RETRY_MS = 10_000;
/** For one step, since a commit waits for the sweep that follows it. */
const TIMEOUT_MS = 30_000;

export type Discarded = Tables["discarded"]["$inferInsert"];

/**
 * Drops the tables, columns and indexes that have left the catalog. Dropping them in the transaction that removed
 * them would make it wait for readers, and would fail those whose snapshots still have them.
 */
export class Sweeper {
  private retry: NodeJS.Timeout | undefined;
  private stopped = false;

  constructor(
    private readonly pool: Pool,
    private readonly layout: Layout,
    private readonly tables: Tables,
  ) {}

  /** Never fails: what cannot be dropped now is tried again later. */
  async sweep(): Promise<void> {
    const isDone = await this.dropUnneeded().catch(() => false);
    if (isDone || this.stopped) return;
    clearTimeout(this.retry);
    this.retry = setTimeout(() => this.sweep(), RETRY_MS).unref();
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.retry);
  }

  private async dropUnneeded(): Promise<boolean> {
    const { discarded } = this.tables;
    const needed = sql<boolean>`EXISTS (
      SELECT FROM pg_stat_activity
      WHERE datname = current_database() AND usename = session_user AND pid <> pg_backend_pid()
        AND age(backend_xmin) >= age(discarded.xmin))`.mapWith((cell) => cell === "t");
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const rows = await this.pool.use(signal, (connection) =>
      withDrizzle(connection, signal, (db) => db.select({ item: discarded, needed }).from(discarded)),
    );
    let isDone = true;
    for (const { item, needed } of rows) {
      const dropped = !needed && (await this.tryToDrop(item));
      isDone &&= dropped;
    }
    return isDone;
  }

  private tryToDrop(item: Discarded & { readonly id: number }): Promise<boolean> {
    const { discarded } = this.tables;
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const drop = async (connection: Connection): Promise<boolean> => {
      await connection.execute("SET LOCAL lock_timeout = 100", [], signal);
      await connection.execute(this.dropStatement(item), [], signal);
      await withDrizzle(connection, signal, (db) => db.delete(discarded).where(eq(discarded.id, item.id)));
      return true;
    };
    return this.pool.transact(signal, drop).catch(() => false);
  }

  private dropStatement({ kind, relation, column }: Discarded): string {
    const name = this.layout.qualify(relation);
    switch (kind) {
      case "table":
        return `DROP TABLE IF EXISTS ${name}`;
      case "index":
        return `DROP INDEX IF EXISTS ${name}`;
      case "column":
        return `ALTER TABLE IF EXISTS ${name} DROP COLUMN IF EXISTS ${column}`;
    }
  }
}
