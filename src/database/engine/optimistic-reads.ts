/** Cheaper ways to read, which may fail. Whatever the error, the read is then run in the usual way. */
import type { Query } from "../../model/algebra/statement.js";
import { operatorsOf } from "../../model/algebra/walk.js";
import type { BeginOptions, StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { attemptOnce, transact } from "../../storage/adapter/transact.js";
import type { Session } from "./session.js";

const MAX_PAUSE = 64;

type Work<T> = (transaction: Transaction) => Promise<T>;
type Attempt<T> = { readonly result: T } | undefined;

/** How a query has fared in one way. After each failure in a row, twice as many of its runs pass before the next try. */
class History {
  #pause = 0;

  constructor(private runsToSkip: number) {}

  isWorthTrying(): boolean {
    return this.runsToSkip-- <= 0;
  }

  note(hasSucceeded: boolean): void {
    this.runsToSkip = hasSucceeded ? 0 : this.#pause;
    this.#pause = hasSucceeded ? 0 : Math.min(2 * this.#pause + 1, MAX_PAUSE);
  }
}

const histories = new WeakMap<Query, { readonly onReplica: History; readonly inOneCall: History }>();

function historiesOf(query: Query): { readonly onReplica: History; readonly inOneCall: History } {
  const known = histories.get(query);
  if (known) return known;
  const runsToSkip = isPlainRead(query) ? 0 : Infinity;
  const created = { onReplica: new History(runsToSkip), inOneCall: new History(runsToSkip) };
  histories.set(query, created);
  return created;
}

function isPlainRead({ mode, projection, plan }: Query): boolean {
  return mode === "run" && projection === undefined && !operatorsOf(plan).some(({ kind }) => kind === "callAlgorithm");
}

/** Runs a query's transaction. One that only reads is first tried on the replica, and then in a single round trip. */
export async function transactOptimistically<T>(
  query: Query,
  options: BeginOptions,
  session: Session,
  work: Work<T>,
): Promise<T> {
  const { adapter } = session.services;
  if (options.access !== "read") return transact(adapter, options, session.signal, work);
  const { onReplica, inOneCall } = historiesOf(query);
  // A request that may write stays on the primary, and so sees its own writes.
  if (adapter.replica && session.readOnly && onReplica.isWorthTrying()) {
    const attempt = await tryOnReplica(options, session, work);
    onReplica.note(attempt !== undefined);
    if (attempt) return attempt.result;
  }
  if (adapter.pushdown && inOneCall.isWorthTrying()) {
    const attempt = await tryOn(adapter, { ...options, hopeful: true }, session, work);
    inOneCall.note(attempt !== undefined);
    if (attempt) return attempt.result;
  }
  return transact(adapter, options, session.signal, work);
}

export async function tryOnReplica<T>(options: BeginOptions, session: Session, work: Work<T>): Promise<Attempt<T>> {
  const { adapter, monitor } = session.services;
  const attempt = adapter.replica && (await tryOn(adapter.replica, options, session, work));
  if (attempt) monitor.metrics.countReplicaRead();
  return attempt;
}

async function tryOn<T>(
  store: Pick<StorageAdapter, "begin">,
  options: BeginOptions,
  { signal, budget }: Session,
  work: Work<T>,
): Promise<Attempt<T>> {
  try {
    return { result: await attemptOnce(store, options, signal, work) };
  } catch {
    // Any error may come from a stale catalog. One that does not will be raised again.
    signal.throwIfAborted();
    budget.memory.release();
    return undefined;
  }
}
