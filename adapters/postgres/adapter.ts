import type { BeginOptions, GraphDefinition, IndexDefinition, StorageAdapter, Transaction } from "hopgate/adapter";
import { IndexBuilder } from "./graph/index-builder.js";
import { PostgresChangeLog } from "./log/change-log.js";
import { begin } from "./store/begin.js";
import { compact } from "./store/compact.js";
import { OptimisticRead } from "./store/optimistic-read.js";
import type { Replica } from "./store/replica.js";
import type { Store } from "./store/store.js";
import { PostgresTransaction } from "./store/transaction.js";

export class PostgresAdapter implements StorageAdapter {
  readonly changeLog: PostgresChangeLog;

  constructor(
    private readonly store: Store,
    readonly pushdown?: StorageAdapter["pushdown"],
    readonly replica?: Replica,
  ) {
    this.changeLog = new PostgresChangeLog(store);
  }

  async begin(options: BeginOptions, signal: AbortSignal): Promise<Transaction> {
    const { epochs, readers } = this.store;
    const epoch = epochs.recent;
    if (options.hopeful && readers.keepsSettings && epoch?.catalogs.recent)
      return new OptimisticRead(this.store, epoch, epoch.catalogs.recent, signal);
    return new PostgresTransaction(this.store, options, await begin(this.store, options, signal), signal);
  }

  buildIndex(graph: GraphDefinition, index: IndexDefinition, signal: AbortSignal): Promise<void> {
    return new IndexBuilder(this.store.writers, this.store.layout, signal).build(graph, index);
  }

  compact(graph: GraphDefinition, signal: AbortSignal): Promise<void> {
    return compact(this.store, graph, signal);
  }

  async close(): Promise<void> {
    const { sweeper, notifier, readers, writers, stream, health } = this.store;
    sweeper.stop();
    await notifier.flush();
    await Promise.all([readers, writers, stream, health, this.replica?.pool].map((pool) => pool?.close()));
  }
}
