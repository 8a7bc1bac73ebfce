import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import { required } from "../../../model/errors/error.js";
import {
  type EdgeRecord,
  EdgeValue,
  type ElementKind,
  NO_PROPERTIES,
  NodeValue,
  type Selection,
  schemaIdOf,
} from "../../../model/values/element.js";
import { sequence } from "../../../storage/arrays/shared-arrays.js";
import type { Projection } from "../../../storage/projections/projection.js";
import { TOPOLOGY_BYTES, type Topology } from "../../../storage/projections/topology.js";
import { ElementTable } from "./element-table.js";
import { bytesOfLists, type Lists, listsOf } from "./lists.js";
import { NodeDirectory } from "./node-directory.js";

/** The names of some properties of nodes and of edges. */
export type Columns = Readonly<Record<ElementKind, readonly string[]>>;

export const NO_COLUMNS: Columns = { node: [], edge: [] };

export function unionOf(all: readonly Columns[]): Columns {
  const names = (kind: ElementKind): string[] => [...new Set(all.flatMap((columns) => columns[kind]))].sort();
  return { node: names("node"), edge: names("edge") };
}

/** What all the versions that come from one load have in common. */
interface Shared extends Readonly<Record<ElementKind, ElementTable>> {
  readonly directory: NodeDirectory;
  /** Every node that has had a self-loop. */
  readonly looped: Set<number>;
  /** What the `_id`s, labels and unpacked properties took when they were loaded. */
  readonly loadedHeapBytes: number;
}

/** An entry of the table that finds a node by its `_id`. */
const DIRECTORY_ENTRY_BYTES = 32;
export const ABSENT = -1;

/** A graph at one moment, which never changes. A node is its number in the directory, and an edge its table row. */
export class View {
  constructor(
    readonly shared: Shared,
    /** For each node, its row in the table, or {@link ABSENT}. An absent node has no edges. */
    readonly nodeRows: Int32Array,
    readonly outgoing: Lists,
    readonly incoming: Lists,
    /** How many nodes and edges it has. */
    readonly size: number,
    /** The properties that it gives out. */
    readonly columns: Columns = { node: shared.node.names, edge: shared.edge.names },
  ) {}

  /** Takes over a projection that has `_id`s and these columns. */
  static async of(projection: Projection, columns: Columns): Promise<View> {
    const { nodeUuids, edgeUuids, outOffsets, targets, incoming } = projection.topology;
    const directory = await NodeDirectory.of(nodeUuids, required(projection.ids, "list of _ids"));
    const node = tableOf(projection, "node", columns);
    const edge = tableOf(projection, "edge", columns);
    await yieldToEventLoop();
    const outgoing = listsOf({ offsets: outOffsets, neighbors: targets, edges: sequence(targets.length) });
    const packedBytes = (kind: ElementKind): number =>
      projection.uuids(kind).length *
      (TOPOLOGY_BYTES[kind] + Float64Array.BYTES_PER_ELEMENT * projection.attributes[kind].properties.size);
    const loadedHeapBytes = projection.bytes - packedBytes("node") - packedBytes("edge");
    const nodeRows = new Int32Array(sequence(nodeUuids.length));
    const size = nodeUuids.length + edgeUuids.length;
    return new View(
      { node, edge, directory, looped: loopedIn(projection.topology), loadedHeapBytes },
      nodeRows,
      outgoing,
      listsOf(incoming),
      size,
    );
  }

  get nodeCount(): number {
    return this.nodeRows.length;
  }

  /** The same with only some of its properties, so that a statement gets none that it did not ask for. */
  showing(columns: Columns): View {
    return new View(this.shared, this.nodeRows, this.outgoing, this.incoming, this.size, columns);
  }

  /** The rows of elements that were deleted or replaced. */
  get deadRows(): number {
    return this.shared.node.count + this.shared.edge.count - this.size;
  }

  /** The neighbour lists in both directions, and the `uuid`s. */
  get topologyBytes(): number {
    const { node, edge } = this.shared;
    const lists = bytesOfLists(this.outgoing) + bytesOfLists(this.incoming);
    return lists + this.nodeRows.byteLength + node.uuids.byteLength + edge.uuids.byteLength;
  }

  get bytes(): number {
    const { node, edge, loadedHeapBytes } = this.shared;
    const columnBytes = (table: ElementTable): number => table.packedBytes - table.uuids.byteLength + table.addedBytes;
    const directoryBytes = this.nodeCount * DIRECTORY_ENTRY_BYTES;
    return this.topologyBytes + columnBytes(node) + columnBytes(edge) + loadedHeapBytes + directoryBytes;
  }

  holds(kind: ElementKind, selection: Selection): selection is readonly string[] {
    return selection !== "all" && selection.every((name) => this.columns[kind].includes(name));
  }

  exists(node: number): boolean {
    return (this.nodeRows[node] ?? ABSENT) !== ABSENT;
  }

  nodeWithUuid(uuid: number): number {
    const node = this.shared.directory.find(uuid);
    return this.exists(node) ? node : ABSENT;
  }

  nodeWithId(id: string): number {
    return this.shared.directory.findId(id, (node) => this.exists(node));
  }

  uuidOf(node: number): number {
    return this.shared.node.uuids[this.nodeRows[node] as number] as number;
  }

  idOf(node: number): string {
    return this.shared.directory.ids[node] as string;
  }

  /** With the properties that are `wanted` if it holds them all. Otherwise the engine fetches them when it must. */
  nodeValue(node: number, wanted: Selection): NodeValue {
    const table = this.shared.node;
    const row = this.nodeRows[node] as number;
    const names = this.holds("node", wanted) ? wanted : NO_PROPERTIES;
    const uuid = table.uuids[row] as number;
    const record = {
      uuid,
      id: this.idOf(node),
      labels: table.labelsAt(row),
      properties: table.propertiesAt(row, names),
    };
    return new NodeValue(uuid, record, names);
  }

  edgeRecord(edge: number, source: number, target: number, names: readonly string[]): EdgeRecord {
    const table = this.shared.edge;
    return {
      uuid: table.uuids[edge] as number,
      from: this.uuidOf(source),
      to: this.uuidOf(target),
      labels: table.labelsAt(edge),
      properties: table.propertiesAt(edge, names),
    };
  }

  /** Like {@link nodeValue}. */
  edgeValue(edge: number, source: number, target: number, wanted: Selection): EdgeValue {
    const names = this.holds("edge", wanted) ? wanted : NO_PROPERTIES;
    const record = this.edgeRecord(edge, source, target, names);
    return new EdgeValue(record.uuid, record, names, { from: this.idOf(source), to: this.idOf(target) });
  }
}

function tableOf(projection: Projection, kind: ElementKind, columns: Columns): ElementTable {
  const uuids = projection.uuids(kind);
  const schemaIds = new Set<number>();
  for (let row = 0, last = -1; row < uuids.length; row++) {
    const schemaId = schemaIdOf(uuids[row] as number);
    if (schemaId !== last) schemaIds.add(schemaId);
    last = schemaId;
  }
  return new ElementTable(uuids, projection.attributes[kind], schemaIds, columns[kind]);
}

function loopedIn({ sources, targets }: Topology): Set<number> {
  const looped = new Set<number>();
  for (let edge = 0; edge < sources.length; edge++)
    if (sources[edge] === targets[edge]) looped.add(sources[edge] as number);
  return looped;
}
