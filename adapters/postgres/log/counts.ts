import type { Connection } from "../client/connection.js";
import { textAt } from "../client/wire.js";
import type { Layout } from "../layout/layout.js";
import { type Place, parseSnapshot, reaches, type Snapshot } from "./cursor.js";

/** How many of a graph's changes a snapshot sees, pruned ones included. */
interface Tally {
  readonly seen: Snapshot;
  readonly count: number;
}

const NOTHING: Tally = { seen: parseSnapshot("1:1:"), count: 0 };
const MAX_REMEMBERED_GRAPHS = 10_000;

/** Holds for the rows of `changes` that a snapshot does not see, in a form that the index on `xid` answers. */
export function unseenBy(snapshot: string): string {
  return `(xid >= pg_snapshot_xmax(${snapshot}) OR xid = ANY(ARRAY(SELECT pg_snapshot_xip(${snapshot}))))`;
}

/** Counts changes from the last count that it made, or from the one that pruning left, so writers need count nothing. */
export class ChangeCounts {
  private readonly latest = new Map<number, Tally>();

  constructor(private readonly layout: Layout) {}

  /** How many changes of the graph the connection's snapshot, `now`, sees. */
  async seenBy(now: Snapshot, graphId: number, connection: Connection, signal: AbortSignal): Promise<number> {
    const latest = this.latest.get(graphId);
    if (latest?.seen.text === now.text) return latest.count;
    const countFrom = async (tally: Tally): Promise<number> =>
      tally.count + (await this.between({ seen: tally.seen }, now, graphId, connection, signal));
    const usable = latest && reaches(now, latest) ? latest : undefined;
    const [stored, guess] = await Promise.all([this.stored(graphId, connection, signal), usable && countFrom(usable)]);
    // Changes before the stored tally may have been pruned.
    const count = usable && guess !== undefined && reaches(usable.seen, stored) ? guess : await countFrom(stored);
    if (this.latest.size >= MAX_REMEMBERED_GRAPHS) this.latest.clear();
    if (usable === latest) this.latest.set(graphId, { seen: now, count });
    return count;
  }

  /** How many changes that are still in the log lie after a place, and are seen by `now`. */
  async between(
    { seen, partial }: Place,
    now: Snapshot,
    graphId: number,
    connection: Connection,
    signal: AbortSignal,
  ): Promise<number> {
    const [row] = await connection.query(
      `SELECT count(*) FROM ${this.layout.qualify("changes")}
       WHERE graph_id = $1 AND ${unseenBy("$2::pg_snapshot")} AND pg_visible_in_snapshot(xid, $3::pg_snapshot)
         AND NOT (pg_visible_in_snapshot(xid, $4::pg_snapshot) AND id <= $5)`,
      [String(graphId), seen.text, now.text, (partial?.until ?? seen).text, partial?.lastId ?? "0"],
      signal,
    );
    return Number(textAt(row, 0));
  }

  private async stored(graphId: number, connection: Connection, signal: AbortSignal): Promise<Tally> {
    const text = `SELECT seen, count FROM ${this.layout.qualify("tallies")} WHERE graph_id = $1`;
    const [row] = await connection.query(text, [String(graphId)], signal);
    return row ? { seen: parseSnapshot(textAt(row, 0)), count: Number(textAt(row, 1)) } : NOTHING;
  }
}
