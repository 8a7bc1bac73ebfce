import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import { graphNamed } from "../../../model/catalog/lookup.js";
import { DEFAULT_GRAPH } from "../../../model/definitions/graphs.js";
import { HopgateError, hasCode } from "../../../model/errors/error.js";
import { describeLimit } from "../../../model/limits/declarations.js";
import { MAX_ATTEMPTS, OPTIMISTIC_ATTEMPTS } from "../../../storage/adapter/transact.js";
import { readCatalog } from "../../access/accounts.js";
import { type Principal, usernameOf } from "../../access/principal.js";
import { rightsOf, unauthenticated } from "../../access/resolve.js";
import type { StatementRequest } from "../request.js";
import type { Services } from "../services.js";
import { OpenTransaction } from "./open-transaction.js";

export interface TransactionRequest extends Pick<StatementRequest, "graph" | "principal" | "signal"> {
  /** It sees one snapshot, and neither waits for a writer nor holds one up. */
  readonly readOnly?: boolean;
}

const WRITE_PRIVILEGES = ["INSERT", "UPSERT", "UPDATE", "DELETE"] as const;
/** A request that comes too late is told why, for this many of the last transactions. */
const MAX_ENDED = 1000;

/** The transactions that last for several requests. Each holds a connection, so there are few. */
export class OpenTransactions {
  readonly #open = new Map<string, OpenTransaction>();
  readonly #ended = new LRUCache<string, OpenTransaction>({ max: MAX_ENDED });
  readonly #events = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly services: Services,
    private readonly closing: AbortSignal,
  ) {}

  /** Gives the id of a new transaction, or refuses at once if there is no room for one. */
  async begin(request: TransactionRequest): Promise<string> {
    return (await this.#begin(request, "write", false)).id;
  }

  /** To another user it does not exist. */
  find(id: string, principal: Principal | undefined): OpenTransaction {
    if (principal?.kind === "refused") throw unauthenticated(principal);
    const transaction = this.#open.get(id) ?? this.#ended.get(id);
    if (transaction?.username === usernameOf(principal) && isSameKind(transaction.opening.principal, principal))
      return transaction;
    const message = "You have no such transaction here. One lives only in the gateway process that began it.";
    throw new HopgateError("UNKNOWN_NAME", message);
  }

  /** Runs `work` in a transaction, and again in a new one after a conflict. One that keeps losing takes its graph exclusively. */
  async run<T>(request: TransactionRequest, work: (id: string) => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const { id, transaction } = await this.#begin(
        request,
        attempt > OPTIMISTIC_ATTEMPTS ? "exclusive" : "write",
        true,
      );
      const cancel = (): void => transaction.stop(request.signal?.reason);
      request.signal?.addEventListener("abort", cancel);
      try {
        request.signal?.throwIfAborted();
        const result = await work(id);
        await transaction.commit(request.principal);
        return result;
      } catch (error) {
        await transaction.rollback();
        if (!hasCode(error, "COMMIT_UNKNOWN")) request.signal?.throwIfAborted();
        // The work may have caught the conflict, and thrown something else.
        if (!hasCode(transaction.refusal, "CONFLICT") || attempt === MAX_ATTEMPTS) throw error;
      } finally {
        request.signal?.removeEventListener("abort", cancel);
      }
      await sleep(Math.random() * attempt * 2);
    }
  }

  async close(reason: HopgateError): Promise<void> {
    const open = [...this.#open.values()];
    for (const transaction of open) transaction.stop(reason);
    await Promise.all(open.map((transaction) => transaction.rollback()));
  }

  async #begin(
    { graph = DEFAULT_GRAPH, principal, readOnly = false, signal = new AbortController().signal }: TransactionRequest,
    writing: "write" | "exclusive",
    waits: boolean,
  ): Promise<{ readonly id: string; readonly transaction: OpenTransaction }> {
    this.closing.throwIfAborted();
    const catalog = await readCatalog(this.services.adapter, signal);
    const rights = rightsOf(catalog, principal);
    rights.requireAllApis();
    if (!rights.hasAnyOn(graph)) rights.requireOn(graph, "READ");
    graphNamed(catalog, graph);
    for (let full = this.#lackOfRoom(rights.username); full; full = this.#lackOfRoom(rights.username)) {
      if (!waits || this.#open.size === 0) throw full;
      await once(this.#events, "ended", { signal }).catch(() => signal.throwIfAborted());
    }
    // Closing ends the open transactions, and so wakes whoever waits.
    for (const each of [signal, this.closing]) each.throwIfAborted();
    // Someone who cannot write gets no lock that would hold up those who can.
    const mayWrite = rights.has("CALL_PROCEDURE") || WRITE_PRIVILEGES.some((each) => rights.hasOn(graph, each));
    const opening = { graph, principal, readOnly, access: mayWrite && !readOnly ? writing : "read" } as const;
    const id = randomUUID();
    const transaction: OpenTransaction = new OpenTransaction(this.services, opening, catalog, () => {
      this.#open.delete(id);
      this.#ended.set(id, transaction);
      this.#events.emit("ended");
    });
    this.#open.set(id, transaction);
    return { id, transaction };
  }

  #lackOfRoom(username: string): HopgateError | undefined {
    const { limits } = this.services;
    const isFull = this.#open.size >= limits.maxTransactions;
    const own = [...this.#open.values()].filter((each) => each.username === username);
    if (!isFull && own.length < limits.maxTransactionsPerUser) return undefined;
    const limit = describeLimit(limits, isFull ? "maxTransactions" : "maxTransactionsPerUser");
    return new HopgateError(
      "BUSY",
      `${isFull ? "The" : "Your"} open transactions are at the limit of ${limit}. End one, or try again.`,
    );
  }
}

/** An identity provider may use a name that an account has too. */
function isSameKind(first: Principal | undefined, second: Principal | undefined): boolean {
  return (first?.kind === "external") === (second?.kind === "external");
}
