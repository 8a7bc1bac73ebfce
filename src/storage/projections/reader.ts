import type { Direction } from "../../model/algebra/pattern.js";
import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import {
  type EdgeRecord,
  type ElementKind,
  type NodeRecord,
  type RecordOf,
  type Selection,
  schemaIdOf,
} from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { ExpandRequest, GraphReader } from "../adapter/contract.js";
import { valueAt } from "./column.js";
import type { Projection } from "./projection.js";

const BATCH_SIZE = 1024;

/** A projection as a read-only graph, on which any query can run. Without `_id`s, every `_id` reads as "". */
export class ProjectionReader implements GraphReader {
  readonly definition: GraphDefinition;
  /** The way in which a query may follow edges. The planner sees to it, so `expand` serves both. */
  readonly direction: Direction;

  constructor(private readonly projection: Projection) {
    this.definition = projection.definition;
    this.direction = projection.direction;
  }

  scan<K extends ElementKind>(
    kind: K,
    schemaId: number,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncIterable<readonly RecordOf[K][]> {
    return this.inBatches(kind, this.projection.indexesOf(kind, schemaId), selection, signal);
  }

  async fetch<K extends ElementKind>(kind: K, uuids: readonly number[], selection: Selection): Promise<RecordOf[K][]> {
    const indexes = uuids.map((uuid) => this.projection.indexOf(kind, uuid));
    return indexes.filter((index) => index >= 0).map((index) => this.recordAt(kind, index, selection));
  }

  async fetchByIds(ids: readonly string[], selection: Selection): Promise<NodeRecord[]> {
    if (!this.projection.ids) {
      throw new HopgateError("INVALID_STATEMENT", "The projection has load_id: false, so no node has an _id in it.");
    }
    const indexes = ids.map((id) => this.projection.indexOfId(id));
    return indexes.filter((index) => index >= 0).map((index) => this.recordAt("node", index, selection));
  }

  expand(request: ExpandRequest, signal: AbortSignal): AsyncIterable<readonly EdgeRecord[]> {
    return this.inBatches("edge", this.edgesAt(request), request.selection, signal);
  }

  async count({ kind, id }: SchemaDefinition): Promise<number> {
    return this.projection.count(kind, id);
  }

  estimate(schema: SchemaDefinition): Promise<number> {
    return this.count(schema);
  }

  private *edgesAt({ nodes, direction, schemaIds }: ExpandRequest): Generator<number> {
    const { projection } = this;
    const { outOffsets, incoming, edgeUuids } = projection.topology;
    const offsets = direction === "out" ? outOffsets : incoming.offsets;
    for (const uuid of nodes) {
      const node = projection.indexOf("node", uuid);
      if (node < 0) continue;
      for (let slot = offsets[node] as number; slot < (offsets[node + 1] as number); slot++) {
        const edge = direction === "out" ? slot : (incoming.edges[slot] as number);
        if (schemaIds.includes(schemaIdOf(edgeUuids[edge] as number))) yield edge;
      }
    }
  }

  private async *inBatches<K extends ElementKind>(
    kind: K,
    indexes: Iterable<number>,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncGenerator<RecordOf[K][]> {
    let batch: RecordOf[K][] = [];
    for (const index of indexes) {
      if (batch.push(this.recordAt(kind, index, selection)) < BATCH_SIZE) continue;
      yield batch;
      signal.throwIfAborted();
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }

  private recordAt<K extends ElementKind>(kind: K, index: number, selection: Selection): RecordOf[K] {
    const { attributes, ids, topology } = this.projection;
    const columns = attributes[kind].properties;
    const properties = new Map<string, Value>();
    for (const name of selection === "all" ? columns.keys() : selection) {
      const column = columns.get(name);
      const value = column ? valueAt(column, index) : null;
      if (value !== null) properties.set(name, value);
    }
    const uuid = this.projection.uuids(kind)[index] as number;
    const labels = attributes[kind].labels[index] ?? [];
    if (kind === "node") return { uuid, labels, properties, id: ids?.[index] ?? "" } as NodeRecord as RecordOf[K];
    const from = topology.nodeUuids[topology.sources[index] as number] as number;
    const to = topology.nodeUuids[topology.targets[index] as number] as number;
    return { uuid, labels, properties, from, to } as EdgeRecord as RecordOf[K];
  }
}
