import { type UseQueryResult, useQuery } from "@tanstack/react-query";
import { request } from "./client.js";
import { ifForbidden } from "./failure.js";
import type { Graph } from "./graphs.js";
import { readRows } from "./statements.js";

const SAMPLE_SIZE = 1000;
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

export function useSchemas(graph: Graph): UseQueryResult<Schemas> {
  return useQuery({
    queryKey: ["schemas", graph],
    queryFn: async ({ signal }) => {
      if (!graph.open) {
        return (await request<{ graph: Schemas }>({ query: DECLARED, variables: { graph: graph.name } }, signal)).graph;
      }
      const [nodes, edges] = await Promise.all([
        sampleLabels(graph.name, "NODE", signal),
        sampleLabels(graph.name, "EDGE", signal),
      ]);
      return { nodes, edges };
    },
  });
}

/** Every label, with the properties that are found under it in the first elements. */
async function sampleLabels(graph: string, kind: "NODE" | "EDGE", signal: AbortSignal): Promise<Schema[]> {
  const pattern = kind === "NODE" ? "(x)" : "()-[x]->()";
  const text = `MATCH ${pattern} LIMIT ${SAMPLE_SIZE} RETURN DISTINCT labels(x), keys(x)`;
  const [labels, sample] = await Promise.all([
    readRows<[string]>({ graph, text: `SHOW ${kind} LABELS` }, signal).catch(ifForbidden(() => [])),
    readRows<[string[], string[]]>({ graph, text }, signal).catch(ifForbidden(() => [])),
  ]);
  return [...new Set([...labels.map(([name]) => name), ...sample.flatMap(([found]) => found)])].map((label) => {
    const keys = new Set(sample.flatMap(([found, names]) => (found.includes(label) ? names : [])));
    return { name: label, properties: [...keys].map((name) => ({ name })) };
  });
}
