import type { SchemaDefinition } from "../../../model/catalog/catalog.js";
import {
  type EdgeRecord,
  type ElementKind,
  type ElementRecord,
  NO_PROPERTIES,
  schemaIdOf,
} from "../../../model/values/element.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";
import { labelKey } from "../../../storage/snapshot/layout.js";
import type { Group, Statistics } from "./statistics.js";

const ASSUMED_SIZE = 1000;
/** An open graph has all its labels in one sample. */
const SAMPLE_SIZE = { typed: 128, open: 1536 };
/** Any order of joins is quick among so few elements. */
const LEAST_SAMPLED_SIZE = 200;
const SAMPLE_LIFETIME_MS = 300_000;
/** Of each label of an open graph's edges, so many have their ends looked up. */
const ENDS_READ = 16;

interface Sample {
  readonly size: number;
  readonly takenAt: number;
  readonly records: readonly ElementRecord[];
  /** In an open graph, by `uuid`: the labels of the ends of some of the edges. */
  readonly endLabels: ReadonlyMap<number, readonly string[]>;
}

/** A definition is replaced when it changes, and its sample with it. */
const samples = new WeakMap<SchemaDefinition, Sample>();

export interface StatisticsRequest {
  readonly usesIndexes: boolean;
  /** Without it, all schemas are taken to be of one size, and the store is not asked anything. */
  readonly needsSizes: boolean;
  /** The schemas for which the plan is worth a sample. */
  isSampled(schema: SchemaDefinition): boolean;
}

/** Estimated sizes, and what random samples tell of labels, degrees and values. */
export async function storeStatistics(
  reader: GraphReader,
  { usesIndexes, needsSizes, isSampled }: StatisticsRequest,
  signal: AbortSignal,
): Promise<Statistics> {
  const graph = reader.definition;
  const measured = await Promise.all(
    graph.schemas.map(async (schema) => {
      const size = (needsSizes ? await reader.estimate?.(schema, signal) : undefined) ?? ASSUMED_SIZE;
      const isWorthIt = needsSizes && size >= LEAST_SAMPLED_SIZE && isSampled(schema);
      return { schema, size, sample: isWorthIt ? await sampleOf(reader, schema, size, signal) : undefined };
    }),
  );
  const groupsOf = (kind: ElementKind, nodes: readonly Group[]): Group[] =>
    measured.flatMap(({ schema, size, sample }) =>
      schema.kind === kind ? split(schema, size, sample, graph.open, nodes) : [],
    );
  const node = groupsOf("node", []);
  return { graph, source: usesIndexes ? "indexedStore" : "plainStore", groups: { node, edge: groupsOf("edge", node) } };
}

async function sampleOf(
  reader: GraphReader,
  schema: SchemaDefinition,
  size: number,
  signal: AbortSignal,
): Promise<Sample | undefined> {
  const known = samples.get(schema);
  const isFresh =
    known && Date.now() - known.takenAt < SAMPLE_LIFETIME_MS && size < 2 * known.size && 2 * size > known.size;
  if (isFresh || !reader.sample) return known;
  const { open } = reader.definition;
  const records = await reader.sample(schema, SAMPLE_SIZE[open ? "open" : "typed"], signal);
  const edges = open && schema.kind === "edge" ? byLabels(records).flatMap((own) => own.slice(0, ENDS_READ)) : [];
  const uuids = new Set((edges as EdgeRecord[]).flatMap(({ from, to }) => [from, to]));
  const ends = uuids.size > 0 ? await reader.fetch("node", [...uuids], NO_PROPERTIES, signal) : [];
  const sample = {
    size,
    takenAt: Date.now(),
    records,
    endLabels: new Map(ends.map(({ uuid, labels }) => [uuid, labels])),
  };
  samples.set(schema, sample);
  return sample;
}

function byLabels(records: readonly ElementRecord[]): ElementRecord[][] {
  const groups = new Map<string, ElementRecord[]>();
  for (const record of records) {
    const key = labelKey(record.labels);
    (groups.get(key) ?? groups.set(key, []).get(key))?.push(record);
  }
  return [...groups.values()];
}

function split(
  schema: SchemaDefinition,
  size: number,
  sample: Sample | undefined,
  isOpen: boolean,
  nodes: readonly Group[],
): Group[] {
  const identity = { kind: schema.kind, schemaId: schema.id };
  if (!sample || sample.records.length === 0)
    return [{ ...identity, labels: isOpen ? undefined : [schema.name], size }];
  const each = size / sample.records.length;
  const groups = byLabels(sample.records).map((records): Group => {
    const own = each * records.length;
    return {
      ...identity,
      labels: isOpen ? records[0]?.labels : [schema.name],
      size: own,
      ends:
        schema.kind === "edge" ? endsOf(records as EdgeRecord[], own, isOpen ? sample : undefined, nodes) : undefined,
      sampleOf: (name) =>
        name.startsWith("_") ? undefined : records.map(({ properties }) => properties.get(name) ?? null),
    };
  });
  // Rare labels are not in the sample.
  return isOpen ? [...groups, { ...identity, labels: undefined, size: each }] : groups;
}

function endsOf(
  edges: readonly EdgeRecord[],
  size: number,
  open: Sample | undefined,
  nodes: readonly Group[],
): Group["ends"] {
  const groupOf = (uuid: number): Group | undefined => {
    if (!open) return nodes.find(({ schemaId }) => schemaId === schemaIdOf(uuid));
    const key = labelKey(open.endLabels.get(uuid) ?? []);
    return nodes.find(({ labels }) => labels && labelKey(labels) === key) ?? nodes.find(({ labels }) => !labels);
  };
  const read = open ? edges.slice(0, ENDS_READ) : edges;
  const pairs: { source: Group; target: Group; count: number }[] = [];
  for (const { from, to } of read) {
    const [source, target] = [groupOf(from), groupOf(to)];
    if (!source || !target) return undefined;
    const pair = pairs.find((each) => each.source === source && each.target === target);
    if (pair) pair.count += size / read.length;
    else pairs.push({ source, target, count: size / read.length });
  }
  return pairs;
}
