import postgres, { type ReservedSql, type Sql } from "postgres";
import { HopgateError } from "../../../model/errors/error.js";

export type TextRow = readonly (string | null)[];

const FETCH_ROWS = 2000;
const CONNECT_SECONDS = 10;
/** The settings fix how values print. */
const BEGIN = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL timezone = 'UTC'; SET LOCAL datestyle = 'ISO, YMD'; SET LOCAL intervalstyle = 'iso_8601';
  SET LOCAL extra_float_digits = 3; SET LOCAL idle_in_transaction_session_timeout = 0;
  SET LOCAL statement_timeout = 0`;

/** One read-only transaction on the database that is imported, so every table is read as of one moment. */
export class SourceSession {
  private constructor(
    private readonly pool: Sql,
    private readonly sql: ReservedSql,
    private readonly signal: AbortSignal,
  ) {}

  static async open(url: string, signal: AbortSignal): Promise<SourceSession> {
    // The URL is never quoted, because it may hold a password.
    if (!/^postgres(ql)?:\/\//.test(url)) {
      throw new HopgateError(
        "INVALID_VALUE",
        "--from takes a URL such as postgres://user@host/database. For the column of an edge's start, give --source.",
      );
    }
    let pool: Sql | undefined;
    try {
      const { urlForDriver } = await import("../../../../adapters/postgres/client/url.js");
      pool = postgres(urlForDriver(url), {
        max: 1,
        connect_timeout: CONNECT_SECONDS,
        onnotice: () => undefined,
        prepare: false,
      });
      const sql = await pool.reserve();
      await sql.unsafe(BEGIN);
      return new SourceSession(pool, sql, signal);
    } catch (error) {
      await pool?.end({ timeout: 0 });
      throw failure(error);
    }
  }

  /** Every column of the statement must be text. */
  async rows(text: string): Promise<readonly TextRow[]> {
    try {
      return await this.sql.unsafe(text).signal(this.signal).values();
    } catch (error) {
      this.signal.throwIfAborted();
      throw failure(error);
    }
  }

  async *cursor(text: string): AsyncGenerator<readonly TextRow[]> {
    await this.rows(`DECLARE source_rows NO SCROLL CURSOR FOR ${text}`);
    for (;;) {
      const rows = await this.rows(`FETCH ${FETCH_ROWS} FROM source_rows`);
      if (rows.length === 0) break;
      yield rows;
    }
    await this.rows("CLOSE source_rows");
  }

  close(): Promise<void> {
    return this.pool.end({ timeout: 0 });
  }
}

function failure(error: unknown): HopgateError {
  if (error instanceof HopgateError) return error;
  const { message, code } = error as NodeJS.ErrnoException;
  return new HopgateError("STORAGE_UNAVAILABLE", `Cannot read the database of --from: ${message || code}.`);
}
