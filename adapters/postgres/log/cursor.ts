import { HopgateError } from "hopgate/adapter";

/** A `pg_snapshot`: it sees the transactions below `xmax`, but for those that were still `running`. */
export interface Snapshot {
  readonly text: string;
  readonly xmin: bigint;
  readonly xmax: bigint;
  readonly running: readonly bigint[];
}

/**
 * A place in the log: after every change that `seen` sees. Changes are read in windows, each holding what one
 * snapshot sees and the one before it did not, so a late commit simply falls into a later window.
 */
export interface Place {
  readonly seen: Snapshot;
  /** Set part of the way through a window: its end, and the id of the last change that was read. */
  readonly partial?: { readonly until: Snapshot; readonly lastId: string };
}

/** A place, and what it takes to tell in a later epoch whether all that lay before it has survived. */
export interface Cursor extends Place {
  readonly epoch: string;
  readonly catalogVersion: number;
  /** How many of the graph's changes lie before it. A cursor of storage format 1 does not say. */
  readonly count: number | undefined;
}

const NUMBER = "[1-9]\\d{0,17}";
const SNAPSHOT = `${NUMBER}:${NUMBER}:(?:${NUMBER}(?:,${NUMBER})*)?`;
const ORIGIN = "([0-9a-f]{1,12})(?:\\.(\\d{1,15})\\.(\\d{1,15}))?";
const CURSOR = new RegExp(`^${ORIGIN}/(${SNAPSHOT})(?:/(${SNAPSHOT})/(${NUMBER}))?$`);

export function formatCursor({ epoch, catalogVersion, count, seen, partial }: Cursor): string {
  const start = `${epoch}.${catalogVersion}.${count}/${seen.text}`;
  return partial ? `${start}/${partial.until.text}/${partial.lastId}` : start;
}

export function parseCursor(text: string): Cursor {
  const [, epoch, catalogVersion = 0, count, seen, until, lastId] = CURSOR.exec(text) ?? [];
  if (!epoch || !seen) throw notACursor();
  return {
    epoch,
    catalogVersion: Number(catalogVersion),
    count: count === undefined ? undefined : Number(count),
    seen: parseSnapshot(seen),
    partial: until && lastId ? { until: parseSnapshot(until), lastId } : undefined,
  };
}

export function parseSnapshot(text: string): Snapshot {
  const [xmin = 0n, xmax = 0n, ...running] = text.split(/[:,]/).filter(Boolean).map(BigInt);
  const ascends = [...running, xmax].every((xid, position) => xid >= (running[position - 1] ?? xmin));
  if (!ascends || running.includes(xmax)) throw notACursor();
  return { text, xmin, xmax, running };
}

/** The same place, for a log in which the transaction ids from `limit` on have been given out anew. */
export function before(limit: bigint, { seen, partial }: Place): Place {
  const cut = (snapshot: Snapshot): Snapshot => {
    if (snapshot.xmax <= limit) return snapshot;
    const running = snapshot.running.filter((xid) => xid < limit);
    return parseSnapshot(`${running[0] ?? limit}:${limit}:${running.join(",")}`);
  };
  return { seen: cut(seen), partial: partial && { ...partial, until: cut(partial.until) } };
}

/** Whether `snapshot` sees every transaction up to the place. Of two snapshots, one always sees all that the other does. */
export function reaches(snapshot: Snapshot, { seen, partial }: Place): boolean {
  const other = partial?.until ?? seen;
  if (snapshot.xmax < other.xmax) return false;
  return snapshot.running.every((xid) => xid >= other.xmax || other.running.includes(xid));
}

export function expired(): HopgateError {
  return new HopgateError(
    "CURSOR_EXPIRED",
    "Changes after this cursor are no longer kept. Read the graph again, and follow it from there.",
  );
}

export function ofAnotherHistory(): HopgateError {
  return new HopgateError(
    "CURSOR_EXPIRED",
    "The store no longer has the history that this cursor is of, as after a restore or a failover that lost commits. " +
      "Read the graph again, and follow it from there.",
  );
}

function notACursor(): HopgateError {
  return new HopgateError("INVALID_VALUE", "This is not a cursor of the change log.");
}
