import { onTestFinished } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Random } from "../../src/algorithms/framework/random.js";
import { Database, type DatabaseOptions } from "../../src/database/engine/database.js";

export type Edge = readonly [from: number, to: number, weight: number];

export const graph = "roads";

export function randomEdges(nodeCount: number, edgeCount: number, seed = 1): Edge[] {
  const random = new Random(seed);
  return Array.from({ length: edgeCount }, () => [random.below(nodeCount), random.below(nodeCount), random.below(10)]);
}

export async function addGraph(database: Database, name: string, nodeCount: number, edges: readonly Edge[]) {
  await database.execute({ text: `CREATE GRAPH ${name} { NODE Town ({size int32}), EDGE Road ()-[{w int32}]->() }` });
  await database.execute({
    graph: name,
    text: `FOR id IN $ids INSERT (:Town {_id: id, size: char_length(id)});
           FOR e IN $edges MATCH (a {_id: e[0]}), (b {_id: e[1]}) INSERT (a)-[:Road {w: e[2]}]->(b)`,
    params: {
      ids: Array.from({ length: nodeCount }, (_, node) => `${node}`),
      edges: edges.map(([from, to, weight]) => [`${from}`, `${to}`, weight]),
    },
  });
}

/** A database in memory whose graph has the towns "0", "1" and so on. */
export async function openRoads(nodeCount: number, edges: readonly Edge[], options: DatabaseOptions = {}) {
  const database = await Database.open(openMemory(), options);
  onTestFinished(() => database.close());
  await addGraph(database, graph, nodeCount, edges);
  return database;
}
