import type { ElementKind } from "../../model/values/element.js";
import { gather, sharedFloat64 } from "../arrays/shared-arrays.js";
import { inRanges, type Stages } from "../arrays/stages.js";
import { ascendingOrder, UuidIndex } from "../arrays/uuid-index.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { Table } from "../snapshot/table.js";
import { buildTopology, type Topology } from "./topology.js";

/** The topology, and the numbers that its elements have in the snapshot. */
export const SHAPE_BYTES = { node: 20, edge: 28 } as const;

/** For each kind, a test of an element's `uuid`. */
export type Keeps = Readonly<Record<ElementKind, (uuid: number) => boolean>>;

/** The elements of a snapshot, indexed from 0 without gaps, as algorithms take them. */
export class Shape {
  readonly #nodeRanks: UuidIndex;
  #edgeLookup: { readonly order: Int32Array; readonly ranks: UuidIndex } | undefined;

  private constructor(
    private readonly source: Pick<Snapshot, "version"> & { readonly tables: readonly Table[] },
    readonly topology: Topology,
    readonly numbers: Readonly<Record<ElementKind, Int32Array>>,
  ) {
    this.#nodeRanks = new UuidIndex(topology.nodeUuids);
  }

  static *of(snapshot: Snapshot): Stages<Shape> {
    const found = yield* elementsOf(snapshot, "node");
    const nodeOrder = ascendingOrder(found.uuids);
    const nodes = gather(found.numbers, nodeOrder, new Int32Array(nodeOrder.length));
    const nodeUuids = gather(found.uuids, nodeOrder, sharedFloat64(nodeOrder.length));
    const indexes = new Int32Array(snapshot.numberLimit("node"));
    for (let index = 0; index < nodes.length; index++) indexes[nodes[index] as number] = index;
    const { numbers, uuids, sources, targets } = yield* elementsOf(snapshot, "edge");
    for (const ends of [sources, targets]) {
      yield;
      gather(indexes, ends, ends);
    }
    const { topology, order } = yield* buildTopology(nodeUuids, { uuids, sources, targets });
    const edges = gather(numbers, order, new Int32Array(order.length));
    return new Shape({ version: snapshot.version, tables: tablesOf(snapshot) }, topology, { node: nodes, edge: edges });
  }

  /** Only the elements that pass, and of the edges only those with both their ends. */
  *part(keeps: Keeps): Stages<Shape> {
    const { topology, numbers } = this;
    const nodes = yield* indexesWhere(topology.nodeUuids.length, (node) =>
      keeps.node(topology.nodeUuids[node] as number),
    );
    const indexes = new Int32Array(topology.nodeUuids.length).fill(-1);
    for (const [index, node] of nodes.entries()) indexes[node] = index;
    const isKept = (node: number | undefined): boolean => indexes[node as number] !== -1;
    const edges = yield* indexesWhere(
      topology.edgeUuids.length,
      (edge) =>
        isKept(topology.sources[edge]) &&
        isKept(topology.targets[edge]) &&
        keeps.edge(topology.edgeUuids[edge] as number),
    );
    const ofEdges = (values: Int32Array): Int32Array => gather(values, edges, new Int32Array(edges.length));
    const endsOf = (ends: Int32Array): Int32Array => gather(indexes, ofEdges(ends), new Int32Array(edges.length));
    const { topology: part, order } = yield* buildTopology(
      gather(topology.nodeUuids, nodes, sharedFloat64(nodes.length)),
      {
        uuids: gather(topology.edgeUuids, edges, new Float64Array(edges.length)),
        sources: endsOf(topology.sources),
        targets: endsOf(topology.targets),
      },
    );
    return new Shape(this.source, part, {
      node: gather(numbers.node, nodes, new Int32Array(nodes.length)),
      edge: gather(ofEdges(numbers.edge), order, new Int32Array(order.length)),
    });
  }

  /** Whether another snapshot has the same elements, whatever their properties. */
  fits(snapshot: Snapshot): boolean {
    const tables = tablesOf(snapshot);
    const { version, tables: own } = this.source;
    const common = version === snapshot.version ? Infinity : Math.min(version.line, snapshot.version.line);
    return (
      tables.length === own.length && tables.every((table, place) => table === own[place] && table.changedAt <= common)
    );
  }

  /** The index of an element, or -1. */
  indexOf(kind: ElementKind, uuid: number): number {
    if (kind === "node") return this.#nodeRanks.rankOf(uuid);
    if (!this.#edgeLookup) {
      const { edgeUuids } = this.topology;
      const order = ascendingOrder(edgeUuids);
      this.#edgeLookup = { order, ranks: new UuidIndex(gather(edgeUuids, order, new Float64Array(order.length))) };
    }
    return this.#edgeLookup.order[this.#edgeLookup.ranks.rankOf(uuid)] ?? -1;
  }
}

function* indexesWhere(count: number, holds: (index: number) => boolean): Stages<Int32Array> {
  const found = new Int32Array(count);
  let size = 0;
  yield* inRanges(count, (first, end) => {
    for (let index = first; index < end; index++) if (holds(index)) found[size++] = index;
  });
  return found.subarray(0, size);
}

function tablesOf(snapshot: Snapshot): Table[] {
  return [...snapshot.tables("node"), ...snapshot.tables("edge")];
}

type Elements = Record<"numbers" | "sources" | "targets", Int32Array> & { readonly uuids: Float64Array };

function* elementsOf(snapshot: Snapshot, kind: ElementKind): Stages<Elements> {
  const counts = snapshot.tables(kind).map((table) => [table, table.count] as const);
  const most = counts.reduce((sum, [, count]) => sum + count, 0);
  const [numbers, uuids] = [new Int32Array(most), new Float64Array(most)];
  const [sources, targets] = [new Int32Array(kind === "edge" ? most : 0), new Int32Array(kind === "edge" ? most : 0)];
  let size = 0;
  for (const [table, count] of counts) {
    yield* inRanges(count, (first, end) => {
      const settled = snapshot.settledRows(table);
      for (let row = first; row < end; row++) {
        if (row >= settled && !snapshot.has(table, row)) continue;
        if (kind === "edge") {
          sources[size] = table.sources.at(row, snapshot.version);
          targets[size] = table.targets.at(row, snapshot.version);
        }
        numbers[size] = table.first + row;
        uuids[size++] = table.uuidAt(row);
      }
    });
  }
  const [from, to] = [sources.subarray(0, size), targets.subarray(0, size)];
  return { numbers: numbers.subarray(0, size), uuids: uuids.subarray(0, size), sources: from, targets: to };
}
