import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { schemaOfUuid } from "../../model/catalog/lookup.js";
import type { ElementKind } from "../../model/values/element.js";
import { gather } from "../arrays/shared-arrays.js";
import type { Column } from "./column.js";
import type { Topology } from "./topology.js";
import { ascendingOrder, type Range, UuidIndex } from "./uuid-index.js";

/** Which way edges may be followed from a node. */
export type Direction = "out" | "in" | "both";

/** What is held about the nodes, or the edges, besides their shape. */
export interface Attributes {
  readonly properties: ReadonlyMap<string, Column>;
  /** Empty in a typed graph, where the `uuid` tells the schema. */
  readonly labels: readonly (readonly string[])[];
}

export interface ProjectionParts {
  /** The graph's definition when it was read, less the schemas and properties that were left out. */
  readonly definition: GraphDefinition;
  readonly direction: Direction;
  readonly topology: Topology;
  /** The `_id` of each node, if they were loaded. */
  readonly ids: readonly string[] | undefined;
  readonly attributes: Readonly<Record<ElementKind, Attributes>>;
  /** An estimate of the memory that all this takes. */
  readonly bytes: number;
}

/** An unchanging copy of a graph, or of a part of it, in memory. Look-up tables are built on first use. */
export class Projection implements ProjectionParts {
  readonly definition: GraphDefinition;
  readonly direction: Direction;
  readonly topology: Topology;
  readonly ids: readonly string[] | undefined;
  readonly attributes: Readonly<Record<ElementKind, Attributes>>;
  readonly bytes: number;
  private readonly nodeRanks: UuidIndex;
  private edgeLookup: { readonly order: Int32Array; readonly ranks: UuidIndex } | undefined;
  private nodesById: ReadonlyMap<string, number> | undefined;

  constructor(parts: ProjectionParts) {
    this.definition = parts.definition;
    this.direction = parts.direction;
    this.topology = parts.topology;
    this.ids = parts.ids;
    this.attributes = parts.attributes;
    this.bytes = parts.bytes;
    this.nodeRanks = new UuidIndex(parts.topology.nodeUuids);
  }

  uuids(kind: ElementKind): Float64Array {
    return kind === "node" ? this.topology.nodeUuids : this.topology.edgeUuids;
  }

  /** The index of an element, or -1. */
  indexOf(kind: ElementKind, uuid: number): number {
    if (kind === "node") return this.nodeRanks.rankOf(uuid);
    const { order, ranks } = this.edgesByUuid();
    return order[ranks.rankOf(uuid)] ?? -1;
  }

  /** The index of the node with this `_id`, or -1. */
  indexOfId(id: string): number {
    this.nodesById ??= new Map(this.ids?.map((each, node) => [each, node]));
    return this.nodesById.get(id) ?? -1;
  }

  /** The indexes of a schema's elements, in order of `uuid`. */
  *indexesOf(kind: ElementKind, schemaId: number): Generator<number> {
    const edges = kind === "edge" ? this.edgesByUuid().order : undefined;
    const { start, end } = this.runOf(kind, schemaId);
    for (let rank = start; rank < end; rank++) yield edges ? (edges[rank] as number) : rank;
  }

  count(kind: ElementKind, schemaId: number): number {
    const { start, end } = this.runOf(kind, schemaId);
    return end - start;
  }

  /** An element's labels in an open graph, and the name of its schema in a typed one. */
  labelsAt(kind: ElementKind, index: number): readonly string[] {
    if (this.definition.open) return this.attributes[kind].labels[index] ?? [];
    return [schemaOfUuid(this.definition, kind, this.uuids(kind)[index] as number).name];
  }

  private runOf(kind: ElementKind, schemaId: number): Range {
    return (kind === "node" ? this.nodeRanks : this.edgesByUuid().ranks).runOf(schemaId);
  }

  private edgesByUuid(): { readonly order: Int32Array; readonly ranks: UuidIndex } {
    if (!this.edgeLookup) {
      const { edgeUuids } = this.topology;
      const order = ascendingOrder(edgeUuids);
      this.edgeLookup = { order, ranks: new UuidIndex(gather(edgeUuids, order, new Float64Array(order.length))) };
    }
    return this.edgeLookup;
  }
}
