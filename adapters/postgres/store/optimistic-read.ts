/**
 * A read in one round trip, with no transaction. It starts from the last catalog that was seen, and runs one fragment
 * that gives rows only if that catalog is still current. Within an epoch versions only grow, so a later check can vouch for an empty
 * result. Whatever else is asked of it fails, and the engine runs the query again in a real transaction.
 */
import { type Catalog, HopgateError } from "hopgate/adapter";
import { BATCH_ROWS, type FragmentStatement, firstBatchOf } from "../client/connection.js";
import type { Cell, Row } from "../client/wire.js";
import type { Channel } from "../graph/graph-session.js";
import type { Layout } from "../layout/layout.js";
import { versionQuery } from "./begin.js";
import type { Epoch } from "./epochs.js";
import { FORMAT } from "./migrate.js";
import type { Store } from "./store.js";
import { PostgresTransaction } from "./transaction.js";

const NEEDS_TRANSACTION = new HopgateError("CONFLICT", "The read needs a transaction.");

/** The driver finds a prepared statement by its text, which is much quicker with the same string each time. */
const guardedTexts = new WeakMap<FragmentStatement, string>();

class OneCall implements Channel {
  private isUsed = false;
  private isChecked = false;

  constructor(
    private readonly store: Store,
    private readonly epoch: Epoch,
    private readonly catalog: Catalog,
  ) {}

  get connection(): never {
    throw NEEDS_TRANSACTION;
  }

  get snapshot(): never {
    throw NEEDS_TRANSACTION;
  }

  /** Only takes a statement that has been quick before, so that little is lost if it has to run again. */
  async *fragment(
    statement: FragmentStatement,
    parameters: readonly Cell[],
    signal: AbortSignal,
  ): AsyncGenerator<readonly Row[]> {
    const { text } = statement;
    const { quickFragments } = this.store.readers.state;
    if (this.isUsed || !quickFragments.has(text)) throw NEEDS_TRANSACTION;
    this.isUsed = true;
    const guarded = guardedTexts.get(statement) ?? guard(statement, parameters.length, this.store.layout);
    guardedTexts.set(statement, guarded);
    try {
      const rows = await this.send(guarded, parameters, signal);
      if (rows.length >= BATCH_ROWS) throw NEEDS_TRANSACTION;
      // A stale catalog gives no rows either.
      if (rows.length === 0) await this.check(signal);
      this.isChecked = true;
      yield rows;
    } catch (error) {
      quickFragments.delete(text);
      throw error;
    }
  }

  async check(signal: AbortSignal): Promise<void> {
    if (this.isChecked) return;
    const rows = await this.send(`SELECT WHERE ${isCurrent(this.store.layout, 1)}`, [], signal);
    if (rows.length === 0) throw NEEDS_TRANSACTION;
  }

  /** The catalog's version and the server's run are the statement's last parameters. */
  private send(text: string, parameters: readonly Cell[], signal: AbortSignal): Promise<readonly Row[]> {
    const cells = [...parameters, String(this.catalog.version), this.epoch.run];
    return this.store.readers.query(text, cells, signal);
  }
}

function guard({ text, hasFewRows }: FragmentStatement, parameters: number, layout: Layout): string {
  const select = `SELECT * FROM (${hasFewRows ? text : firstBatchOf(text)}) AS result`;
  return `${select} WHERE ${isCurrent(layout, parameters + 1)}`;
}

function isCurrent(layout: Layout, parameter: number): string {
  return `(${FORMAT}, $${parameter}::numeric, $${parameter + 1}::text) = (${versionQuery(layout)})`;
}

export class OptimisticRead extends PostgresTransaction {
  private readonly call: OneCall;

  constructor(store: Store, epoch: Epoch, catalog: Catalog, signal: AbortSignal) {
    const channel = new OneCall(store, epoch, catalog);
    super(store, { access: "read" }, { channel, epoch, catalog }, signal);
    this.call = channel;
  }

  override commit(): Promise<void> {
    return this.call.check(this.signal);
  }

  override async rollback(): Promise<void> {
    // It holds nothing between calls.
  }
}
