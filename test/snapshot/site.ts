import { onTestFinished } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Random } from "../../src/algorithms/framework/random.js";
import { Database, type DatabaseOptions } from "../../src/database/engine/database.js";
import type { StatementRequest } from "../../src/database/engine/request.js";

export type Edge = readonly [from: number, to: number, weight: number];

export const graph = "roads";

export const CHAIN: Edge[] = [
  [0, 1, 1],
  [1, 2, 5],
  [2, 3, 1],
];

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

export async function planOf(database: Database, request: StatementRequest) {
  const { tables } = await database.query({ ...request, text: `EXPLAIN ${request.text}` });
  return tables[0]?.rows.flat().join("\n") ?? "";
}

/** Whether the query would now run in compiled loops. Asking has the snapshot load what it needs. */
export async function isCompiled(database: Database, request: StatementRequest) {
  return (await planOf(database, request)).includes("SNAPSHOT");
}

export async function warmUp(database: Database, request: StatementRequest) {
  await planOf(database, request);
  await database.services.cache.settled();
  return isCompiled(database, request);
}
