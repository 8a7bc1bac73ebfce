/** The elements that a source covers and no longer has. */
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { schemaOfUuid, schemasOf } from "../../../model/catalog/lookup.js";
import { findObject, withObject } from "../../../model/catalog/objects.js";
import { type ElementKind, type ElementRecord, NO_PROPERTIES } from "../../../model/values/element.js";
import type { Json } from "../../../model/values/value.js";
import type { GraphStore } from "../../../storage/adapter/contract.js";
import { deleteElements } from "../../../storage/writes/delete.js";
import { Journal } from "../../../storage/writes/journal.js";
import { Triggers } from "../../../storage/writes/triggers.js";
import type { Coverage } from "../batch.js";
import type { UuidSet } from "./uuid-set.js";

const ORIGIN = "importOrigin";
const DELETE_ROWS = 1000;

/** What earlier imports from this origin filled. */
export function coverageOf(graph: GraphDefinition, origin: string | undefined): readonly Coverage[] {
  return origin === undefined ? [] : ((findObject(graph, ORIGIN, origin)?.body ?? []) as unknown as Coverage[]);
}

export function withCoverage(graph: GraphDefinition, origin: string, covers: readonly Coverage[]): GraphDefinition {
  const distinct = new Map(covers.map(({ kind, label, from }) => [`${kind} ${label} ${from}`, { kind, label, from }]));
  const text = JSON.stringify([...distinct.values()]);
  const isKnown = text === JSON.stringify(coverageOf(graph, origin));
  return isKnown ? graph : withObject(graph, ORIGIN, origin, JSON.parse(text) as Json);
}

/** The `uuid`s of the covered elements of a kind that were not written. */
export async function findLeftovers(
  store: GraphStore,
  kind: ElementKind,
  covers: readonly Coverage[],
  written: UuidSet,
  signal: AbortSignal,
): Promise<number[]> {
  const graph = store.definition;
  const own = covers.filter((coverage) => coverage.kind === kind);
  const has = (of: ElementKind, { uuid, labels }: ElementRecord, label: string | undefined): boolean => {
    if (!graph.open) return schemaOfUuid(graph, of, uuid).name === (label ?? "default");
    return label === undefined ? labels.length === 0 : labels.includes(label);
  };
  const isCovered = (name: string): boolean => own.some(({ label = "default" }) => graph.open || label === name);
  const leftovers: number[] = [];
  for (const schema of schemasOf(graph, kind).filter(({ name }) => isCovered(name))) {
    for await (const records of store.scan(kind, schema.id, NO_PROPERTIES, signal)) {
      const unwritten = records.filter(({ uuid }) => !written.has(uuid));
      const starts = [...new Set(unwritten.flatMap((record) => ("from" in record ? record.from : [])))];
      const nodes = starts.length > 0 ? await store.fetch("node", starts, NO_PROPERTIES, signal) : [];
      const byUuid = new Map(nodes.map((node) => [node.uuid, node]));
      for (const record of unwritten) {
        const start = "from" in record ? byUuid.get(record.from) : undefined;
        const applies = ({ label, from }: Coverage): boolean =>
          has(kind, record, label) && (from === undefined || (start !== undefined && has("node", start, from)));
        if (own.some(applies)) leftovers.push(record.uuid);
      }
    }
  }
  return leftovers;
}

/** A node takes its edges with it. Adds what went to `counts`. */
export async function deleteLeftovers(
  store: GraphStore,
  kind: ElementKind,
  uuids: readonly number[],
  counts: { nodes: number; edges: number },
  signal: AbortSignal,
): Promise<void> {
  for (let first = 0; first < uuids.length; first += DELETE_ROWS) {
    const part = uuids.slice(first, first + DELETE_ROWS);
    const journal = new Journal(store, signal);
    const [nodes, edges] = kind === "node" ? [part, []] : [[], part];
    const deleted = await deleteElements(journal, new Triggers(journal, undefined), nodes, edges, true);
    counts.nodes += deleted.nodes.length;
    counts.edges += deleted.edges.length;
  }
}
