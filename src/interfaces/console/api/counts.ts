import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { costly } from "./cache.js";
import { ifForbidden } from "./failure.js";
import type { Graph } from "./graphs.js";
import type { Schemas } from "./schemas.js";
import { readRows } from "./statements.js";

export const NO_LABEL = "(no label)";

/** How many edges of one schema lead from one node schema to another. */
export interface Link {
  readonly name: string;
  readonly from: string;
  readonly to: string;
  readonly count: number;
}

/** In an open graph, an element counts under each of its labels. */
export interface Counts {
  readonly nodes: ReadonlyMap<string, number>;
  readonly edges: ReadonlyMap<string, number>;
  readonly links: readonly Link[];
}

/** Counts go with the schemas that were known when they were taken, since they would give a newer one no elements. */
export function useCounts({ name, open }: Graph, schemas: Schemas): UseQueryResult<Counts> {
  const count = (signal: AbortSignal): Promise<Counts> =>
    open
      ? countByLabel(name, signal)
      : countBySchema(name, signal).catch(ifForbidden(() => countByLabel(name, signal)));
  return useQuery({ ...costly(["counts", name, open, schemas], count), gcTime: 0 });
}

async function countBySchema(graph: string, signal: AbortSignal): Promise<Counts> {
  type Count = [kind: string, name: string, from: string, to: string, count: number];
  const rows = await readRows<Count>({ graph, text: "show().schema()" }, signal, -1);
  const links = rows.flatMap(([kind, name, from, to, count]) =>
    kind === "edge" && count > 0 ? [{ name, from, to, count }] : [],
  );
  return {
    nodes: totals(rows.flatMap(([kind, name, , , count]) => (kind === "node" ? [[name, count] as const] : []))),
    edges: totals(links.map(({ name, count }) => [name, count])),
    links,
  };
}

const NODES_BY_LABELS = "MATCH (n) RETURN labels(n) AS names, count(*) GROUP BY names";
const EDGES_BY_LABELS = `MATCH (a)-[e]->(b)
  RETURN labels(e) AS names, count(*), labels(a) AS sources, labels(b) AS targets GROUP BY names, sources, targets`;

/** One name in a typed graph, and a list in an open one. */
type Labels = string | string[];

/** It reads every element, but needs no privilege besides that. */
async function countByLabel(graph: string, signal: AbortSignal): Promise<Counts> {
  const [nodes, edges] = await Promise.all([
    readRows<[Labels, number]>({ graph, text: NODES_BY_LABELS }, signal),
    readRows<[Labels, number, Labels, Labels]>({ graph, text: EDGES_BY_LABELS }, signal),
  ]);
  const named = (labels: Labels): string[] => (labels.length > 0 ? [labels].flat() : [NO_LABEL]);
  const byLabel = (rows: readonly [Labels, number, ...unknown[]][]): Map<string, number> =>
    totals(rows.flatMap(([labels, count]) => named(labels).map((label) => [label, count] as const)));

  const links = new Map<string, Link>();
  for (const [labels, count, sources, targets] of edges) {
    const ends = named(sources).flatMap((from) => named(targets).map((to) => ({ from, to })));
    for (const link of named(labels).flatMap((name) => ends.map((pair) => ({ name, ...pair })))) {
      const key = JSON.stringify(link);
      links.set(key, { ...link, count: count + (links.get(key)?.count ?? 0) });
    }
  }
  return { nodes: byLabel(nodes), edges: byLabel(edges), links: [...links.values()] };
}

function totals(counts: readonly (readonly [string, number])[]): Map<string, number> {
  const sums = new Map<string, number>();
  for (const [name, count] of counts) sums.set(name, count + (sums.get(name) ?? 0));
  return sums;
}
