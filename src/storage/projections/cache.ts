import type { ChangeLog } from "../adapter/change-log.js";
import { type DeltaPage, type GraphAccess, readDelta, seesCursor } from "./delta.js";
import { type Extent, narrowDefinition } from "./extent.js";
import { loadProjection, overBudget } from "./load.js";
import type { Projection } from "./projection.js";
import { updateProjection } from "./update.js";

/** After this many changes, a projection is read again instead of updated. */
const MOST_CHANGES = 20_000;

export interface CacheRequest {
  readonly key: string;
  readonly scope: Extent;
  /**
   * `static` is read once, and `sync` follows the changes to the graph. `automatic` is like `sync`, but nobody
   * asked to keep it: it gives way when memory is short, and shows the graph's whole definition.
   */
  readonly policy: "static" | "sync" | "automatic";
}

interface Entry extends CacheRequest {
  readonly projection: Projection;
  /** The place in the change log at which the projection was read. */
  readonly cursor: string;
}

/** The projections in this process's memory. It loads them, keeps them fresh and holds them to one budget. */
export class ProjectionCache {
  /** In order of last use. */
  private readonly entries = new Map<string, Entry>();
  private readonly loading = new Map<string, Promise<unknown>>();

  constructor(
    private readonly changeLog: ChangeLog,
    private readonly budgetBytes: number,
  ) {}

  keys(): string[] {
    return [...this.entries.keys()];
  }

  peek(key: string): Projection | undefined {
    return this.entries.get(key)?.projection;
  }

  scopeOf(key: string): Extent | undefined {
    return this.entries.get(key)?.scope;
  }

  delete(key: string): void {
    this.entries.delete(key);
  }

  /** Unless it is static, the projection is exactly what the transaction sees. */
  async acquire(request: CacheRequest, access: GraphAccess): Promise<Projection> {
    if (access.written) return this.load(request, access);
    for (;;) {
      const entry = this.entries.get(request.key);
      if (entry?.policy === "static") return this.touch(entry);
      if (entry && !(await seesCursor(this.changeLog, access, entry.cursor))) return this.load(request, access);
      const isSameScope = JSON.stringify(entry?.scope) === JSON.stringify(request.scope);
      const page =
        entry && isSameScope ? await readDelta(this.changeLog, access, entry.cursor, MOST_CHANGES) : undefined;
      if (entry && page?.delta.node.size === 0 && page.delta.edge.size === 0) return this.touch(entry);
      const pending = this.loading.get(request.key);
      if (!pending && this.entries.get(request.key) === entry)
        return this.replace(request, access, page?.isLast ? page : undefined);
      // Another request is loading it, and that will probably serve this one too.
      await pending;
      access.signal.throwIfAborted();
    }
  }

  private touch(entry: Entry): Projection {
    if (this.entries.get(entry.key) === entry) {
      this.entries.delete(entry.key);
      this.entries.set(entry.key, entry);
    }
    return entry.projection;
  }

  private replace(request: CacheRequest, access: GraphAccess, changes: DeltaPage | undefined): Promise<Projection> {
    const loaded = this.loadAndKeep(request, access, changes).finally(() => this.loading.delete(request.key));
    this.loading.set(request.key, Promise.allSettled([loaded]));
    return loaded;
  }

  /** With the `changes` since the one that it holds was read, the store is usually left alone. */
  private async loadAndKeep(
    request: CacheRequest,
    access: GraphAccess,
    changes: DeltaPage | undefined,
  ): Promise<Projection> {
    const old = changes && this.peek(request.key);
    const updated = changes && old && (await updateProjection(old, request.scope, changes.delta, access.signal));
    this.entries.delete(request.key);
    const cursor = await this.changeLog.position(access.transaction, access.graph.id, access.signal);
    const projection = updated ?? (await this.load(request, access));
    this.makeRoom(projection.bytes);
    this.entries.set(request.key, { ...request, projection, cursor });
    return projection;
  }

  private load({ scope, policy }: CacheRequest, { transaction, graph, signal }: GraphAccess): Promise<Projection> {
    const definition = policy === "automatic" ? graph : narrowDefinition(graph, scope);
    return loadProjection(transaction.graph(graph), { scope, definition, availableBytes: this.available() }, signal);
  }

  /** The budget, less what cannot be evicted. */
  private available(): number {
    const kept = [...this.entries.values()].filter(({ policy }) => policy !== "automatic");
    return kept.reduce((bytes, { projection }) => bytes - projection.bytes, this.budgetBytes);
  }

  private makeRoom(bytes: number): void {
    // Loads overlap, so there may be less now than when this one began.
    let free = this.available() - bytes;
    if (free < 0) throw overBudget(bytes, this.available());
    for (const { key, policy, projection } of [...this.entries.values()].reverse()) {
      if (policy !== "automatic") continue;
      if (projection.bytes <= free) free -= projection.bytes;
      else this.entries.delete(key);
    }
  }
}
