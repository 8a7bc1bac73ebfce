import type { Algorithm } from "../../algorithms/framework/declaration.js";
import type { Catalog, GraphDefinition } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import { Admission } from "../../model/limits/admission.js";
import { type Limits, limitsOf } from "../../model/limits/declarations.js";
import { LONG_TEXT_LENGTH, ParserThread } from "../../query/language/thread/parser-thread.js";
import type { GraphReader, StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { withChangeLog } from "../../storage/adapter/memory-change-log.js";
import { transact } from "../../storage/adapter/transact.js";
import { type SnapshotOptions, Snapshots } from "../../storage/snapshot/snapshots.js";
import type { Principal } from "../access/principal.js";
import { unauthenticated } from "../access/resolve.js";
import { visibleReader } from "../access/rules/visible-reader.js";
import { withoutQuotedSecret } from "../access/secrets.js";
import { AccessWatch } from "../access/watch.js";
import { Analytics, type AnalyticsOptions } from "../analytics/analytics.js";
import { ensureDefaultGraph } from "../commands/default-graph.js";
import { summaryOf } from "../jobs/job.js";
import { Jobs } from "../jobs/jobs.js";
import { Processes } from "../jobs/processes.js";
import { Monitor, type MonitorOptions } from "../monitoring/monitor.js";
import type { StoredProjection } from "../projections/stored-projection.js";
import { type MigrationReport, type MigrationRequest, Migrator } from "./migrations/migrator.js";
import { inPlanMode } from "./plan-mode.js";
import { QueryCache, type Script } from "./query-cache.js";
import type {
  Batch,
  ExecuteRequest,
  Result,
  StatementRequest,
  StreamRequest,
  Table,
  TransactionScope,
} from "./request.js";
import { callersTester } from "./rule-testers.js";
import {
  type AlgebraRequest,
  type AlgebraWork,
  type BoundQuery,
  type Rows,
  runAlgebra,
  runByCatalog,
  streamAlgorithm,
} from "./run-algebra.js";
import { runScript, streamScript } from "./run-script.js";
import { Scheduler } from "./scheduler.js";
import { changesData, onlyManagesProcesses, unitsOf } from "./script.js";
import type { Services } from "./services.js";
import type { Session } from "./session.js";
import { Sessions } from "./sessions.js";
import { OpenTransactions, type TransactionRequest } from "./transactions/open-transactions.js";

const DEFAULT_BATCH_SIZE = 1000;
const DEFAULT_RETENTION_MS = 24 * 60 * 60 * 1000;
const PRUNE_INTERVAL_MS = 5 * 60 * 1000;
const HEALTH_TIMEOUT_MS = 2000;

export interface DatabaseOptions extends Partial<Limits>, MonitorOptions, AnalyticsOptions, SnapshotOptions {
  /** How long the change log keeps a change. */
  readonly changeRetentionMs?: number;
  /** With `always`, every statement that only reads waits for the snapshot and runs on it, whatever that costs. */
  readonly snapshot?: "auto" | "always";
}

/** Runs statements on a store. It keeps nothing that the store does not have, so many may share one. */
export class Database {
  /** For the engine, and for tests and measurements of it. The rest of Hopgate takes the parts below. */
  readonly services: Services;
  readonly #sessions: Sessions;
  readonly #transactions: OpenTransactions;
  readonly #closing = new AbortController();
  readonly #parser: ParserThread;
  readonly #scheduler: Scheduler;
  readonly #pruning: NodeJS.Timeout;

  private constructor(store: StorageAdapter, options: DatabaseOptions) {
    const adapter = withChangeLog(store);
    const { changeRetentionMs = DEFAULT_RETENTION_MS } = options;
    const limits = limitsOf(options);
    const [admission, memory] = [new Admission(limits), { bytes: 0 }];
    const monitor = new Monitor(options, {
      requests_running: () => admission.running.total,
      requests_queued: () => admission.queued.total,
      subscriptions_open: () => admission.subscriptions.total,
      statement_memory_bytes: () => memory.bytes,
      adjacency_cache_bytes: () => this.services.cache.bytes,
    });
    const cache = new Snapshots(adapter, options, (error) =>
      this.monitor.logger.warn({ reason: error instanceof Error ? error.message : undefined }, "snapshot not loaded"),
    );
    this.services = {
      adapter,
      jobs: new Jobs(adapter),
      processes: new Processes(adapter),
      analytics: new Analytics(adapter, cache, options),
      accessWatch: new AccessWatch(adapter),
      cache,
      forcesSnapshot: options.snapshot === "always",
      queries: new QueryCache(limits),
      limits,
      admission,
      memory,
      monitor,
    };
    this.#parser = new ParserThread(limits, this.#closing.signal);
    this.#sessions = new Sessions(this.services);
    this.#transactions = new OpenTransactions(this.services, this.#closing.signal);
    this.#scheduler = new Scheduler(adapter, (request) => this.execute(request));
    // A failure leaves the changes for the next time.
    const prune = (): void => void adapter.changeLog.prune(changeRetentionMs, this.#closing.signal).catch(() => {});
    this.#pruning = setInterval(prune, PRUNE_INTERVAL_MS).unref();
  }

  /** The database owns the adapter from now on, and closes it, even if it fails to open. */
  static async open(adapter: StorageAdapter, options: DatabaseOptions = {}): Promise<Database> {
    const database = new Database(adapter, options);
    try {
      await database.services.analytics.ready;
      await ensureDefaultGraph(database.services.adapter, database.#closing.signal);
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** @internal */
  get adapter(): Services["adapter"] {
    return this.services.adapter;
  }

  /** @internal */
  get jobs(): Jobs {
    return this.services.jobs;
  }

  /** @internal */
  get limits(): Limits {
    return this.services.limits;
  }

  /** @internal */
  get monitor(): Pick<Monitor, "logger" | "metrics" | "fault"> {
    return this.services.monitor;
  }

  /** @internal */
  get processes(): Pick<Processes, "register" | "cancel"> {
    return this.services.processes;
  }

  /** @internal */
  get accessWatch(): Pick<AccessWatch, "add" | "review"> {
    return this.services.accessWatch;
  }

  /** @internal */
  algorithms(): readonly Algorithm[] {
    return this.services.analytics.library.all();
  }

  /** @internal Whether this gateway has the projection in its memory. */
  holds(projection: StoredProjection): boolean {
    return this.services.analytics.projections.held(projection) !== undefined;
  }

  /** @internal Counts a subscription against its user's limit, until the function that it returns is called. */
  countSubscription(username: string): () => void {
    return this.services.admission.subscribe(username);
  }

  /** Runs statements that only read. */
  async query(request: StatementRequest): Promise<Result> {
    const script = this.#script(request) ?? (await this.#longScript(request));
    if (!request.mode) return this.#run(refuseWrites(script), request, true);
    const { units, warnings } = inPlanMode(script.units, request.mode);
    const result = await this.#run(refuseWrites({ ...script, units }), request, true);
    return { ...result, warnings: [...warnings, ...result.warnings] };
  }

  /** Runs any statements, and returns the result of the last. */
  async execute(request: ExecuteRequest): Promise<Result> {
    if (request.transaction !== undefined) return this.#executeWithin(request.transaction, request);
    return this.#run(this.#script(request) ?? (await this.#longScript(request)), request);
  }

  /** Runs `work` in a transaction and commits it. After a conflict it runs `work` again, in a new one. */
  async transaction<T>(request: TransactionRequest, work: (transaction: TransactionScope) => Promise<T>): Promise<T> {
    if (typeof work !== "function") {
      throw new HopgateError("INVALID_VALUE", "A transaction looks like transaction({ graph }, async (tx) => …).");
    }
    const { principal } = request;
    return this.#transactions.run(request, (transaction) =>
      work({ execute: (statements) => this.execute({ ...statements, principal, transaction }) }),
    );
  }

  /** @internal Those that a client keeps open over several requests. */
  get transactions(): Pick<OpenTransactions, "begin" | "find"> {
    return this.#transactions;
  }

  /** @internal Runs the files that the store has not had, in order of name. */
  migrate(request: MigrationRequest): Promise<MigrationReport> {
    const signal = AbortSignal.any([this.#closing.signal, ...(request.signal ? [request.signal] : [])]);
    const parse = async (each: StatementRequest): Promise<Script> => this.#script(each) ?? this.#longScript(each);
    return new Migrator(this.services, this.#sessions, parse, { ...request, signal }).migrate();
  }

  /** Runs statements that only read, and gives the rows of the last in batches, no faster than they are taken. */
  async *stream(request: StreamRequest): AsyncGenerator<Batch> {
    const { batchSize = DEFAULT_BATCH_SIZE } = request;
    if (!Number.isInteger(batchSize) || batchSize < 1) {
      throw new HopgateError("INVALID_VALUE", `batchSize must be a whole number of at least 1, not ${batchSize}.`);
    }
    const { language, units } = refuseWrites(this.#script(request) ?? (await this.#longScript(request)));
    yield* this.#sessions.stream({ request, language, readOnly: true }, (session) =>
      streamScript(units, session, batchSize),
    );
  }

  /** @internal Runs queries that a front end has built as algebra, all in one transaction. */
  transact<T>(request: AlgebraRequest, access: "read" | "write", work: AlgebraWork<T>): Promise<T> {
    const arrival = { request, language: "GQL", readOnly: access === "read", skipsQueue: request.isEvent } as const;
    return this.#sessions.run(arrival, (session) => runAlgebra(session, request.isEvent ? "event" : access, work));
  }

  /** @internal Like `transact`, for the queries of an event that most likely read nothing but their parameters. */
  evaluate<T>(request: AlgebraRequest, catalog: Catalog, work: AlgebraWork<T>): Promise<T> {
    const arrival = { request, language: "GQL", readOnly: true, skipsQueue: true } as const;
    return this.#sessions.run(arrival, (session) => runByCatalog(session, catalog, work));
  }

  /** @internal Gives the rows of a query that calls an algorithm, no faster than they are taken. */
  streamAlgorithm(request: AlgebraRequest, query: BoundQuery): AsyncGenerator<Rows> {
    const arrival = { request, language: "GQL", readOnly: true } as const;
    return this.#sessions.stream(arrival, (session) => streamAlgorithm(session, query));
  }

  /** @internal A graph without what the principal's row rules hide. */
  visibleGraph(transaction: Transaction, graph: GraphDefinition, principal: Principal | undefined): GraphReader {
    const tester = callersTester(transaction, graph, this.services, { principal, signal: this.#closing.signal });
    return tester ? visibleReader(transaction.graph(graph), tester) : transaction.graph(graph);
  }

  /** Whether the store answers. */
  async healthy(): Promise<boolean> {
    const { adapter, monitor } = this.services;
    const options = { access: "read", lane: "health" } as const;
    try {
      await transact(adapter, options, AbortSignal.timeout(HEALTH_TIMEOUT_MS), async () => undefined);
      monitor.storageSeen(true);
      return true;
    } catch (error) {
      monitor.storageSeen(false, error);
      return false;
    }
  }

  /** Cancels what is running, and closes the store. */
  async close(): Promise<void> {
    if (this.#closing.signal.aborted) return;
    const reason = new HopgateError("STORAGE_UNAVAILABLE", "The database is closed.");
    this.#closing.abort(reason);
    clearInterval(this.#pruning);
    this.services.accessWatch.close();
    this.#sessions.close(reason);
    await this.#transactions.close(reason);
    const { jobs, processes, analytics, cache, adapter } = this.services;
    await Promise.all([this.#scheduler.close(), jobs.close(), processes.close(), cache.close()]);
    await analytics.close();
    await adapter.close();
  }

  /** A caller who is known to be refused does not get to make the gateway parse. Undefined for a long text. */
  #script({ text, language, principal }: StatementRequest): Script | undefined {
    if (typeof text !== "string") throw new HopgateError("INVALID_VALUE", 'A request looks like { text: "RETURN 1" }.');
    if (language !== undefined && language !== "GQL" && language !== "UQL") {
      throw new HopgateError("INVALID_VALUE", 'The language must be "GQL" or "UQL".');
    }
    try {
      if (principal?.kind === "refused") throw unauthenticated(principal);
      return text.length < LONG_TEXT_LENGTH ? this.services.queries.script(text, language) : undefined;
    } catch (error) {
      this.services.monitor.requestRefused(error);
      throw error;
    }
  }

  async #longScript({ text, language, signal }: StatementRequest): Promise<Script> {
    try {
      const parsed = await this.#parser.parse(text, language, signal);
      return { language: parsed.language, units: unitsOf(parsed.statements) };
    } catch (error) {
      this.services.monitor.requestRefused(error);
      throw withoutQuotedSecret(error, text);
    }
  }

  #run({ language, units }: Script, request: ExecuteRequest, readOnly = false): Promise<Result> {
    const arrival = { request, language, readOnly, skipsQueue: onlyManagesProcesses(units) };
    return this.#sessions.run(arrival, async (session) => resultOf(await runScript(units, session), session));
  }

  /** It skips the queue, which may be full of writers that wait for this very transaction. */
  #executeWithin(id: string, given: ExecuteRequest): Promise<Result> {
    const open = this.#transactions.find(id, given.principal);
    return open.take(given.principal, async () => {
      const { graph } = open.opening;
      if ((given.graph ?? graph) !== graph) {
        throw new HopgateError(
          "INVALID_VALUE",
          `The transaction is on the graph "${graph}", and not "${given.graph}".`,
        );
      }
      const request = {
        ...given,
        graph,
        signal: given.signal ? AbortSignal.any([given.signal, open.signal]) : open.signal,
      };
      const { language, units } = this.#script(request) ?? (await this.#longScript(request));
      const arrival = { request, language, readOnly: false, skipsQueue: true };
      return this.#sessions.run(arrival, async (session) => {
        session.progress.graph = graph;
        return resultOf(await open.run(units, session), session);
      });
    });
  }
}

function resultOf(tables: readonly Table[], { job, warnings, counts }: Session): Result {
  return { tables, job: job && summaryOf(job), warnings: [...warnings], ...(counts && { counts }) };
}

function refuseWrites(script: Script): Script {
  const writing = script.units.find(changesData);
  if (!writing) return script;
  throw new HopgateError("READ_ONLY", "This statement writes, so it must be sent through execute.", writing.at);
}
