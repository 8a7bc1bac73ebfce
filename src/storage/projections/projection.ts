import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { ElementKind } from "../../model/values/element.js";
import { DecimalValue, type Value } from "../../model/values/value.js";
import { runAtOnce, type Stages } from "../arrays/stages.js";
import { RowIndex } from "../snapshot/row-index.js";
import type { Snapshot } from "../snapshot/snapshot.js";
import type { Keeps, Shape } from "./shape.js";
import type { Topology } from "./topology.js";

/** Which way edges may be followed from a node. */
export type Direction = "out" | "in" | "both";

/** The nearest double to a number of any kind, and NaN for anything else. */
export function toNumber(value: Value): number {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number(value);
  return value instanceof DecimalValue ? value.value.toNumber() : Number.NaN;
}

/** A snapshot that shows a chosen part of a graph. Statements read the snapshot, and algorithms go by its shape. */
export class Projection {
  /** The graph's definition when it was read, less the schemas and properties that were left out. */
  readonly definition: GraphDefinition;
  readonly topology: Topology;

  constructor(
    readonly snapshot: Snapshot,
    readonly shape: Shape,
    readonly direction: Direction,
    readonly hasIds: boolean,
    /** An estimate of the memory that it keeps in use. */
    readonly bytes: number,
    /** The snapshot has more elements than the shape. */
    private readonly isPart = false,
  ) {
    this.definition = snapshot.definition;
    this.topology = shape.topology;
  }

  /** For an algorithm that is to see only some elements. Its snapshot still has them all. */
  *part(keeps: Keeps): Stages<Projection> {
    return new Projection(this.snapshot, yield* this.shape.part(keeps), this.direction, this.hasIds, this.bytes, true);
  }

  uuids(kind: ElementKind): Float64Array {
    return kind === "node" ? this.topology.nodeUuids : this.topology.edgeUuids;
  }

  /** The index of an element, or -1. */
  indexOf(kind: ElementKind, uuid: number): number {
    return this.shape.indexOf(kind, uuid);
  }

  /** The index of the node with this `_id`, or -1. */
  indexOfId(id: string): number {
    const { snapshot } = this;
    const found: number[] = [];
    for (const table of snapshot.tables("node")) {
      const column = snapshot.column(table, "_id");
      if (!column) continue;
      column.index ??= runAtOnce(RowIndex.of(table, column.cells));
      column.index.find(column.dictionary.codeOf(id), snapshot.version, found);
    }
    return found[0] === undefined ? -1 : this.indexOf("node", snapshot.uuidOf("node", found[0]));
  }

  idAt(node: number): string {
    return this.valueAt("node", node, "_id") as string;
  }

  valueAt(kind: ElementKind, index: number, name: string): Value {
    return this.snapshot.valueOf(kind, this.shape.numbers[kind][index] as number, name);
  }

  /** Gives what {@link toNumber} would of an element's property, without making a value of it. */
  numbersOf(kind: ElementKind, name: string): (index: number) => number {
    const { snapshot } = this;
    const numbers = this.shape.numbers[kind];
    let table = snapshot.tables(kind)[0];
    let column = table && snapshot.column(table, name);
    return (index) => {
      const number = numbers[index] as number;
      if (!table?.holds(number)) {
        table = snapshot.layout.tableAt(kind, number);
        column = snapshot.column(table, name);
      }
      if (!column) return Number.NaN;
      const cell = column.cells.at(number - table.first, snapshot.version);
      return column.encoding === "integer" || column.encoding === "float" ? cell : toNumber(column.decode(cell));
    };
  }

  /** The properties that any of its nodes, or edges, have. */
  propertyNames(kind: ElementKind): string[] {
    const { snapshot } = this;
    const tables = snapshot.tables(kind);
    const names = tables.flatMap((table) => snapshot.namesOf(table).filter((name) => snapshot.column(table, name)));
    const isHeld = (name: string): boolean =>
      this.uuids(kind).some((_, index) => this.valueAt(kind, index, name) !== null);
    return [...new Set(names)].filter((name) => !this.isPart || isHeld(name));
  }

  /** The labels that any of its nodes, or edges, have. */
  labels(kind: ElementKind): Set<string> {
    const tables = this.snapshot.tables(kind);
    const held = tables.filter(
      (table) => !this.isPart || this.shape.numbers[kind].some((number) => table.holds(number)),
    );
    return new Set(held.flatMap((table) => table.labels));
  }

  /** An element's labels in an open graph, and the name of its schema in a typed one. */
  labelsAt(kind: ElementKind, index: number): readonly string[] {
    return this.snapshot.labelsOf(this.snapshot.layout.tableAt(kind, this.shape.numbers[kind][index] as number));
  }
}
