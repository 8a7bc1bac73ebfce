import type { PropertyReference } from "../../algorithms/framework/parameter.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { findProperty, graphNamed, schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import type { ElementKind } from "../../model/values/element.js";
import type { StorageAdapter } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { type CacheRequest, ProjectionCache } from "../../storage/projections/cache.js";
import { EVERYTHING, type Wanted } from "../../storage/projections/extent.js";
import type { Projection } from "../../storage/projections/projection.js";
import type { GraphAccess } from "../../storage/snapshot/delta.js";
import type { Snapshots } from "../../storage/snapshot/snapshots.js";
import { projectionsOf, type StoredProjection } from "../projections/stored-projection.js";

/** How often to look for projections that were dropped through another gateway. */
const SWEEP_MS = 60_000;

function requestFor({ id, scope, update }: StoredProjection): CacheRequest {
  return { key: id, scope, policy: update };
}

function automaticKey(graph: GraphDefinition): string {
  return `graph ${graph.id}`;
}

/** The arrays that this gateway holds: named projections, and for each graph those of runs that name none. */
export class Projections {
  private readonly cache: ProjectionCache;
  private readonly creating = new Set<string>();
  private readonly closing = new AbortController();
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly adapter: StorageAdapter,
    snapshots: Snapshots,
    budgetBytes: number,
  ) {
    this.cache = new ProjectionCache(snapshots, budgetBytes);
    // A sweep that fails is made up for by the next.
    this.timer = setInterval(() => this.sweep(this.closing.signal).catch(() => undefined), SWEEP_MS).unref();
  }

  /** Loads it if this gateway has not yet. A named projection only ever holds committed data. */
  async named(stored: StoredProjection, access: GraphAccess): Promise<Projection> {
    const held = stored.update === "static" ? this.held(stored) : undefined;
    if (held) return held;
    try {
      return await (access.written
        ? this.committed(stored, access.graph.name, access.signal)
        : this.cache.acquire(requestFor(stored), access));
    } catch (error) {
      if (!(error instanceof HopgateError) || error.code !== "UNKNOWN_NAME") throw error;
      const advice = `The projection "${stored.name}" no longer fits the graph: drop it and create it again.`;
      throw new HopgateError(error.code, `${advice} ${error.message}`);
    }
  }

  held({ id }: StoredProjection): Projection | undefined {
    return this.cache.peek(id);
  }

  /** The whole graph as the transaction sees it, with at least these properties. */
  current(needed: readonly PropertyReference[], access: GraphAccess): Promise<Projection> {
    const { graph } = access;
    const key = automaticKey(graph);
    // What is loaded stays wanted, so that runs with different weights do not undo each other's work.
    const wanted = (kind: ElementKind): Wanted => {
      const loaded = this.cache.scopeOf(key)?.[kind][EVERYTHING] ?? [];
      const names = needed.filter((each) => each.kind === kind).map(({ name }) => name);
      const exists = (name: string): boolean =>
        graph.open || schemasOf(graph, kind).some((schema) => findProperty(schema, name));
      return { [EVERYTHING]: [...new Set([...loaded, ...names])].filter(exists) };
    };
    const scope = { node: wanted("node"), edge: wanted("edge"), direction: "both", loadIds: true } as const;
    return this.cache.acquire({ key, scope, policy: "automatic" }, access);
  }

  /** Loads a new projection, and keeps it if `save` stores its definition. */
  async create(
    stored: StoredProjection,
    graph: string,
    signal: AbortSignal,
    save: (projection: Projection) => Promise<void>,
  ): Promise<void> {
    this.creating.add(stored.id);
    try {
      await this.sweep(signal);
      await save(await this.committed(stored, graph, signal));
    } catch (error) {
      this.cache.delete(stored.id);
      throw error;
    } finally {
      this.creating.delete(stored.id);
    }
  }

  /** Frees whatever is no longer in the catalog. */
  async sweep(signal: AbortSignal): Promise<void> {
    // The keys are taken before the catalog, so that a projection made meanwhile is not thought dropped.
    const keys = this.cache.keys().filter((key) => !this.creating.has(key));
    if (keys.length === 0) return;
    const { graphs } = await transact(this.adapter, { access: "read" }, signal, async ({ catalog }) => catalog);
    const live = new Set(graphs.flatMap((graph) => [automaticKey(graph), ...projectionsOf(graph).map(({ id }) => id)]));
    for (const key of keys) if (!live.has(key)) this.cache.delete(key);
  }

  close(): void {
    clearInterval(this.timer);
    this.closing.abort();
  }

  private committed(stored: StoredProjection, graph: string, signal: AbortSignal): Promise<Projection> {
    return transact(this.adapter, { access: "read" }, signal, (transaction) =>
      this.cache.acquire(requestFor(stored), { transaction, graph: graphNamed(transaction.catalog, graph), signal }),
    );
  }
}
