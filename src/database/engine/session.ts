import { CLAIMS, SESSION_USER } from "../../model/algebra/build.js";
import type { Catalog } from "../../model/catalog/catalog.js";
import { DEFAULT_GRAPH } from "../../model/definitions/graphs.js";
import { type ErrorCode, HopgateError } from "../../model/errors/error.js";
import { Budget } from "../../model/limits/budget.js";
import { LIMITS } from "../../model/limits/declarations.js";
import { fromJson } from "../../model/values/from-json.js";
import type { Language } from "../../model/values/language.js";
import type { Value } from "../../model/values/value.js";
import type { ElementChange } from "../../storage/adapter/change-log.js";
import { NO_WRITES, type WriteCounts, withChanges } from "../../storage/writes/counts.js";
import { claimsOf, usernameOf } from "../access/principal.js";
import { rightsOf } from "../access/resolve.js";
import type { Rights } from "../access/rights.js";
import { withoutSecrets } from "../access/secrets.js";
import type { Job } from "../jobs/job.js";
import type { ExecuteRequest } from "./request.js";
import { ScriptProgress } from "./script-progress.js";
import type { Services } from "./services.js";
import { TimeLimit } from "./time-limit.js";

/** What `TRY` turns into a warning: the refusal of a statement, and not a failure of the request or the store. */
const REFUSALS: ReadonlySet<ErrorCode> = new Set([
  "UNKNOWN_NAME",
  "INVALID_STATEMENT",
  "TYPE_ERROR",
  "INVALID_VALUE",
  "ARITHMETIC_ERROR",
  "ALREADY_EXISTS",
  "CONSTRAINT_VIOLATION",
  "IN_USE",
  "JOB_FAILED",
]);

/** The state of one request, from its first statement to its last. */
export class Session {
  /** The current graph, which a statement may change for those after it. */
  graph: string;
  /** The last job that a statement started. */
  job: Job | undefined;
  /** What the request has written, if it has run a query that writes. Whoever rolls back puts back an earlier value. */
  counts: WriteCounts | undefined;
  /** The running transaction can write, so what it sees may never be committed. */
  mayHaveWritten = false;
  /** The request came by a way that may not write. */
  readOnly = false;
  /** Its queries come from the typed schema, and not from a text. */
  isTyped = false;
  /** Throws if the query that began last would no longer be admitted as it was. */
  readmit: ((catalog: Catalog) => void) | undefined;
  /** The request's text as it may be listed or stored. */
  readonly publicText: string;
  readonly username: string;
  readonly progress: ScriptProgress;
  readonly warnings = new Set<string>();
  readonly parameters: Map<string, Value>;
  readonly signal: AbortSignal;
  /** Of the statement that is running. */
  readonly timeLimit: TimeLimit;
  readonly budget: Budget;
  readonly processId: string;
  readonly #controller = new AbortController();
  readonly #endProcess: () => void;
  readonly #cancel = (): void => this.#controller.abort(this.request.signal?.reason);

  constructor(
    readonly services: Services,
    readonly request: ExecuteRequest,
    readonly language: Language,
  ) {
    request.signal?.throwIfAborted();
    this.graph = request.graph ?? DEFAULT_GRAPH;
    this.progress = request.progress ?? new ScriptProgress();
    this.parameters = new Map(Object.entries(request.params ?? {}).map(([name, json]) => [name, fromJson(json)]));
    this.signal = this.#controller.signal;
    this.timeLimit = this.limit("statement", services.limits.timeoutMs, LIMITS.timeoutMs.flag);
    this.budget = new Budget(services.limits, services.memory);
    this.publicText = withoutSecrets(request.text);
    this.username = usernameOf(request.principal);
    this.parameters.set(SESSION_USER, this.username);
    this.parameters.set(CLAIMS, fromJson(claimsOf(request.principal)));
    const process = {
      query: this.publicText,
      graph: this.graph,
      username: this.username,
      requestId: request.requestId,
    };
    const { id, end } = services.processes.register(process, this.#controller);
    [this.processId, this.#endProcess] = [id, end];
    request.signal?.addEventListener("abort", this.#cancel);
  }

  /** Each statement has the whole of the time and the memory. */
  startStatement(): void {
    this.timeLimit.restart();
    this.budget.memory.release();
  }

  readonly count = (changes: readonly ElementChange[]): void => {
    this.counts = withChanges(this.counts ?? NO_WRITES, changes);
  };

  rightsBy(catalog: Catalog): Rights {
    const rights = rightsOf(catalog, this.request.principal);
    if (!this.isTyped) rights.requireAllApis();
    return rights;
  }

  /** A time limit that ends the request when it runs out. */
  limit(what: string, milliseconds: number, flag?: string): TimeLimit {
    return new TimeLimit(milliseconds, () => {
      const message = `The ${what} ran past its time limit of ${milliseconds / 1000} s${flag ? ` (${flag})` : ""}.`;
      this.#controller.abort(new HopgateError("TIMEOUT", message));
    });
  }

  /** Under `TRY`, makes a refusal a warning. Throws any other error on. */
  tolerate(error: unknown, statement: { readonly tolerant?: boolean }): void {
    if (!statement.tolerant || !(error instanceof HopgateError) || !REFUSALS.has(error.code)) throw error;
    this.warnings.add(error.message);
  }

  /** Work that was aborted fails in many ways, and the reason for aborting is the one that matters. */
  causeOf(error: unknown): unknown {
    const isCommitInDoubt = error instanceof HopgateError && error.code === "COMMIT_UNKNOWN";
    return this.signal.aborted && !isCommitInDoubt ? this.signal.reason : error;
  }

  stop(reason: unknown): void {
    this.#controller.abort(reason);
  }

  end(): void {
    this.timeLimit.pause();
    this.budget.memory.release();
    this.#endProcess();
    this.request.signal?.removeEventListener("abort", this.#cancel);
  }
}
