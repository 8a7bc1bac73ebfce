import { randomInt } from "node:crypto";
import { HopgateError } from "../../model/errors/error.js";
import type { StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { Collection, isKeyNumber, numericKey } from "./documents.js";
import { DEFAULT_HEARTBEAT_MS, Heartbeat, isRecent } from "./heartbeat.js";

export interface ProcessDescription {
  readonly query: string;
  readonly graph: string;
  readonly username?: string;
  /** Its sender's name for it. */
  readonly requestId?: string;
}

/** Why a process was aborted, when someone asked for that. */
export class KillError extends HopgateError {
  constructor(id: string) {
    super("CANCELLED", `Process ${id} was killed.`);
  }
}

export interface Process extends ProcessDescription {
  readonly id: string;
  /** Milliseconds since the epoch. */
  readonly startedAt: number;
  /** The explicit transaction that it has open. */
  readonly transaction?: { readonly startedAt: number; readonly readOnly: boolean };
}

const MAX_SHARED_QUERY_LENGTH = 4000;
const MAX_REQUEST_ID_LENGTH = 100;

const SHARED = new Collection<Process & { readonly seenAt: number }>("processes");
const KILL_REQUESTS = new Collection<true>("process-kills");

/**
 * The requests that are running. One that outlasts a heartbeat is put in storage, where every gateway can see and kill
 * it. A quicker one costs no storage call.
 */
export class Processes {
  private readonly running = new Map<string, { process: Process; readonly controller: AbortController }>();
  /** The ids of this gateway's processes that may be in storage. */
  private readonly shared = new Set<string>();
  /** Each gateway counts from a random place of its own. */
  private nextId = randomInt(1, 2 ** 22) * 2 ** 24;
  private readonly closing = new AbortController();
  private readonly heartbeat: Heartbeat;

  constructor(
    private readonly adapter: StorageAdapter,
    private readonly heartbeatMs = DEFAULT_HEARTBEAT_MS,
  ) {
    this.heartbeat = new Heartbeat(heartbeatMs, () => this.share(this.closing.signal));
  }

  /** Lists a request until `end` is called. Killing it aborts `controller` with a `CANCELLED` error. */
  register(
    { query, graph, username, requestId }: ProcessDescription,
    controller: AbortController,
  ): { readonly id: string; end(): void } {
    if (requestId !== undefined && requestId.length > MAX_REQUEST_ID_LENGTH) {
      throw new HopgateError("INVALID_VALUE", `A requestId has at most ${MAX_REQUEST_ID_LENGTH} characters.`);
    }
    const id = String(this.nextId++);
    this.running.set(id, { process: { id, query, graph, username, requestId, startedAt: Date.now() }, controller });
    return { id, end: () => this.running.delete(id) };
  }

  /** Notes that a request has opened an explicit transaction, or with undefined that it has ended it. */
  noteTransaction(id: string, opened: { readonly readOnly: boolean } | undefined): void {
    const entry = this.running.get(id);
    if (entry) entry.process = { ...entry.process, transaction: opened && { ...opened, startedAt: Date.now() } };
  }

  /** Oldest first. */
  async list(signal: AbortSignal): Promise<Process[]> {
    const stored = await transact(this.adapter, { access: "read" }, signal, (transaction) =>
      SHARED.all(transaction, signal),
    );
    const elsewhere = stored.filter(({ id, seenAt }) => !this.shared.has(id) && isRecent(seenAt, this.heartbeatMs));
    const here = Array.from(this.running.values(), ({ process }) => process);
    return [...elsewhere, ...here].sort((left, right) => left.startedAt - right.startedAt);
  }

  /** Returns whether the process was running. One on another gateway hears of it at the next heartbeat. */
  async kill(id: string, signal: AbortSignal): Promise<boolean> {
    if (this.abort(id)) return true;
    if (!isKeyNumber(id) || this.shared.has(id)) return false;
    return transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      const process = await SHARED.get(transaction, numericKey(id), signal);
      if (!process || !isRecent(process.seenAt, this.heartbeatMs)) return false;
      await KILL_REQUESTS.set(transaction, numericKey(id), true, signal);
      return true;
    });
  }

  /** Kills a user's own requests of that name, and returns whether any was running. */
  async cancel(username: string, requestId: string, signal: AbortSignal): Promise<boolean> {
    const named = (await this.list(signal)).filter(
      (each) => each.username === username && each.requestId === requestId,
    );
    return (await Promise.all(named.map(({ id }) => this.kill(id, signal)))).includes(true);
  }

  /** What it leaves in storage soon grows stale, and the other gateways remove it. */
  close(): Promise<void> {
    this.closing.abort();
    return this.heartbeat.stop();
  }

  private abort(id: string): boolean {
    const entry = this.running.get(id);
    entry?.controller.abort(new KillError(id));
    return entry !== undefined;
  }

  private async share(signal: AbortSignal): Promise<void> {
    const slow = Array.from(this.running.values(), ({ process }) => process).filter(
      ({ startedAt }) => Date.now() - startedAt >= this.heartbeatMs,
    );
    const ended = [...this.shared].filter((id) => !this.running.has(id));
    if (slow.length === 0 && ended.length === 0) return;

    for (const { id } of slow) this.shared.add(id);
    await transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      // After a stall this gateway's own records look stale, and forgetting them would lose the kills that wait.
      const stale = (await SHARED.all(transaction, signal)).filter(
        ({ id, seenAt }) => !this.running.has(id) && !isRecent(seenAt, this.heartbeatMs),
      );
      for (const id of [...ended, ...stale.map((process) => process.id)]) await forget(transaction, id, signal);
      for (const process of slow) {
        const key = numericKey(process.id);
        if (await KILL_REQUESTS.get(transaction, key, signal)) this.abort(process.id);
        const query = process.query.slice(0, MAX_SHARED_QUERY_LENGTH);
        await SHARED.set(transaction, key, { ...process, query, seenAt: Date.now() }, signal);
      }
    });
    for (const id of ended) this.shared.delete(id);
  }
}

async function forget(transaction: Transaction, id: string, signal: AbortSignal): Promise<void> {
  await SHARED.delete(transaction, numericKey(id), signal);
  await KILL_REQUESTS.delete(transaction, numericKey(id), signal);
}
