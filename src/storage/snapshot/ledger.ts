/** What the graphs in memory take, part by part, and which parts go first when there is too little room. */
import { getHeapStatistics } from "node:v8";
import type { History } from "./history.js";
import { bytesOfProperty } from "./layout.js";
import { ELEMENT_BYTES } from "./load-tables.js";
import type { Room } from "./loader.js";

/** A part that was used this recently is not evicted for another, so that two which do not fit do not take turns. */
export const IN_USE_MS = 60_000;
/** Texts and other objects lie on the JavaScript heap, which has a limit of its own. */
const MOST_HEAP_BYTES = getHeapStatistics().heap_size_limit / 3;

export interface Holding {
  readonly bytes: number;
  readonly heapBytes: number;
  /** What it will take once its adjacencies are built, beyond what it takes now. */
  readonly reservedBytes: number;
  readonly usedAt: number;
  evict(): Promise<void> | void;
}

/** `drop` evicts the whole graph, which is the only way for its nodes to go. */
export function holdingsOf(
  history: Pick<History, "newest" | "adjacencies" | "evict">,
  isOpen: boolean,
  drop: () => void,
): Holding[] {
  const { layout } = history.newest;
  const adjacencies = history.adjacencies.all;
  const parts: Holding[] = adjacencies.map((adjacency) => ({
    ...offHeap(adjacency.bytes),
    usedAt: adjacency.usedAt,
    evict: () => history.adjacencies.delete(adjacency),
  }));
  for (const [key, { properties }] of layout.schemas) {
    for (const [name, property] of properties) {
      const evict = (): Promise<void> => history.evict((now) => now.withoutProperty(key, name));
      const heapBytes = bytesOfProperty(property, "heapBytes");
      parts.push({ bytes: bytesOfProperty(property), heapBytes, reservedBytes: 0, usedAt: property.use.at, evict });
    }
  }
  for (const table of layout.tables("edge")) {
    const isListed = adjacencies.some(({ tables }) => tables.includes(table));
    parts.push({
      ...offHeap(table.bytes),
      reservedBytes: isListed ? 0 : Math.max(0, table.count * ELEMENT_BYTES.edge - table.bytes),
      usedAt: table.usedAt,
      evict: () => history.evict((now) => now.withoutEdges(table, isOpen)),
    });
  }
  const nodes = layout.tables("node");
  const usedAt = [...parts, ...nodes].reduce((latest, part) => Math.max(latest, part.usedAt), 0);
  return [...parts, { ...offHeap(nodes.reduce((sum, { bytes }) => sum + bytes, 0)), usedAt: usedAt + 1, evict: drop }];
}

function offHeap(bytes: number): Pick<Holding, "bytes" | "heapBytes" | "reservedBytes"> {
  return { bytes, heapBytes: 0, reservedBytes: 0 };
}

export function totalOf(holdings: readonly Holding[], part: "bytes" | "heapBytes" | "reservedBytes"): number {
  return holdings.reduce((sum, holding) => sum + holding[part], 0);
}

/** What is left of a budget beside some holdings. */
export function roomBeside(holdings: readonly Holding[], budgetBytes: number): Room {
  return {
    bytes: budgetBytes - totalOf(holdings, "bytes") - totalOf(holdings, "reservedBytes"),
    heapBytes: MOST_HEAP_BYTES - totalOf(holdings, "heapBytes"),
  };
}

/** Evicts the parts that were used longest ago, until the rest fit. */
export async function evictDownTo(budgetBytes: number, holdings: () => readonly Holding[]): Promise<void> {
  for (
    let all = holdings();
    totalOf(all, "bytes") > budgetBytes || totalOf(all, "heapBytes") > MOST_HEAP_BYTES;
    all = holdings()
  ) {
    await all.reduce((oldest, holding) => (holding.usedAt < oldest.usedAt ? holding : oldest)).evict();
  }
}
