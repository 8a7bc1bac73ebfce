import { setMaxListeners } from "node:events";
import { finished } from "node:stream/promises";
import { HopgateError, Retraction } from "hopgate/adapter";
import type { PendingQuery, ReservedSql } from "postgres";
import { type Attempt, bracketsOf, Overrun, setbackOf, UNDO_ATTEMPT } from "./attempt.js";
import { answerInTime } from "./deadline.js";
import { translateCommitError, translateError } from "./errors.js";
import { asText, forgetArrivals, whole } from "./intake.js";
import { BEGIN_UPKEEP } from "./settings.js";
import type { Cell, Row, Statement } from "./wire.js";

export const BATCH_ROWS = 2048;
const MAX_REMEMBERED_STATEMENTS = 2000;

/** A statement that has answered within this long may next run outside a transaction. */
const QUICK_MS = 100;

/** How long to wait for the end of a transaction. A commit may have to wait for the disk and for a replica. */
const PATIENCE_MS = { COMMIT: 30_000, ROLLBACK: 2000 } as const;

type Ending = keyof typeof PATIENCE_MS;

/** What the connections of a pool share. */
export interface PoolState {
  mayPrepare: boolean;
  /** The statements whose rows fitted one batch when they last ran. */
  readonly smallResults: Set<string>;
  /** The fragments that were also quick. */
  readonly quickFragments: Set<string>;
}

export interface FragmentStatement {
  readonly text: string;
  readonly hasFewRows: boolean;
  readonly attempt?: Attempt;
}

export function firstBatchOf(select: string): string {
  return `SELECT * FROM (${select}) AS result LIMIT ${BATCH_ROWS}`;
}

export function pendingQuery(
  sql: Pick<ReservedSql, "unsafe">,
  { text, parameters = [], prepare = true }: Statement,
  { mayPrepare }: PoolState,
): PendingQuery<Row[]> {
  const query = sql.unsafe<Row[]>(text, parameters as Cell[], { prepare: prepare && mayPrepare, simple: false });
  query.parsers(asText).values();
  return query;
}

function remember(statements: Set<string>, text: string): void {
  if (statements.size >= MAX_REMEMBERED_STATEMENTS) statements.clear();
  statements.add(text);
}

/**
 * One connection, held until {@link release}. Calls may overlap, and run in the order in which they were made.
 * An aborted signal cancels the statement in Postgres, and a failure of any kind dooms the open transaction.
 */
export class Connection {
  private readonly openCursors = new Map<string, symbol>();
  /** Nothing else may be sent during a `COPY` or an attempt, so other calls wait for this. It never rejects. */
  private exclusive: Promise<void> | undefined;
  /** Postgres answers everything after a failure with "transaction is aborted", which hides the cause. */
  private failure: unknown;
  private released = false;
  private callsInFlight = 0;
  private answeredAt = performance.now();

  constructor(
    private readonly sql: ReservedSql,
    private readonly pool: PoolState,
    private readonly onRelease: () => void,
  ) {}

  /** For how long nothing has been asked of it. */
  get idleMs(): number {
    return this.callsInFlight > 0 ? 0 : performance.now() - this.answeredAt;
  }

  get hasFailed(): boolean {
    return this.failure !== undefined;
  }

  /** All the rows of a prepared statement, in one round trip. */
  query(text: string, parameters: readonly Cell[], signal?: AbortSignal): Promise<readonly Row[]> {
    return this.run({ text, parameters }, signal);
  }

  /** Runs a statement whose plan is not worth keeping, such as a definition or an `EXPLAIN`. */
  execute(text: string, parameters: readonly Cell[], signal?: AbortSignal): Promise<readonly Row[]> {
    return this.run({ text, parameters, prepare: false }, signal);
  }

  /** Several statements in one round trip, stopping at the first that fails. Returns the rows of the last. */
  async pipeline(statements: readonly Statement[], signal?: AbortSignal): Promise<readonly Row[]> {
    return (await this.send(signal, () => this.batch(statements, signal))).at(-1) ?? [];
  }

  private batch(statements: readonly Statement[], signal: AbortSignal | undefined): Promise<(readonly Row[])[]> {
    const batch: Promise<Row[][]> = this.sql.batch(
      statements.map((statement) => pendingQuery(this.sql, statement, this.pool)),
    );
    // A batch can be cancelled like any other query, though the driver's types call it a plain promise.
    return (batch as PendingQuery<Row[][]>).signal(signal).then((results) => results.map(whole));
  }

  /** Like {@link pipeline}. A failure that the attempt provides for is undone, and does not doom the transaction. */
  private async attempt(
    statements: readonly Statement[],
    attempt: Attempt,
    signal: AbortSignal,
  ): Promise<readonly Row[]> {
    const [before, after] = bracketsOf(attempt);
    const outcome = await this.sendAlone(signal, () =>
      this.batch([...before, ...statements, ...after], signal).catch(async (error) => {
        const setback = signal.aborted ? undefined : setbackOf(error, attempt);
        if (!setback) throw error;
        forgetArrivals();
        await this.sql.unsafe(UNDO_ATTEMPT);
        return setback;
      }),
    );
    if (outcome instanceof Error) throw outcome;
    return outcome.at(-1 - after.length) ?? [];
  }

  /** The rows of a compiled plan. One that can have few needs no cursor. */
  async *fragment(
    { text, hasFewRows, attempt }: FragmentStatement,
    parameters: readonly Cell[],
    signal: AbortSignal,
  ): AsyncGenerator<readonly Row[]> {
    const startedAt = performance.now();
    const batches = hasFewRows
      ? [await this.allRows({ text, parameters }, signal, attempt)]
      : this.cursor(text, parameters, signal, attempt);
    let count = 0;
    for await (const rows of batches) {
      count += rows.length;
      yield rows;
    }
    const isQuick = count < BATCH_ROWS && performance.now() - startedAt < QUICK_MS;
    // Settings need a transaction.
    if (isQuick && !attempt?.settings) remember(this.pool.quickFragments, text);
  }

  /**
   * The rows of a `SELECT` in batches that are never empty, each computed when it is asked for. A cursor is planned
   * anew every time, so a statement that last gave few rows is first tried as a prepared one with a limit.
   */
  async *cursor(
    text: string,
    parameters: readonly Cell[],
    signal: AbortSignal,
    attempt?: Attempt,
  ): AsyncGenerator<readonly Row[]> {
    if (this.pool.smallResults.has(text)) {
      const rows = await this.allRows({ text: firstBatchOf(text), parameters }, signal, attempt);
      if (rows.length < BATCH_ROWS) {
        if (rows.length > 0) yield rows;
        return;
      }
      this.pool.smallResults.delete(text);
    }
    yield* this.declare(text, parameters, signal, attempt);
  }

  private allRows(statement: Statement, signal: AbortSignal, attempt: Attempt | undefined): Promise<readonly Row[]> {
    return attempt ? this.attempt([statement], attempt, signal) : this.run(statement, signal);
  }

  private async *declare(
    text: string,
    parameters: readonly Cell[],
    signal: AbortSignal,
    attempt: Attempt | undefined,
  ): AsyncGenerator<readonly Row[]> {
    const name = this.freeCursorName();
    const owner = Symbol(name);
    this.openCursors.set(name, owner);
    const fetch = { text: `FETCH ${BATCH_ROWS} FROM ${name}`, prepare: false };
    try {
      const declaration = { text: `DECLARE ${name} NO SCROLL CURSOR FOR ${text}`, parameters };
      let rows = await (attempt
        ? this.attempt([declaration, fetch], attempt, signal)
        : this.pipeline([declaration, fetch], signal));
      if (rows.length < BATCH_ROWS) remember(this.pool.smallResults, text);
      while (rows.length === BATCH_ROWS) {
        yield rows;
        if (this.openCursors.get(name) !== owner) throw new Error("A scan was read after its savepoint was undone");
        rows = await this.run(fetch, signal);
      }
      if (rows.length > 0) yield rows;
    } catch (error) {
      // The cursor has gone with the attempt.
      if (error instanceof Retraction || error instanceof Overrun) this.openCursors.delete(name);
      throw error;
    } finally {
      if (this.openCursors.get(name) === owner) this.closeCursor(name);
    }
  }

  /** Names are used again, because each makes another prepared statement. */
  private freeCursorName(): string {
    let number = 0;
    while (this.openCursors.has(`scan${number}`)) number++;
    return `scan${number}`;
  }

  /** Does not wait. If it fails, the transaction is doomed, and its next call says why. */
  private closeCursor(name: string): void {
    this.openCursors.delete(name);
    this.query(`CLOSE ${name}`, []).catch(() => undefined);
  }

  /** Runs a `COPY … FROM STDIN` with these lines. */
  copy(text: string, lines: Buffer, signal: AbortSignal): Promise<void> {
    return this.sendAlone(signal, async () => {
      const stream = await this.sql.unsafe(text).signal(signal).writable();
      await finished(stream.end(lines));
    });
  }

  /** Undoes everything since a savepoint, a failure included. Scans that are still open end with it. */
  async rollbackTo(savepoint: string, signal: AbortSignal): Promise<void> {
    this.openCursors.clear();
    await this.send(signal, () => this.sql.unsafe(`ROLLBACK TO ${savepoint}; CLOSE ALL`).signal(signal));
    this.failure = undefined;
  }

  /** Runs `work` in a `READ COMMITTED` transaction and commits it, and keeps the connection. */
  async transact<T>(signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
    try {
      await this.pipeline(BEGIN_UPKEEP, signal);
      const result = await work();
      await this.finish("COMMIT", signal);
      return result;
    } catch (error) {
      await this.undo();
      throw error;
    }
  }

  /** Rolls back, a failure included, and keeps the connection. It never fails: a broken one has rolled back already. */
  async undo(): Promise<void> {
    await this.finish("ROLLBACK", undefined).catch(() => undefined);
    this.failure = undefined;
  }

  /** Commits and releases. Postgres turns the `COMMIT` of a doomed transaction into a rollback, without an error. */
  async commit(signal: AbortSignal): Promise<void> {
    if (this.exclusive) await this.exclusive;
    if (this.failure !== undefined) throw this.failure;
    await this.end("COMMIT", signal);
  }

  /** Rolls back and releases. It never fails. */
  async rollback(): Promise<void> {
    if (!this.released) await this.end("ROLLBACK", undefined).catch(() => undefined);
  }

  private end(text: Ending, signal: AbortSignal | undefined): Promise<void> {
    const ended = this.finish(text, signal);
    this.released = true;
    return ended.finally(() => this.release());
  }

  /** Cancelling is what makes the driver close a connection on which nothing arrives. */
  private async finish(text: Ending, signal: AbortSignal | undefined): Promise<void> {
    const query = this.sql.unsafe(text);
    try {
      const answer = this.send(undefined, () => query);
      const { command } = await answerInTime(answer, PATIENCE_MS[text], signal, () => query.cancel());
      if (command !== text) throw this.failure ?? new Error("Postgres rolled back instead of committing");
    } catch (error) {
      throw translateCommitError(error);
    }
  }

  /** Gives the connection back. If it is still in a transaction, the driver closes it. */
  release(): void {
    this.released = true;
    this.sql.release();
    this.onRelease();
  }

  private run(statement: Statement, signal: AbortSignal | undefined): Promise<readonly Row[]> {
    return this.send(signal, () => pendingQuery(this.sql, statement, this.pool).signal(signal).then(whole));
  }

  private sendAlone<T>(signal: AbortSignal, start: () => Promise<T>): Promise<T> {
    const sent = this.send(signal, start);
    const clear = (): void => {
      if (this.exclusive === exclusive) this.exclusive = undefined;
    };
    const exclusive: Promise<void> = sent.then(clear, clear);
    this.exclusive = exclusive;
    return sent;
  }

  private async send<T>(signal: AbortSignal | undefined, start: () => Promise<T>): Promise<T> {
    if (this.released) throw new HopgateError("CANCELLED", "The transaction has ended.");
    if (this.exclusive) await this.exclusive;
    signal?.throwIfAborted();
    // Each call in flight listens to the signal, and any number may overlap.
    if (signal) setMaxListeners(0, signal);
    this.callsInFlight++;
    try {
      return await start();
    } catch (error) {
      forgetArrivals();
      this.failure ??= translateError(error, signal);
      throw this.failure;
    } finally {
      this.callsInFlight--;
      this.answeredAt = performance.now();
    }
  }
}
