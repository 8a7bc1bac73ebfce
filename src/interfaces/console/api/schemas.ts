import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { quoteName } from "../../../query/language/quote-name.js";
import { costly } from "./cache.js";
import { request } from "./client.js";
import { ifForbidden } from "./failure.js";
import type { Graph } from "./graphs.js";
import { readRows } from "./statements.js";

const SAMPLE_SIZE = 1000;
const LABELS_PER_REQUEST = 40;
/** Every graph has a node schema and an edge schema of this name, and most never use them. */
export const DEFAULT_SCHEMA = "default";

interface Property {
  readonly name: string;
  /** An open graph's properties have no declared type. */
  readonly type?: string;
}

/** A schema, or a label of an open graph. */
export interface Schema {
  readonly name: string;
  readonly description?: string;
  readonly properties: readonly Property[];
}

export interface Schemas {
  readonly nodes: readonly Schema[];
  readonly edges: readonly Schema[];
}

const DECLARED = `query ($graph: String!) {
  graph(name: $graph) { nodes: nodeSchemas { ...fields } edges: edgeSchemas { ...fields } }
}
fragment fields on Schema { name description properties { name type } }`;

/** Those who only colour or complete by them can do with older ones than the page that lists them. */
export function useSchemas(graph: Graph, leastFreshMs = 10_000): UseQueryResult<Schemas> {
  return useQuery(costly(["schemas", graph], (signal) => readSchemas(graph, signal), leastFreshMs));
}

async function readSchemas({ name, open }: Graph, signal: AbortSignal): Promise<Schemas> {
  if (!open) return (await request<{ graph: Schemas }>({ query: DECLARED, variables: { graph: name } }, signal)).graph;
  const [nodes, edges] = await Promise.all([sampleLabels(name, "NODE", signal), sampleLabels(name, "EDGE", signal)]);
  return { nodes, edges };
}

/** Every label, with the properties that its first elements have. */
async function sampleLabels(graph: string, kind: "NODE" | "EDGE", signal: AbortSignal): Promise<Schema[]> {
  const rowsOf = <Cells>(text: string): Promise<Cells[]> => readRows<Cells>({ graph, text, language: "GQL" }, signal);
  const match = (filler: string): string => (kind === "NODE" ? `MATCH (${filler})` : `MATCH ()-[${filler}]->()`);
  const found = await rowsOf<[string]>(`SHOW ${kind} LABELS`)
    .catch(
      ifForbidden(() => rowsOf<[string]>(`${match("x")} FOR name IN labels(x) RETURN DISTINCT name ORDER BY name`)),
    )
    .catch(ifForbidden(() => []));
  const labels = found.map(([name]) => ({ name, keys: new Set<string>() }));
  const samples = labels.map(
    ({ name }, index) =>
      `${match(`x:${quoteName(name)}`)} LIMIT ${SAMPLE_SIZE} FOR name IN keys(x) RETURN DISTINCT ${index} AS place, name`,
  );
  for (let start = 0; start < samples.length; start += LABELS_PER_REQUEST) {
    const text = samples.slice(start, start + LABELS_PER_REQUEST).join("\nUNION ALL ");
    for (const [index, key] of await rowsOf<[number, string]>(text).catch(ifForbidden(() => [])))
      labels[index]?.keys.add(key);
  }
  return labels.map(({ name, keys }) => ({ name, properties: Array.from(keys, (key) => ({ name: key })) }));
}
