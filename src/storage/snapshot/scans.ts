/** Packed scans of a store, through the adapter's capabilities if it has them, and else through its plain scan. */
import type { SchemaDefinition } from "../../model/catalog/catalog.js";
import { type EdgeRecord, type ElementRecord, NO_PROPERTIES, type NodeRecord } from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { ColumnChunk, TopologyChunk } from "../adapter/capabilities.js";
import type { GraphReader } from "../adapter/contract.js";
import { labelKey } from "./layout.js";

export async function* scanTopology(
  reader: GraphReader,
  schema: SchemaDefinition,
  signal: AbortSignal,
): AsyncGenerator<TopologyChunk> {
  let lacksLabels = !reader.scanTopology;
  for await (const chunk of reader.scanTopology?.(schema.id, signal) ?? []) {
    lacksLabels = reader.definition.open && !chunk.labels;
    if (lacksLabels) break;
    yield chunk;
  }
  if (!lacksLabels) return;
  for await (const batch of reader.scan("edge", schema.id, NO_PROPERTIES, signal)) {
    for (const records of byLabels(batch)) {
      const packed = (field: keyof EdgeRecord & ("uuid" | "from" | "to")): Float64Array =>
        Float64Array.from(records, (record) => record[field]);
      yield { labels: records[0]?.labels, edges: packed("uuid"), from: packed("from"), to: packed("to") };
    }
  }
}

export async function* scanColumn(
  reader: GraphReader,
  schema: SchemaDefinition,
  name: string,
  signal: AbortSignal,
): AsyncGenerator<ColumnChunk> {
  if (reader.scanColumn) {
    yield* reader.scanColumn(schema, name, signal);
    return;
  }
  const isSystem = name === "_id" || name === "_uuid";
  for await (const batch of reader.scan(schema.kind, schema.id, isSystem ? NO_PROPERTIES : [name], signal)) {
    for (const records of byLabels(batch)) yield columnOf(records, name);
  }
}

/** Every property of an open graph's elements, each chunk with its name. */
export async function* scanAllColumns(
  reader: GraphReader,
  schema: SchemaDefinition,
  signal: AbortSignal,
): AsyncGenerator<[string, ColumnChunk]> {
  for await (const batch of reader.scan(schema.kind, schema.id, "all", signal)) {
    for (const records of byLabels(batch)) {
      const owners = new Map<string, ElementRecord[]>();
      for (const record of records) {
        for (const name of record.properties.keys()) (owners.get(name) ?? owners.set(name, []).get(name))?.push(record);
      }
      for (const [name, own] of owners) yield [name, columnOf(own, name)];
    }
  }
}

function columnOf(records: readonly ElementRecord[], name: string): ColumnChunk {
  const uuids = Float64Array.from(records, ({ uuid }) => uuid);
  const valueIn = (record: ElementRecord): Value =>
    name === "_id" ? (record as NodeRecord).id : (record.properties.get(name) ?? null);
  const values = name === "_uuid" ? ({ kind: "integer", numbers: uuids } as const) : records.map(valueIn);
  return { labels: records[0]?.labels, uuids, values };
}

function byLabels<R extends ElementRecord>(records: readonly R[]): Iterable<readonly R[]> {
  const groups = new Map<string, R[]>();
  for (const record of records) {
    const key = labelKey(record.labels);
    (groups.get(key) ?? groups.set(key, []).get(key))?.push(record);
  }
  return groups.values();
}
