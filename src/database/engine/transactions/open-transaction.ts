import type { Catalog } from "../../../model/catalog/catalog.js";
import { type ErrorCode, HopgateError, hasCode } from "../../../model/errors/error.js";
import { describeLimit } from "../../../model/limits/declarations.js";
import type { BeginOptions, Transaction } from "../../../storage/adapter/contract.js";
import { WriterLock } from "../../../storage/adapter/writer-lock.js";
import { type Principal, usernameOf } from "../../access/principal.js";
import { rightsOf } from "../../access/resolve.js";
import type { Table } from "../request.js";
import { changesDefinitions, runSteps } from "../run-block.js";
import { type Block, changesData, type Unit } from "../script.js";
import type { Services } from "../services.js";
import type { Session } from "../session.js";
import { TimeLimit } from "../time-limit.js";

export interface Opening {
  readonly graph: string;
  readonly principal: Principal | undefined;
  /** The most that it may do without changing definitions. */
  readonly access: BeginOptions["access"];
  readonly readOnly: boolean;
}

/** A client acts on these, so they are also the codes of the requests that come too late. */
const LASTING_CODES: ReadonlySet<ErrorCode> = new Set([
  "CONFLICT",
  "TIMEOUT",
  "CANCELLED",
  "STORAGE_UNAVAILABLE",
  "COMMIT_UNKNOWN",
]);

const { signal: NEVER } = new AbortController();

/** One transaction that lasts for several requests. They take turns, and the first that fails rolls it back. */
export class OpenTransaction {
  readonly username: string;
  readonly #turns = new WriterLock();
  readonly #controller = new AbortController();
  readonly #idle: TimeLimit;
  readonly #life: TimeLimit;
  readonly #cleanups: (() => void)[];
  #principal: Principal | undefined;
  #storage: { readonly transaction: Transaction; readonly access: BeginOptions["access"] } | undefined;
  #ending: Promise<void> | undefined;
  /** What a request is told once it has ended. */
  #refusal: HopgateError | undefined;

  constructor(
    private readonly services: Services,
    readonly opening: Opening,
    catalog: Catalog,
    private readonly onEnd: () => void,
  ) {
    const { limits, processes, accessWatch } = services;
    const { graph, principal, access } = opening;
    [this.#principal, this.username] = [principal, usernameOf(principal)];
    const expiry = (what: string, limit: "transactionIdleMs" | "transactionTimeoutMs"): TimeLimit =>
      new TimeLimit(limits[limit], () =>
        this.stop(new HopgateError("TIMEOUT", `It ${what} ${describeLimit(limits, limit)}.`)),
      );
    this.#idle = expiry("had no request for", "transactionIdleMs");
    this.#life = expiry("was open for", "transactionTimeoutMs");

    const process = processes.register(
      { query: "START TRANSACTION", graph, username: this.username },
      this.#controller,
    );
    processes.noteTransaction(process.id, { readOnly: access === "read" });
    this.#cleanups = [process.end];
    // Its statements take their rights from its snapshot, which a later change does not reach.
    const rights = this.#rightsBy(catalog);
    const check = (now: Catalog): void => {
      if (this.#rightsBy(now) !== rights) throw new HopgateError("CONFLICT", "Its user's rights have changed.");
    };
    if (principal) this.#cleanups.push(accessWatch.add({ check, stop: (reason) => this.stop(reason) }));

    this.signal.addEventListener("abort", () => void this.#end(this.signal.reason));
    this.#idle.resume();
    this.#life.resume();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get refusal(): HopgateError | undefined {
    return this.#refusal;
  }

  /** Runs a request when those before it are done. */
  async take<T>(principal: Principal | undefined, work: () => Promise<T>): Promise<T> {
    await this.#turns.acquire(NEVER);
    try {
      if (this.#refusal) throw this.#refusal;
      this.#principal = principal;
      this.#idle.pause();
      const result = await work();
      if (!this.#refusal) this.#idle.restart();
      this.#turns.release();
      return result;
    } catch (error) {
      const failure = this.signal.aborted && !hasCode(error, "COMMIT_UNKNOWN") ? this.#refusal : error;
      const ended = this.#end(error);
      this.#turns.release();
      await ended;
      throw failure;
    }
  }

  /** Within {@link take}. The store is not asked until there is something to run. */
  async run(units: readonly Unit[], session: Session): Promise<Table[]> {
    const { graph, readOnly } = this.opening;
    const steps = units.map((unit) => stepOf(unit, readOnly));
    const defines = changesDefinitions(steps);
    if (!this.#storage) {
      const access = defines ? "exclusive" : this.opening.access;
      const options = { access, graph, timeoutMs: this.services.limits.timeoutMs };
      const giveUp = (): void => this.stop(session.signal.reason);
      session.startStatement();
      session.signal.throwIfAborted();
      session.signal.addEventListener("abort", giveUp);
      const beginning = this.services.adapter.begin(options, this.signal);
      this.#storage = {
        transaction: await beginning.finally(() => session.signal.removeEventListener("abort", giveUp)),
        access,
      };
    }
    const { transaction, access } = this.#storage;
    if (defines && access !== "exclusive") {
      const message =
        "A transaction that changes definitions must do so in its first request, which then locks the graph.";
      throw new HopgateError("INVALID_STATEMENT", message);
    }
    session.mayHaveWritten = access !== "read";
    return runSteps(steps, readOnly, transaction, session);
  }

  async commit(principal: Principal | undefined): Promise<void> {
    const access = await this.take(principal, async () => {
      // From here on nothing may stop it, since that would leave the outcome in doubt.
      this.#release();
      await this.#storage?.transaction.commit();
      this.#refusal = new HopgateError("INVALID_STATEMENT", "The transaction has been committed.");
      return this.#storage?.access;
    });
    await this.#end(undefined);
    if (access === "exclusive") await this.services.accessWatch.review();
  }

  /** Stops a running request too. Gives whether the transaction was still open. */
  async rollback(): Promise<boolean> {
    const wasOpen = !this.#refusal && this.#cleanups.length > 0;
    if (wasOpen) this.stop(new HopgateError("CANCELLED", "That was asked for."));
    await this.#ending;
    return wasOpen;
  }

  stop(reason: unknown): void {
    this.#controller.abort(reason);
  }

  #end(cause: unknown): Promise<void> {
    this.#refusal ??= refusalAfter(cause);
    this.#release();
    this.#ending ??= this.#turns.acquire(NEVER).then(async () => {
      await this.#storage?.transaction.rollback();
      // What has ended is remembered for a while, and must not keep its snapshot.
      this.#storage = undefined;
      this.#turns.release();
      this.onEnd();
    });
    return this.#ending;
  }

  #release(): void {
    this.#idle.pause();
    this.#life.pause();
    for (const cleanup of this.#cleanups.splice(0)) cleanup();
  }

  #rightsBy(catalog: Catalog): string {
    const rights = rightsOf(catalog, this.#principal);
    return rights.isRoot ? "" : JSON.stringify([rights.permits, rights.sightOf(this.opening.graph)]);
  }
}

function stepOf(unit: Unit, readOnly: boolean): Block["steps"][number] {
  if (unit.kind === "block") throw new HopgateError("INVALID_STATEMENT", "A transaction is already open.", unit.at);
  if (readOnly && changesData(unit))
    throw new HopgateError("READ_ONLY", "A read-only transaction cannot write.", unit.at);
  return unit;
}

function refusalAfter(cause: unknown): HopgateError {
  if (!(cause instanceof HopgateError))
    return new HopgateError("INVALID_STATEMENT", "The transaction was rolled back.");
  if (cause.code === "COMMIT_UNKNOWN") return cause;
  const code = LASTING_CODES.has(cause.code) ? cause.code : "INVALID_STATEMENT";
  return new HopgateError(code, `The transaction was rolled back. ${cause.message}`);
}
