import { setImmediate as nextTurn } from "node:timers/promises";
import type { Direction } from "../../model/algebra/pattern.js";
import { inRanges, type Stages } from "../arrays/stages.js";
import { Adjacency, type Crossings } from "./adjacency.js";
import type { Table } from "./table.js";
import { isBranch, sees, type Version } from "./version.js";

/** Which edges a hop may cross, and in which way. */
export interface Way {
  readonly tables: readonly Table[];
  readonly direction: Direction;
}

/** The edges of one version. */
export interface EdgeSource {
  readonly version: Version;
  /** All that are shown of a table have the rows below this. */
  settledRows(table: Table): number;
  has(table: Table, row: number): boolean;
}

const TURN_MS = 5;

function keyOf({ tables, direction }: Way): string {
  return `${direction} ${tables.map(({ first }) => first).join()}`;
}

/** The adjacencies of one graph. Each is built from the tables when a hop first needs it, and then follows them. */
export class Adjacencies {
  readonly #built = new Map<string, Adjacency>();
  readonly #building = new Map<string, Promise<Adjacency>>();

  get all(): Adjacency[] {
    return [...this.#built.values()];
  }

  get bytes(): number {
    return this.all.reduce((bytes, adjacency) => bytes + adjacency.bytes, 0);
  }

  /** The one that is there for this version, if any. */
  find(way: Way, edges: EdgeSource): Adjacency | undefined {
    const adjacency = this.#built.get(keyOf(way));
    if (!adjacency || !sees(edges.version, adjacency.since)) return undefined;
    adjacency.catchUp();
    adjacency.usedAt = Date.now();
    // It goes on serving until its successor is ready. If that fails, the next statement tries again.
    if (adjacency.isWorn && !isBranch(edges.version)) this.#build(way, edges).catch(() => undefined);
    return adjacency;
  }

  async get(way: Way, edges: EdgeSource): Promise<Adjacency> {
    for (;;) {
      // A build that was under way may be for a later version.
      const adjacency = this.find(way, edges) ?? (await this.#build(way, edges));
      if (!sees(edges.version, adjacency.since)) continue;
      adjacency.catchUp();
      return adjacency;
    }
  }

  delete(adjacency: Adjacency): void {
    if (this.#built.get(keyOf(adjacency)) === adjacency) this.#built.delete(keyOf(adjacency));
  }

  #build(way: Way, edges: EdgeSource): Promise<Adjacency> {
    const key = keyOf(way);
    const building =
      this.#building.get(key) ?? this.#buildAndKeep(way, edges).finally(() => this.#building.delete(key));
    this.#building.set(key, building);
    return building;
  }

  async #buildAndKeep(way: Way, edges: EdgeSource): Promise<Adjacency> {
    const stages = build(way, edges);
    for (let turnEnd = performance.now() + TURN_MS; ; ) {
      const { done, value } = stages.next();
      if (done) return this.#keep(value);
      if (performance.now() < turnEnd) continue;
      await nextTurn();
      turnEnd = performance.now() + TURN_MS;
    }
  }

  #keep(adjacency: Adjacency): Adjacency {
    const old = this.#built.get(keyOf(adjacency));
    const isBetter = !old || isBranch(old.since) || (!isBranch(adjacency.since) && sees(adjacency.since, old.since));
    adjacency.usedAt = Date.now();
    if (isBetter) this.#built.set(keyOf(adjacency), adjacency);
    return adjacency;
  }
}

function* build(way: Way, edges: EdgeSource): Stages<Adjacency> {
  yield;
  return yield* Adjacency.of(way.tables, way.direction, edges.version, yield* crossingsOf(way, edges));
}

function* crossingsOf({ tables, direction }: Way, source: EdgeSource): Stages<Crossings> {
  const counts = tables.map(({ count }) => count);
  const most = counts.reduce((sum, count) => sum + count, 0) * (direction === "both" ? 2 : 1);
  const [near, far, edges] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  let size = 0;
  for (const [position, table] of tables.entries()) {
    const [nears, fars] = direction === "in" ? [table.targets, table.sources] : [table.sources, table.targets];
    yield* inRanges(counts[position] as number, (first, end) => {
      const settled = source.settledRows(table);
      for (let row = first; row < end; row++) {
        if (row >= settled && !source.has(table, row)) continue;
        const from = nears.at(row, source.version);
        const to = fars.at(row, source.version);
        near[size] = from;
        far[size] = to;
        edges[size++] = table.first + row;
        if (direction !== "both" || from === to) continue;
        near[size] = to;
        far[size] = from;
        edges[size++] = table.first + row;
      }
    });
  }
  return { near: near.subarray(0, size), far: far.subarray(0, size), edges: edges.subarray(0, size) };
}
