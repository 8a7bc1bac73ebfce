import type { Catalog } from "../../model/catalog/catalog.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { readCatalog } from "./accounts.js";

/** How soon a subscription learns of a change that was made through another gateway. */
const POLL_MS = 200;

interface Watcher {
  /** Throws if the work may not go on under this catalog. */
  check(catalog: Catalog): void;
  stop(reason: unknown): void;
}

/** Ends subscriptions whose user has lost the right to them. With none open, it costs nothing. */
export class AccessWatch {
  readonly #watchers = new Set<Watcher>();
  readonly #closing = new AbortController();
  #timer: NodeJS.Timeout | undefined;

  constructor(private readonly adapter: StorageAdapter) {}

  /** Returns how to stop watching. */
  add(watcher: Watcher): () => void {
    this.#watchers.add(watcher);
    this.#schedule();
    return () => this.#watchers.delete(watcher);
  }

  /** Called after a change to access, so that it holds on this gateway before the change is acknowledged. */
  async review(): Promise<void> {
    // One that is added from here on may have been admitted by a later catalog.
    const watchers = [...this.#watchers];
    if (watchers.length === 0) return;
    // A failure to read is made up for by the next poll.
    const catalog = await readCatalog(this.adapter, this.#closing.signal).catch(() => undefined);
    for (const watcher of watchers) {
      try {
        if (catalog && this.#watchers.has(watcher)) watcher.check(catalog);
      } catch (reason) {
        this.#watchers.delete(watcher);
        watcher.stop(reason);
      }
    }
  }

  close(): void {
    this.#closing.abort();
    clearTimeout(this.#timer);
  }

  #schedule(): void {
    if (this.#timer || this.#watchers.size === 0 || this.#closing.signal.aborted) return;
    this.#timer = setTimeout(async () => {
      await this.review();
      this.#timer = undefined;
      this.#schedule();
    }, POLL_MS).unref();
  }
}
