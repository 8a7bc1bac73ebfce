import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { EdgeRecord, ElementKind, ElementRecord, NodeRecord, Selection } from "../../model/values/element.js";
import type { TopologyChunk } from "../adapter/capabilities.js";
import { NumberList } from "../arrays/number-list.js";
import { gather, indexesWhere, sharedFloat64 } from "../arrays/shared-arrays.js";
import { ColumnBuilder, heapBytes, SLOT_BYTES, valueAt } from "./column.js";
import { LabelSets } from "./label-sets.js";
import { type Attributes, type Direction, Projection } from "./projection.js";
import { runAtOnce, type Stages } from "./stages.js";
import { buildTopology, type EdgeList, TOPOLOGY_BYTES } from "./topology.js";
import { ascendingOrder, UuidIndex } from "./uuid-index.js";

/** Collects the `uuid`s, labels and properties of one kind of element, in order of arrival. */
class ElementCollector {
  readonly uuids = new NumberList();
  private readonly columns = new Map<string, ColumnBuilder>();
  private readonly labels: (readonly string[])[] = [];
  private readonly labelSets = new LabelSets();
  private valueBytes = 0;

  get bytes(): number {
    return this.valueBytes + SLOT_BYTES * (this.columns.size * this.uuids.length + this.labels.length);
  }

  add(record: ElementRecord, selection: Selection): void {
    const position = this.uuids.length;
    this.uuids.push(record.uuid);
    if (record.labels.length > 0) this.labels[position] = this.labelSets.intern(record.labels);
    for (const name of selection === "all" ? record.properties.keys() : selection) {
      const value = record.properties.get(name) ?? null;
      if (value === null) continue;
      const column = this.columns.get(name) ?? new ColumnBuilder();
      this.columns.set(name, column);
      column.set(position, value);
      this.valueBytes += heapBytes(value);
    }
  }

  /** Begins with the elements at these indexes of a projection. */
  startFrom(uuids: Float64Array, { properties, labels }: Attributes, kept: Int32Array): void {
    this.uuids.append(gather(uuids, kept, new Float64Array(kept.length)));
    if (labels.length > 0) for (const index of kept) this.labels.push(labels[index] as readonly string[]);
    for (const [name, column] of properties) {
      this.columns.set(name, ColumnBuilder.from(column, kept));
      if (column.kind === "values") for (const index of kept) this.valueBytes += heapBytes(valueAt(column, index));
    }
  }

  finish(order: Int32Array): Attributes {
    const none = this.labelSets.intern([]);
    return {
      properties: new Map([...this.columns].map(([name, column]) => [name, column.finish(order, this.uuids.length)])),
      labels: this.labels.length === 0 ? [] : Array.from(order, (position) => this.labels[position] ?? none),
    };
  }
}

/** Makes a projection from elements in any order. An edge is left out unless both of its ends were added. */
export class ProjectionBuilder {
  private readonly nodes = new ElementCollector();
  private readonly edges = new ElementCollector();
  private readonly from = new NumberList();
  private readonly to = new NumberList();
  private readonly ids: string[] = [];
  private idBytes = 0;

  constructor(
    private readonly definition: GraphDefinition,
    private readonly options: { readonly direction: Direction; readonly loadIds: boolean },
  ) {}

  /** An estimate of the memory that the projection takes so far. */
  get bytes(): number {
    const topology = TOPOLOGY_BYTES.node * this.nodes.uuids.length + TOPOLOGY_BYTES.edge * this.edges.uuids.length;
    return topology + this.idBytes + this.nodes.bytes + this.edges.bytes;
  }

  addNode(node: NodeRecord, selection: Selection): void {
    this.nodes.add(node, selection);
    if (this.options.loadIds) this.addId(node.id);
  }

  addEdge(edge: EdgeRecord, selection: Selection): void {
    this.edges.add(edge, selection);
    this.from.push(edge.from);
    this.to.push(edge.to);
  }

  /** Adds edges that have neither labels nor properties. */
  addBareEdges(chunk: TopologyChunk): void {
    this.edges.uuids.append(chunk.edges);
    this.from.append(chunk.from);
    this.to.append(chunk.to);
  }

  /** Begins with all that another projection has, but for the elements with some `uuid`s. */
  startFrom(projection: Projection, omitted: Readonly<Record<ElementKind, ReadonlySet<number>>>): void {
    const keep = (kind: ElementKind, collector: ElementCollector): Int32Array => {
      const uuids = projection.uuids(kind);
      const kept = indexesWhere(uuids.length, (index) => !omitted[kind].has(uuids[index] as number));
      collector.startFrom(uuids, projection.attributes[kind], kept);
      return kept;
    };
    const [nodes, edges] = [keep("node", this.nodes), keep("edge", this.edges)];
    for (const node of nodes) if (projection.ids) this.addId(projection.ids[node] as string);
    const { nodeUuids, sources, targets } = projection.topology;
    const uuidsAt = (ends: Int32Array): Float64Array =>
      gather(nodeUuids, gather(ends, edges, new Int32Array(edges.length)), new Float64Array(edges.length));
    this.from.append(uuidsAt(sources));
    this.to.append(uuidsAt(targets));
  }

  finish(): Projection {
    return runAtOnce(this.finishing());
  }

  *finishing(): Stages<Projection> {
    const nodeOrder = ascendingOrder(this.nodes.uuids.view());
    const nodeUuids = gather(this.nodes.uuids.view(), nodeOrder, sharedFloat64(nodeOrder.length));
    yield;
    const { positions, edges } = this.attachedEdges(new UuidIndex(nodeUuids));
    yield;
    const { topology, order } = yield* buildTopology(nodeUuids, edges);
    yield;
    const edgeOrder = gather(positions, order, new Int32Array(order.length));
    return new Projection({
      definition: this.definition,
      direction: this.options.direction,
      topology,
      ids: this.options.loadIds ? Array.from(nodeOrder, (position) => this.ids[position] as string) : undefined,
      attributes: { node: this.nodes.finish(nodeOrder), edge: this.edges.finish(edgeOrder) },
      bytes: this.bytes,
    });
  }

  private addId(id: string): void {
    this.ids.push(id);
    this.idBytes += SLOT_BYTES + heapBytes(id);
  }

  private attachedEdges(nodes: UuidIndex): { positions: Int32Array; edges: EdgeList } {
    const from = this.from.view();
    const to = this.to.view();
    const candidates = new Int32Array(from.length);
    const sources = new Int32Array(from.length);
    const targets = new Int32Array(from.length);
    let count = 0;
    for (let position = 0; position < from.length; position++) {
      const source = nodes.rankOf(from[position] as number);
      const target = nodes.rankOf(to[position] as number);
      if (source < 0 || target < 0) continue;
      sources[count] = source;
      targets[count] = target;
      candidates[count++] = position;
    }
    const positions = candidates.subarray(0, count);
    const uuids = gather(this.edges.uuids.view(), positions, new Float64Array(count));
    return { positions, edges: { uuids, sources: sources.subarray(0, count), targets: targets.subarray(0, count) } };
  }
}
