import { runInTurns } from "../arrays/stages.js";
import type { GraphAccess } from "../snapshot/delta.js";
import { NoRoom } from "../snapshot/loader.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { Snapshots } from "../snapshot/snapshots.js";
import { type Extent, narrowDefinition } from "./extent.js";
import { overBudget, partsIn, project } from "./project.js";
import type { Projection } from "./projection.js";

export interface CacheRequest {
  readonly key: string;
  readonly scope: Extent;
  /**
   * `static` is made once, and `sync` follows the changes to the graph. `automatic` is like `sync`, but nobody
   * asked to keep it: it gives way when memory is short, and shows the graph's whole definition.
   */
  readonly policy: "static" | "sync" | "automatic";
}

interface Entry extends CacheRequest {
  readonly projection: Projection;
  /** What it was made from. */
  readonly version: Snapshot["version"];
  readonly numbering: object;
}

/** The projections in this process's memory. It makes them from the graphs' snapshots, within their share of the budget. */
export class ProjectionCache {
  /** In order of last use. */
  readonly #entries = new Map<string, Entry>();
  readonly #making = new Map<string, Promise<unknown>>();

  constructor(
    private readonly snapshots: Snapshots,
    private readonly budgetBytes: number,
  ) {
    snapshots.lentBytes = () => this.#bytesOf(({ policy }) => policy !== "static");
  }

  keys(): string[] {
    return [...this.#entries.keys()];
  }

  peek(key: string): Projection | undefined {
    return this.#entries.get(key)?.projection;
  }

  scopeOf(key: string): Extent | undefined {
    return this.#entries.get(key)?.scope;
  }

  delete(key: string): void {
    this.#entries.delete(key);
  }

  /** Unless it is static, the projection is exactly what the transaction sees. */
  async acquire(request: CacheRequest, access: GraphAccess): Promise<Projection> {
    if (access.written) return this.#project(await this.#load(request, access), request, access);
    // Another request that is making it will probably serve this one too.
    for (let making = this.#making.get(request.key); making; making = this.#making.get(request.key)) await making;
    access.signal.throwIfAborted();
    const held = this.#entries.get(request.key);
    if (held?.policy === "static") return this.#keep(held);
    const made = this.#make(request, access).finally(() => this.#making.delete(request.key));
    this.#making.set(request.key, Promise.allSettled([made]));
    return made;
  }

  async #make(request: CacheRequest, access: GraphAccess): Promise<Projection> {
    const whole = await this.#load(request, access);
    const { version, layout } = whole;
    const held = this.#entries.get(request.key);
    const isSame = held?.version === version && held.numbering === layout.numbering;
    if (isSame && JSON.stringify(held.scope) === JSON.stringify(request.scope)) return this.#keep(held);
    this.#entries.delete(request.key);
    const projection = await this.#project(whole, request, access, held?.projection);
    this.#makeRoom(projection.bytes);
    return this.#keep({ ...request, projection, version, numbering: layout.numbering });
  }

  async #load({ scope }: CacheRequest, access: GraphAccess): Promise<Snapshot> {
    // It says so if the extent names something that the graph lacks.
    narrowDefinition(access.graph, scope);
    const parts = partsIn(access.graph, scope);
    const available = this.budgetBytes - this.#bytesOf(({ policy }) => policy === "static");
    try {
      return await this.snapshots.load(() => parts, access, available);
    } catch (error) {
      if (!(error instanceof NoRoom)) throw error;
      throw overBudget(available + error.neededBytes - error.availableBytes, available);
    }
  }

  #project(
    whole: Snapshot,
    { scope, policy }: CacheRequest,
    access: GraphAccess,
    previous?: Projection,
  ): Promise<Projection> {
    const definition = policy === "automatic" ? access.graph : narrowDefinition(access.graph, scope);
    return runInTurns(
      project(whole, { extent: scope, definition, availableBytes: this.#available(), previous }),
      access.signal,
    );
  }

  #keep(entry: Entry): Projection {
    this.#entries.delete(entry.key);
    this.#entries.set(entry.key, entry);
    return entry.projection;
  }

  #bytesOf(counts: (entry: Entry) => boolean): number {
    return [...this.#entries.values()].filter(counts).reduce((bytes, { projection }) => bytes + projection.bytes, 0);
  }

  /** The budget, less what cannot be evicted. */
  #available(): number {
    return this.budgetBytes - this.#bytesOf(({ policy }) => policy !== "automatic");
  }

  #makeRoom(bytes: number): void {
    // Projections are made side by side, so there may be less now than when this one began.
    let free = this.#available() - bytes;
    if (free < 0) throw overBudget(bytes, this.#available());
    for (const { key, policy, projection } of [...this.#entries.values()].reverse()) {
      if (policy !== "automatic") continue;
      if (projection.bytes <= free) free -= projection.bytes;
      else this.#entries.delete(key);
    }
  }
}
