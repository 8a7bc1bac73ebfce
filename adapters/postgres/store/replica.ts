import { type BeginOptions, HopgateError, type Transaction } from "hopgate/adapter";
import type { Pool } from "../client/pool.js";
import { type Row, textAt } from "../client/wire.js";
import { type Begun, beginOnReplica, versionQuery } from "./begin.js";
import type { Epoch } from "./epochs.js";
import type { Store } from "./store.js";
import { PostgresTransaction } from "./transaction.js";

const NEEDS_PRIMARY = new HopgateError("CONFLICT", "The read needs the primary server.");
/** A replica that does not answer a probe within this long is left alone until the next. */
const PROBE_TIMEOUT_MS = 1000;
const RETRY_MS = 1000;

const IDENTITY = "SELECT system_identifier, current_database(), pg_is_in_recovery() FROM pg_control_system()";

/** How far the primary had come, at some time after `at`. */
interface Mark {
  readonly at: number;
  /** The end of its write-ahead log, on disk or not: a commit may be acknowledged before it is flushed. */
  readonly position: bigint;
  /** Every transaction that had ended has a lower id. */
  readonly xmax: bigint;
}

const WRITTEN = "SELECT pg_current_wal_insert_lsn() - '0/0', pg_snapshot_xmax(pg_current_snapshot())";
/** A replica that has been promoted no longer follows. */
const REPLAYED = `SELECT pg_last_wal_replay_lsn() - '0/0', pg_snapshot_xmin(pg_current_snapshot()) WHERE pg_is_in_recovery()`;

/** What is known of the replica's progress. It holds for one epoch of the primary. */
interface Progress {
  /** The replica has every commit that was acknowledged before this time. */
  completeUntil: number;
  /** The oldest mark that the replica has not been seen to reach. */
  awaited?: Mark;
  probing?: Promise<void>;
}

/**
 * Reads from a streaming replica. Its lag is proved by positions in the write-ahead log, so no two clocks are
 * compared. Its catalog must be the primary's current one, so that a revoked right or a new definition holds at once.
 */
export class Replica {
  private readonly progress = new WeakMap<Epoch, Progress>();
  private retryAt = 0;

  constructor(
    private readonly store: Store,
    readonly pool: Pool,
    private readonly maxLagMs: number,
  ) {}

  /** Throws unless the pool's server follows the store's. */
  async check(): Promise<void> {
    const [own, primary] = await Promise.all([firstRow(this.pool, IDENTITY), firstRow(this.store.readers, IDENTITY)]);
    const isCopy = textAt(own, 0) === textAt(primary, 0) && textAt(own, 1) === textAt(primary, 1);
    if (isCopy && textAt(own, 2) === "t") return;
    throw new HopgateError("INVALID_VALUE", "It is not a streaming replica of the storage's database.");
  }

  async begin(options: BeginOptions, signal: AbortSignal): Promise<Transaction> {
    const askedAt = performance.now();
    if (askedAt < this.retryAt) throw NEEDS_PRIMARY;
    const row = await firstRow(this.store.readers, versionQuery(this.store.layout), signal);
    const epoch = this.store.epochs.known.get(textAt(row, 2));
    if (!epoch) throw NEEDS_PRIMARY;
    const progress = this.progress.get(epoch) ?? { completeUntil: -Infinity };
    this.progress.set(epoch, progress);
    if (askedAt - progress.completeUntil > this.maxLagMs / 2) await this.probe(progress);
    if (askedAt - progress.completeUntil > this.maxLagMs) throw NEEDS_PRIMARY;
    const begun = await beginOnReplica(
      this.store,
      this.pool,
      options,
      { epoch, version: Number(textAt(row, 1)) },
      signal,
    );
    return new ReplicaTransaction(this.store, begun, signal);
  }

  /** Reads that arrive together share one. */
  private probe(progress: Progress): Promise<void> {
    progress.probing ??= this.measure(progress)
      .catch(() => {
        this.retryAt = performance.now() + RETRY_MS;
      })
      .finally(() => {
        progress.probing = undefined;
      });
    return progress.probing;
  }

  private async measure(progress: Progress): Promise<void> {
    const signal = AbortSignal.timeout(PROBE_TIMEOUT_MS);
    const at = performance.now();
    const written = await firstRow(this.store.readers, WRITTEN, signal);
    const latest = { at, position: BigInt(textAt(written, 0)), xmax: BigInt(textAt(written, 1)) };
    const replayed = await firstRow(this.pool, REPLAYED, signal);
    const [position, xmin] = [BigInt(textAt(replayed, 0)), BigInt(textAt(replayed, 1))];
    // An idle primary is in no hurry to send the end of its log if no commit is in it, so transaction ids serve too.
    const reached = [latest, progress.awaited].find((mark) => mark && (mark.position <= position || mark.xmax <= xmin));
    if (reached) progress.completeUntil = reached.at;
    if (reached || !progress.awaited) progress.awaited = latest;
  }
}

async function firstRow(pool: Pool, text: string, signal?: AbortSignal): Promise<Row | undefined> {
  return (await pool.use(signal, (connection) => connection.query(text, [], signal)))[0];
}

/**
 * A replica's snapshot does not list the transactions in progress, so it can say nothing about the change log. Work
 * that asks for it fails, and so does the commit, in case the work has kept the error to itself.
 */
class ReplicaTransaction extends PostgresTransaction {
  private readonly state: { needsPrimary: boolean };

  constructor(store: Store, { epoch, catalog, channel: { connection, fragment } }: Begun, signal: AbortSignal) {
    const state = { needsPrimary: false };
    const channel = {
      connection,
      fragment,
      get snapshot(): never {
        state.needsPrimary = true;
        throw NEEDS_PRIMARY;
      },
    };
    super(store, { access: "read" }, { epoch, catalog, channel }, signal);
    this.state = state;
  }

  override async commit(): Promise<void> {
    if (this.state.needsPrimary || this.scope.connection.hasFailed) throw NEEDS_PRIMARY;
    await super.commit();
  }
}
