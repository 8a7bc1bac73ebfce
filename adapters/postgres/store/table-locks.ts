import { setTimeout as sleep } from "node:timers/promises";
import { HopgateError } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { LOCK_NOT_AVAILABLE, sqlStateOf } from "../client/errors.js";
import type { Pool } from "../client/pool.js";
import { textAt } from "../client/wire.js";

/** Others queue behind a request for a lock, so it is withdrawn after this long. */
const PATIENCE_MS = 100;

/** `SHARE` waits for an index build or a vacuum, and `ACCESS EXCLUSIVE` for every reader too, such as a dump. */
export interface TableLock {
  readonly table: string;
  readonly mode: "SHARE" | "ACCESS EXCLUSIVE";
}

/**
 * Takes the locks for a change of definition. While a table is in long use, a transaction that can be run again gives
 * up its graph: it rolls back, watches the table from the `lookout`, and then fails with `CONFLICT`.
 */
export async function lockTables(
  connection: Connection,
  locks: readonly TableLock[],
  lookout: Pool | undefined,
  signal: AbortSignal,
): Promise<void> {
  for (const lock of new Map(locks.map((each) => [`${each.table} ${each.mode}`, each])).values()) {
    try {
      await connection.execute(lockStatement(lock, lookout ? "RAISE" : "PERFORM pg_sleep(0.2)"), [], signal);
    } catch (error) {
      if (!lookout || sqlStateOf(error) !== LOCK_NOT_AVAILABLE) throw error;
      await connection.rollback();
      await outwaitLongUsers(lookout, lock, signal);
      throw new HopgateError("CONFLICT", "Long reads or index builds keep the schema's table in use: try again.");
    }
  }
}

function lockStatement({ table, mode }: TableLock, ifInUse: string): string {
  return `DO $$ BEGIN
    LOOP
      BEGIN
        SET LOCAL lock_timeout = ${PATIENCE_MS};
        LOCK ${table} IN ${mode} MODE;
        EXIT;
      EXCEPTION WHEN lock_not_available THEN
        ${ifInUse};
      END;
    END LOOP;
    SET LOCAL lock_timeout = 0;
  END $$`;
}

/** Ends once nobody has held the table from one look to the next. It asks for no lock, and so hinders nobody. */
async function outwaitLongUsers(pool: Pool, { table, mode }: TableLock, signal: AbortSignal): Promise<void> {
  const text = `SELECT virtualtransaction FROM pg_locks
    WHERE relation = to_regclass($1) AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
      AND granted AND mode <> 'SIReadLock' ${mode === "SHARE" ? "AND mode <> 'AccessShareLock'" : ""}`;
  const users = async (): Promise<string[]> =>
    (await pool.use(signal, (connection) => connection.query(text, [table], signal))).map((row) => textAt(row, 0));
  for (let earlier = await users(); earlier.length > 0; ) {
    await sleep(PATIENCE_MS, undefined, { signal }).catch(() => signal.throwIfAborted());
    const later = await users();
    if (!later.some((user) => earlier.includes(user))) return;
    earlier = later;
  }
}
