import { HopgateError, hasCode } from "hopgate/adapter";
import type { Connection } from "./connection.js";
import type { Pool } from "./pool.js";

/** These may wait long for others, so they share connections with nothing else. */
const UPKEEP = Symbol("upkeep");

/** Runs long statements that Postgres takes only outside a transaction, such as an index build or a vacuum. */
export async function runUpkeep<T>(
  pool: Pool,
  signal: AbortSignal,
  work: (connection: Connection) => Promise<T>,
): Promise<T> {
  try {
    return await pool.use(signal, work, UPKEEP);
  } catch (error) {
    if (pool.keepsSettings || signal.aborted || !hasCode(error, "TIMEOUT")) throw error;
    const message =
      "The database's own statement_timeout stopped it, which Hopgate cannot lift for this work behind a pooler. " +
      "Run ALTER ROLE … SET statement_timeout = 0 for Hopgate's role, or connect to Postgres directly.";
    throw new HopgateError("TIMEOUT", message, undefined, { cause: error });
  }
}
