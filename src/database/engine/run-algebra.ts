import type { Query } from "../../model/algebra/statement.js";
import type { Catalog } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import { Footprint } from "../../model/values/size.js";
import type { Json, Value } from "../../model/values/value.js";
import type { ElementChange } from "../../storage/adapter/change-log.js";
import type { BeginOptions, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import type { RowRules } from "../access/rules/row-rules.js";
import { RuleTester } from "../access/rules/tester.js";
import { catalogOnly } from "./catalog-only.js";
import { link } from "./link.js";
import { tryOnReplica } from "./optimistic-reads.js";
import type { StatementRequest, Table } from "./request.js";
import { earlierTester } from "./rule-testers.js";
import { beginQuery, rowsOfRules } from "./run-query.js";
import { changesData } from "./script.js";
import type { Session } from "./session.js";

/** Beyond this a store gives rows in batches, between which the limits of memory are checked. */
const MOST_ROWS_IN_ONE_PIECE = 110_000;

/** A request whose queries a program builds, and no parser. Its `text` is only what the list of processes shows. */
export interface AlgebraRequest extends Omit<StatementRequest, "language" | "params"> {
  /** It reads for an open subscription, which must neither be turned away nor see the graph as it was before. */
  readonly isEvent?: boolean;
}

/** A query, and the values of its parameters. */
export interface BoundQuery {
  readonly query: Query;
  readonly parameters: ReadonlyMap<string, Value>;
  /** The most rows that it can give, if that is known. */
  readonly mostRows?: number;
  /** The edges in its rows come with the `_id`s of their ends. */
  readonly loadsEnds?: boolean;
}

export type Rows = readonly (readonly Value[])[];

/** One snapshot, in which any number of queries run. Those that only read may overlap. */
export interface AlgebraTransaction {
  /** The elements in the rows are loaded as far as the query's `displays` say. */
  rows(query: BoundQuery): Promise<Rows>;
  /** The result of a query that a program wrote as text, as a statement would give it. */
  table(query: BoundQuery): Promise<Table>;
  /** Nothing that is done with it directly is checked against the principal's rights. */
  storage(): Promise<Transaction>;
  /** Tests rules on this snapshot or, with `undone`, on the graph as it was before those changes. */
  ruleTester(rules: RowRules, undone?: readonly ElementChange[]): Promise<RuleTester>;
}

export type AlgebraWork<T> = (transaction: AlgebraTransaction) => Promise<T>;

/** Runs `work` in one transaction, under one time limit. Work that writes is run again if it loses to another. */
export async function runAlgebra<T>(
  session: Session,
  access: "read" | "write" | "event",
  work: AlgebraWork<T>,
): Promise<T> {
  session.startStatement();
  session.mayHaveWritten = access === "write";
  if (access === "read" && session.services.adapter.replica) {
    const attempt = await tryOnReplica(optionsOf(session, access), session, (transaction) =>
      within(session, async () => transaction, work),
    );
    if (attempt) return attempt.result;
  }
  if (access !== "write") return readLazily(session, work);
  return transact(session.services.adapter, optionsOf(session, access), session.signal, (transaction) =>
    within(session, async () => transaction, work),
  );
}

/** Runs `work` by this catalog and with no transaction, unless it turns out to need one. */
export async function runByCatalog<T>(session: Session, catalog: Catalog, work: AlgebraWork<T>): Promise<T> {
  session.startStatement();
  try {
    return await within(session, async () => catalogOnly(catalog), work);
  } catch {
    // An error that does not come from the lack of a transaction will be raised again.
    session.signal.throwIfAborted();
    return runAlgebra(session, "event", work);
  }
}

/**
 * The rows of a query that calls an algorithm, no faster than they are taken. By its first rows an algorithm has all
 * that it needs of the store, so the transaction ends there, and a slow reader holds no connection.
 */
export async function* streamAlgorithm(session: Session, bound: BoundQuery): AsyncGenerator<Rows> {
  session.startStatement();
  session.isTyped = true;
  const transaction = await session.services.adapter.begin(optionsOf(session, "read"), session.signal);
  try {
    for await (const rows of batchesOf(bound, transaction, session)) {
      await transaction.rollback();
      yield rows;
    }
  } finally {
    await transaction.rollback();
  }
}

function optionsOf({ graph, services }: Session, access: BeginOptions["access"]): BeginOptions {
  return { access, graph, timeoutMs: services.limits.timeoutMs };
}

/** Begins the transaction when it is first needed, which for some work is never. */
async function readLazily<T>(session: Session, work: AlgebraWork<T>): Promise<T> {
  let begun: Promise<Transaction> | undefined;
  const storage = (): Promise<Transaction> => {
    begun ??= session.services.adapter.begin(optionsOf(session, "read"), session.signal);
    return begun;
  };
  try {
    const result = await within(session, storage, work);
    session.signal.throwIfAborted();
    return result;
  } finally {
    // A failure to begin has reached the work already.
    await begun?.then((transaction) => transaction.rollback()).catch(() => undefined);
  }
}

/** Work that has failed may leave queries behind. They end before their transaction does, and no new one starts. */
async function within<T>(session: Session, open: AlgebraTransaction["storage"], work: AlgebraWork<T>): Promise<T> {
  const started: Promise<unknown>[] = [];
  let ended = false;
  session.isTyped = true;
  const storage = async (): Promise<Transaction> => {
    if (ended) throw new HopgateError("CANCELLED", "The transaction has ended.");
    return open();
  };
  const start = <R>(run: (transaction: Transaction) => Promise<R>): Promise<R> => {
    const running = storage().then(run);
    started.push(running);
    return running;
  };
  const rows = (bound: BoundQuery): Promise<Rows> => start((transaction) => allRows(bound, transaction, session));
  const table = (bound: BoundQuery): Promise<Table> => start((transaction) => tableOf(bound, transaction, session));
  const ruleTester: AlgebraTransaction["ruleTester"] = async (rules, undone) =>
    undone
      ? earlierTester(rules, undone, await storage(), session)
      : new RuleTester(rules, (query, parameters) => {
          const running = storage().then((transaction) => rowsOfRules(query, parameters, transaction, session));
          started.push(running);
          return running;
        });
  try {
    return await work({ storage, rows, table, ruleTester });
  } finally {
    ended = true;
    await Promise.allSettled(started);
  }
}

async function allRows(bound: BoundQuery, transaction: Transaction, session: Session): Promise<Rows> {
  const rows: Rows[number][] = [];
  const footprint = new Footprint();
  for await (const batch of batchesOf(bound, transaction, session)) {
    for (const row of batch) {
      rows.push(row);
      footprint.addRow(row, 0);
    }
    session.budget.memory.hold(rows, footprint.bytes);
  }
  return rows;
}

async function tableOf({ query, parameters }: BoundQuery, transaction: Transaction, session: Session): Promise<Table> {
  const linked = link(query, transaction.catalog, session);
  if (session.readOnly && changesData(linked)) throw new HopgateError("READ_ONLY", "Only a mutation can write.");
  const { program, format, execution } = await beginQuery(linked, transaction, session, { parameters, depth: 0 });
  const [rows, sent] = [[] as Json[][], { rows: 0, bytes: 0 }];
  for await (const batch of program.run(execution)) {
    if (linked.result) rows.push(...(await format.encode(batch, program, execution, sent)));
    execution.checkRows(rows.length);
  }
  await execution.environment.writer?.finish();
  return format.table(rows, execution);
}

async function* batchesOf(bound: BoundQuery, transaction: Transaction, session: Session): AsyncGenerator<Rows> {
  const { query, parameters, mostRows = Infinity } = bound;
  const run = { parameters, depth: 0, readWhole: mostRows <= MOST_ROWS_IN_ONE_PIECE };
  const { program, format, execution } = await beginQuery(
    link(query, transaction.catalog, session),
    transaction,
    session,
    run,
  );
  for await (const batch of program.run(execution))
    yield await format.values(batch, program, execution, bound.loadsEnds);
  await execution.environment.writer?.finish();
}
