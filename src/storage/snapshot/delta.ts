import { setImmediate as nextTurn } from "node:timers/promises";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { hasCode, required } from "../../model/errors/error.js";
import type { ElementKind, ElementRecord, RecordOf } from "../../model/values/element.js";
import type { ChangeLog, ElementChange } from "../adapter/change-log.js";
import type { Transaction } from "../adapter/contract.js";

/** A graph as one transaction sees it. */
export interface GraphAccess {
  readonly transaction: Transaction;
  readonly graph: GraphDefinition;
  readonly signal: AbortSignal;
  /** Whether the transaction may hold changes that are not committed. */
  readonly written?: boolean;
}

/** An element as it was before a run of changes, and as they left it. It may have existed at neither time. */
export interface NetChange<Record extends ElementRecord> {
  readonly before: Record | undefined;
  readonly after: Record | undefined;
}

/** What a run of changes did, by `uuid`. */
export type Delta = { readonly [K in ElementKind]: ReadonlyMap<number, NetChange<RecordOf[K]>> };

const CHANGES_PER_PAGE = 2048;

/**
 * What the changes after a cursor did, of those that the transaction sees, and the cursor after them. Undefined if they
 * are more than `limit`, are not listed or are no longer kept, so that the graph must be read again.
 */
export async function readDelta(
  changeLog: ChangeLog,
  { transaction, graph, signal }: GraphAccess,
  from: string,
  limit: number,
): Promise<{ readonly delta: Delta; readonly cursor: string } | undefined> {
  const delta = { node: new Map(), edge: new Map() };
  try {
    for (let [cursor, read] = [from, 0]; read < limit; read += CHANGES_PER_PAGE) {
      const page = await changeLog.read(transaction, graph.id, cursor, CHANGES_PER_PAGE, signal);
      for (const { change } of page.entries) {
        if (change.type === "bulk") return undefined;
        addChange(delta[change.kind], change);
      }
      cursor = page.cursor;
      if (page.entries.length < CHANGES_PER_PAGE) return { delta, cursor };
      await nextTurn();
    }
  } catch (error) {
    if (!hasCode(error, "CURSOR_EXPIRED")) throw error;
  }
  return undefined;
}

function addChange(changes: Map<number, NetChange<ElementRecord>>, { before, after }: ElementChange): void {
  const { uuid } = required(after ?? before, "changed element");
  const earlier = changes.get(uuid);
  changes.set(uuid, { before: earlier ? earlier.before : before, after });
}

/** Whether the transaction sees all that a copy at this cursor holds. A cursor of another log counts as behind. */
export async function seesCursor(changeLog: ChangeLog, access: GraphAccess, cursor: string): Promise<boolean> {
  try {
    return await changeLog.covers(access.transaction, access.graph.id, cursor, access.signal);
  } catch (error) {
    if (hasCode(error, "CURSOR_EXPIRED")) return true;
    throw error;
  }
}
