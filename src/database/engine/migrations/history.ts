/** What a store remembers of its migrations, and the lease that lets one deployment at a time add to that. */
import { createHash, randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { HopgateError } from "../../../model/errors/error.js";
import type { StorageAdapter, Transaction } from "../../../storage/adapter/contract.js";
import { transact } from "../../../storage/adapter/transact.js";
import { Collection } from "../../jobs/documents.js";

/** It is stored as JSON, so these names never change. */
export interface MigrationRecord {
  readonly name: string;
  /** Of the whole file or, while it is unfinished, of the text before its next statement. */
  readonly digest: string;
  readonly username: string;
  /** Milliseconds since the epoch. */
  readonly at: number;
  readonly unfinished?: {
    /** How many statements have been applied. */
    readonly applied: number;
    /** The current graph after them. */
    readonly graph: string;
    /** The next one was started, and nobody has recorded how it ended. */
    readonly isInDoubt: boolean;
  };
}

const RECORDS = new Collection<MigrationRecord>("migrations");
const LEASES = new Collection<{ readonly holder: string; readonly until: number }>("migration-lease");
const LEASE = "lease";
const LEASE_MS = 15_000;
const RENEWAL_MS = 3000;
const POLL_MS = 100;

/** A checkout may change the line ends, which is no change to a migration. */
export function digestOf(text: string): string {
  return createHash("sha256").update(text.replaceAll("\r\n", "\n")).digest("hex");
}

export async function readHistory(adapter: StorageAdapter, signal: AbortSignal): Promise<Map<string, MigrationRecord>> {
  const records = await transact(adapter, { access: "read" }, signal, (transaction) =>
    RECORDS.all(transaction, signal),
  );
  return new Map(records.map((record) => [record.name, record]));
}

export class Lease {
  readonly #holder = randomUUID();
  readonly #ended = new AbortController();

  private constructor(private readonly adapter: StorageAdapter) {}

  /** Waits until no other deployment has the lease, or that one has not been heard of for a while. */
  static async hold<T>(adapter: StorageAdapter, signal: AbortSignal, work: (lease: Lease) => Promise<T>): Promise<T> {
    const lease = new Lease(adapter);
    while (!(await lease.#claim(signal, true))) await sleep(POLL_MS);
    const renewing = lease.#keep();
    try {
      return await work(lease);
    } finally {
      lease.#ended.abort();
      await renewing;
      // One that cannot be given up runs out.
      await lease.#giveUp(AbortSignal.timeout(RENEWAL_MS)).catch(() => undefined);
    }
  }

  /** Writes a record, or removes it, in a transaction that cannot commit if another deployment has taken over. */
  async record(
    transaction: Transaction,
    name: string,
    record: MigrationRecord | undefined,
    signal: AbortSignal,
  ): Promise<void> {
    if ((await LEASES.get(transaction, LEASE, signal))?.holder !== this.#holder) {
      throw new HopgateError(
        "BUSY",
        "Another deployment has taken over the migrations, since this one had stalled. Run them again.",
      );
    }
    const key = digestOf(name);
    await (record ? RECORDS.set(transaction, key, record, signal) : RECORDS.delete(transaction, key, signal));
  }

  /** In a transaction of its own, which goes through even if the request has been cancelled. */
  save(name: string, record: MigrationRecord | undefined): Promise<void> {
    const signal = AbortSignal.timeout(LEASE_MS);
    return transact(this.adapter, { access: "write" }, signal, (transaction) =>
      this.record(transaction, name, record, signal),
    );
  }

  #claim(signal: AbortSignal, isNew: boolean): Promise<boolean> {
    return transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      const current = await LEASES.get(transaction, LEASE, signal);
      const isFree = isNew && (!current || current.until < Date.now());
      if (!isFree && current?.holder !== this.#holder) return false;
      await LEASES.set(transaction, LEASE, { holder: this.#holder, until: Date.now() + LEASE_MS }, signal);
      return true;
    });
  }

  async #keep(): Promise<void> {
    const { signal } = this.#ended;
    while (!signal.aborted) {
      // A renewal that fails is made up for by the next, or noticed by `record`.
      await sleep(RENEWAL_MS, undefined, { signal })
        .then(() => this.#claim(signal, false))
        .catch(() => undefined);
    }
  }

  #giveUp(signal: AbortSignal): Promise<void> {
    return transact(this.adapter, { access: "write" }, signal, async (transaction) => {
      const current = await LEASES.get(transaction, LEASE, signal);
      if (current?.holder === this.#holder) await LEASES.delete(transaction, LEASE, signal);
    });
  }
}
