import { and, eq, gt, type SQL, sql } from "drizzle-orm";
import type { Change, ChangeLog, ChangePage, Transaction } from "hopgate/adapter";
import { withDrizzle } from "../client/drizzle.js";
import { arrayCell, textAt } from "../client/wire.js";
import type { Store } from "../store/store.js";
import { PostgresTransaction } from "../store/transaction.js";
import {
  before,
  expired,
  formatCursor,
  ofAnotherHistory,
  type Place,
  parseCursor,
  parseSnapshot,
  reaches,
  type Snapshot,
} from "./cursor.js";
import { decodeChange, encodeChange } from "./entry.js";
import { isExpired, pruneChanges } from "./retention.js";

const APPEND_ROWS = 5000;

type Entry = ChangePage["entries"][number];

/** The changes of a graph that `until` sees and `seen` does not, after `lastId` if some have been read. */
interface Window {
  readonly graphId: number;
  readonly seen: Snapshot;
  readonly until: Snapshot;
  readonly lastId?: string;
}

/**
 * Snapshots decide which changes are new, and ids only order those of one window. That order holds for each element,
 * because a transaction can only change one after the last to do so has committed, with its ids already drawn.
 */
export class PostgresChangeLog implements ChangeLog {
  constructor(private readonly store: Store) {}

  async append(
    transaction: Transaction,
    graphId: number,
    changes: readonly Change[],
    signal: AbortSignal,
  ): Promise<void> {
    const own = ownTransaction(transaction);
    const graph = own.findGraph(graphId);
    const table = this.store.tables.changes;
    for (let start = 0; start < changes.length; start += APPEND_ROWS) {
      const batch = changes.slice(start, start + APPEND_ROWS);
      const bodies = arrayCell(batch.map((change) => encodeChange(change, graph, this.store.layout.cipher)));
      await own.drizzle(signal, (db) =>
        db.execute(sql`INSERT INTO ${table} (graph_id, body) SELECT ${graphId}::int, unnest(${bodies}::text[])`),
      );
      own.loggedGraphs.add(graphId);
    }
  }

  async position(transaction: Transaction, graphId: number, signal: AbortSignal): Promise<string> {
    const own = ownTransaction(transaction);
    return cursorAt(own, { seen: snapshotOf(own) }, await countSeenBy(own, graphId, signal));
  }

  async covers(transaction: Transaction, graphId: number, cursor: string, signal: AbortSignal): Promise<boolean> {
    const own = ownTransaction(transaction);
    return reaches(snapshotOf(own), await this.placeOf(own, graphId, cursor, signal));
  }

  async read(
    transaction: Transaction,
    graphId: number,
    text: string,
    limit: number,
    signal: AbortSignal,
  ): Promise<ChangePage> {
    const own = ownTransaction(transaction);
    const now = snapshotOf(own);
    const place = await this.placeOf(own, graphId, text, signal);
    const { seen, partial, count } = place;
    if (!reaches(now, place)) return { entries: [], cursor: text };
    if (!partial && seen.text === now.text) return { entries: [], cursor: cursorAt(own, place, count) };
    await this.requireKept(own, graphId, place, signal);

    const windows: Window[] = partial ? [{ graphId, seen, ...partial }] : [];
    windows.push({ graphId, seen: partial?.until ?? seen, until: now });
    const entries: Entry[] = [];
    for (const window of windows) {
      for (const { id, body } of await this.readWindow(own, window, limit - entries.length, signal)) {
        const after = { seen: window.seen, partial: { until: window.until, lastId: String(id) } };
        const cursor = cursorAt(own, after, count + entries.length + 1);
        entries.push({ change: decodeChange(body, this.store.layout.cipher), cursor });
      }
      if (entries.length === limit) return { entries, cursor: entries.at(-1)?.cursor ?? text };
    }
    return { entries, cursor: cursorAt(own, { seen: now }, count + entries.length) };
  }

  watch(listener: (graphId: number) => void): () => void {
    return this.store.notifier.watch(listener);
  }

  prune(retentionMs: number, signal: AbortSignal): Promise<void> {
    return this.store.writers.transact(signal, (connection) =>
      withDrizzle(connection, signal, (db) => pruneChanges(db, this.store.tables, retentionMs)),
    );
  }

  /** The place of a cursor in the transaction's epoch. Throws `CURSOR_EXPIRED` if it lies in another history. */
  private async placeOf(
    own: PostgresTransaction,
    graphId: number,
    text: string,
    signal: AbortSignal,
  ): Promise<Place & { readonly count: number }> {
    const cursor = parseCursor(text);
    if (cursor.epoch === own.epoch.id && cursor.count !== undefined) return { ...cursor, count: cursor.count };

    const epochs = this.store.layout.qualify("epochs");
    const [next] = await own.scope.connection.query(
      `SELECT xid, catalog_version FROM ${epochs} WHERE xid > (SELECT xid FROM ${epochs} WHERE id = $1) ORDER BY xid LIMIT 1`,
      [cursor.epoch],
      signal,
    );
    if (!next || cursor.catalogVersion > Number(textAt(next, 1))) throw ofAnotherHistory();
    const limit = BigInt(textAt(next, 0));
    const place = before(limit, cursor);
    await this.requireKept(own, graphId, place, signal);
    // What lies before the place now lay before it then, so if there is as much of it, nothing was lost.
    const later = await own.epoch.counts.between(place, snapshotOf(own), graphId, own.scope.connection, signal);
    const count = (await countSeenBy(own, graphId, signal)) - later;
    const isWhole = cursor.count === undefined ? place.seen === cursor.seen : count === cursor.count;
    if (!isWhole) throw ofAnotherHistory();
    return { ...place, count };
  }

  private async requireKept(
    own: PostgresTransaction,
    graphId: number,
    place: Place,
    signal: AbortSignal,
  ): Promise<void> {
    if (await own.drizzle(signal, (db) => isExpired(db, this.store.tables, graphId, place))) throw expired();
  }

  private readWindow(
    own: PostgresTransaction,
    window: Window,
    limit: number,
    signal: AbortSignal,
  ): Promise<readonly { readonly id: number; readonly body: string }[]> {
    const { changes } = this.store.tables;
    const { graphId, seen, until, lastId } = window;
    const inWindow = sql`pg_visible_in_snapshot(${changes.xid}, ${until.text}::pg_snapshot)
      AND NOT pg_visible_in_snapshot(${changes.xid}, ${seen.text}::pg_snapshot)`;
    return own.drizzle(signal, (db) =>
      db
        .select({ id: changes.id, body: changes.body })
        .from(changes)
        .where(and(eq(changes.graphId, graphId), gt(changes.id, sql`${lastId ?? this.idBefore(window)}`), inWindow))
        .orderBy(changes.id)
        .limit(limit),
    );
  }

  /** Found through the index on `xid`. A plain `min(id)` would have Postgres walk the log from its start. */
  private idBefore({ graphId, seen }: Window): SQL {
    const running = arrayCell(seen.running.map(String));
    return sql`(SELECT min(unseen.id - 1) FROM ${this.store.tables.changes} unseen
      WHERE unseen.graph_id = ${graphId} AND (unseen.xid >= ${seen.xmax}::xid8 OR unseen.xid = ANY(${running}::xid8[])))`;
  }
}

function ownTransaction(transaction: Transaction): PostgresTransaction {
  if (transaction instanceof PostgresTransaction) return transaction;
  throw new Error("The transaction is not one of this adapter's");
}

function snapshotOf(own: PostgresTransaction): Snapshot {
  return parseSnapshot(own.scope.channel.snapshot);
}

function countSeenBy(own: PostgresTransaction, graphId: number, signal: AbortSignal): Promise<number> {
  return own.epoch.counts.seenBy(snapshotOf(own), graphId, own.scope.connection, signal);
}

function cursorAt({ epoch, catalogVersion }: PostgresTransaction, { seen, partial }: Place, count: number): string {
  return formatCursor({ epoch: epoch.id, catalogVersion, count, seen, partial });
}
