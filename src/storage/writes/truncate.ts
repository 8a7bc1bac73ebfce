import { DEFAULT_SCHEMA_ID, type GraphDefinition, type SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemasOf, schemaWithId } from "../../model/catalog/lookup.js";
import { type ElementKind, NO_PROPERTIES, schemaIdOf } from "../../model/values/element.js";
import type { GraphReader, GraphStore, Transaction } from "../adapter/contract.js";
import { edgesAt } from "./delete.js";

// Nothing here logs the elements that it deletes: the caller logs one bulk change.

const SLICE_SIZE = 10_000;

/** Deletes every element of a kind. Nodes take all the edges with them. */
export async function truncateAll(
  transaction: Transaction,
  graph: GraphDefinition,
  kind: ElementKind,
  signal: AbortSignal,
): Promise<void> {
  if (kind === "node") await truncateAll(transaction, graph, "edge", signal);
  for (const schema of schemasOf(graph, kind)) await emptySchema(transaction, graph, schema, signal);
}

/** Deletes every element of a schema. Nodes take their edges with them. */
export async function truncateSchema(
  transaction: Transaction,
  graph: GraphDefinition,
  schema: SchemaDefinition,
  signal: AbortSignal,
): Promise<void> {
  const store = transaction.graph(graph);
  if (schema.kind === "node") await detach(store, await uuidsIn(store, schema, undefined, signal), signal);
  await emptySchema(transaction, graph, schema, signal);
}

/** Deletes the elements of an open graph that have a label. Nodes take their edges with them. */
export async function truncateLabel(
  store: GraphStore,
  kind: ElementKind,
  label: string,
  signal: AbortSignal,
): Promise<void> {
  const schema = schemaWithId(store.definition, kind, DEFAULT_SCHEMA_ID);
  const uuids = await uuidsIn(store, schema, label, signal);
  if (kind === "node") await detach(store, uuids, signal);
  for (const slice of slicesOf(uuids)) await store.delete(schema, slice, signal);
}

/** The elements of a schema, or only those that have `label`. */
export async function uuidsIn(
  reader: GraphReader,
  schema: SchemaDefinition,
  label: string | undefined,
  signal: AbortSignal,
): Promise<number[]> {
  const uuids: number[] = [];
  for await (const records of reader.scan(schema.kind, schema.id, NO_PROPERTIES, signal)) {
    for (const { uuid, labels } of records) if (label === undefined || labels.includes(label)) uuids.push(uuid);
  }
  return uuids;
}

async function emptySchema(
  transaction: Transaction,
  graph: GraphDefinition,
  schema: SchemaDefinition,
  signal: AbortSignal,
): Promise<void> {
  if (transaction.truncate) return transaction.truncate(graph, schema, signal);
  const store = transaction.graph(graph);
  for (const slice of slicesOf(await uuidsIn(store, schema, undefined, signal)))
    await store.delete(schema, slice, signal);
}

async function detach(store: GraphStore, nodes: readonly number[], signal: AbortSignal): Promise<void> {
  for (const slice of slicesOf(nodes)) {
    const attached = new Set<number>();
    for await (const edges of edgesAt(store, slice, NO_PROPERTIES, signal)) {
      for (const { uuid } of edges) attached.add(uuid);
    }
    for (const schema of schemasOf(store.definition, "edge")) {
      const uuids = [...attached].filter((uuid) => schemaIdOf(uuid) === schema.id);
      if (uuids.length > 0) await store.delete(schema, uuids, signal);
    }
  }
}

export function* slicesOf(uuids: readonly number[]): Generator<readonly number[]> {
  for (let start = 0; start < uuids.length; start += SLICE_SIZE) yield uuids.slice(start, start + SLICE_SIZE);
}
