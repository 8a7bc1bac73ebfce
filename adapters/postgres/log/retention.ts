import { sql } from "drizzle-orm";
import type { PgRemoteDatabase } from "drizzle-orm/pg-proxy";
import type { Tables } from "../store/tables.js";
import { unseenBy } from "./counts.js";
import type { Place } from "./cursor.js";

/** How many pruned transactions of a graph are remembered one by one. */
const REMEMBERED = 1000;

/** Runs in a transaction, so that a snapshot sees either the changes or the note that they are gone. */
export async function pruneChanges(
  db: PgRemoteDatabase,
  { changes, graphs, pruned, tallies }: Tables,
  retentionMs: number,
): Promise<void> {
  // Gateways take turns, so that a tally never gives way to an older one.
  await db.execute(sql`LOCK ${tallies} IN EXCLUSIVE MODE`);
  await db.execute(sql`DELETE FROM ${tallies} WHERE graph_id NOT IN (SELECT id FROM ${graphs})`);
  // One statement has one snapshot, so whatever it deletes has been counted.
  await db.execute(sql`
    WITH counted AS (
      INSERT INTO ${tallies} (graph_id, seen, count)
      SELECT graph.id, pg_current_snapshot(), coalesce(old.count, 0) + fresh.count
      FROM ${graphs} graph LEFT JOIN ${tallies} old ON old.graph_id = graph.id, LATERAL (
        SELECT count(*) FROM ${changes}
        WHERE graph_id = graph.id AND ${sql.raw(unseenBy("coalesce(old.seen, '1:1:')"))}) fresh
      WHERE fresh.count > 0
      ON CONFLICT (graph_id) DO UPDATE SET seen = excluded.seen, count = excluded.count),
    gone AS (
      DELETE FROM ${changes}
      WHERE created_at <= clock_timestamp() - ${retentionMs}::float8 * interval '1 millisecond'
      RETURNING graph_id, xid, id)
    INSERT INTO ${pruned} AS known (graph_id, xid, last_id)
    SELECT graph_id, xid, max(id) FROM gone GROUP BY graph_id, xid
    ON CONFLICT (graph_id, xid) DO UPDATE SET last_id = greatest(known.last_id, excluded.last_id)`);
  await db.execute(sql`
    DELETE FROM ${pruned} WHERE (graph_id, xid) IN (
      SELECT graph_id, xid
      FROM (SELECT *, row_number() OVER (PARTITION BY graph_id ORDER BY xid DESC) AS rank FROM ${pruned}) ranked
      WHERE rank > ${REMEMBERED})`);
}

/** Whether a change after the cursor has been pruned, or may be among those of which no note is left. */
export async function isExpired(
  db: PgRemoteDatabase,
  { pruned }: Tables,
  graphId: number,
  { seen, partial }: Place,
): Promise<boolean> {
  const wasRead = sql`pg_visible_in_snapshot(xid, ${seen.text}::pg_snapshot) OR (
    pg_visible_in_snapshot(xid, ${(partial?.until ?? seen).text}::pg_snapshot) AND last_id <= ${partial?.lastId ?? 0})`;
  const rows = await db.execute(sql`
    SELECT FROM ${pruned} WHERE graph_id = ${graphId} AND xid >= ${seen.xmin}::xid8
    HAVING count(*) >= ${REMEMBERED} OR NOT bool_and(${wasRead})`);
  return rows.length > 0;
}
