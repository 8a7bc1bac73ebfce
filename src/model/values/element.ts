import type { RecordValue } from "./value.js";

export type ElementKind = "node" | "edge";

export const ELEMENT_KINDS: readonly ElementKind[] = ["node", "edge"];

/** The properties that name the ends of an edge. */
export const END_PROPERTIES: readonly string[] = ["_from", "_to", "_from_uuid", "_to_uuid"];
export const SYSTEM_PROPERTIES: Readonly<Record<ElementKind, readonly string[]>> = {
  node: ["_id", "_uuid"],
  edge: ["_uuid", ...END_PROPERTIES],
};

export function isSystemProperty(name: string): boolean {
  return SYSTEM_PROPERTIES.node.includes(name) || SYSTEM_PROPERTIES.edge.includes(name);
}

/** Which custom properties to read. An empty list asks for the bare record: identifiers and labels. */
export type Selection = "all" | readonly string[];

interface StoredElement {
  readonly uuid: number;
  /** The labels of an element in an open graph. In a typed graph this is empty: the `uuid` tells the schema. */
  readonly labels: readonly string[];
  /** At least the selected properties. One that is null may be left out. */
  readonly properties: RecordValue;
}

export interface NodeRecord extends StoredElement {
  readonly id: string;
}

export interface EdgeRecord extends StoredElement {
  /** The `uuid` of the source node. */
  readonly from: number;
  /** The `uuid` of the destination node. */
  readonly to: number;
}

export interface RecordOf {
  readonly node: NodeRecord;
  readonly edge: EdgeRecord;
}

export type ElementRecord = NodeRecord | EdgeRecord;

/**
 * A node in a row. Its identity is the `uuid`. The record is a cache that the executor fills, a batch at a
 * time, before it evaluates anything that reads it; `selection` says how much of it is there.
 */
export class NodeValue {
  readonly kind = "node";

  constructor(
    readonly uuid: number,
    public record?: NodeRecord,
    public selection: Selection = NO_PROPERTIES,
  ) {}
}

/** An edge in a row, cached like a {@link NodeValue}. `ends` holds `_from` and `_to` once they are asked for. */
export class EdgeValue {
  readonly kind = "edge";

  constructor(
    readonly uuid: number,
    public record?: EdgeRecord,
    public selection: Selection = NO_PROPERTIES,
    public ends?: { readonly from: string; readonly to: string },
  ) {}
}

export type ElementValue = NodeValue | EdgeValue;

/** Nodes in walking order, and the edges between them: always one node more than edges. */
export class PathValue {
  constructor(
    readonly nodes: readonly NodeValue[],
    readonly edges: readonly EdgeValue[],
  ) {}
}

export const NO_PROPERTIES: readonly string[] = [];

/** The selection of a record that may be out of date. It is loaded anew, and stays only if its element is gone. */
export const LAST_KNOWN: readonly string[] = [];

export function isElement(value: unknown): value is ElementValue {
  return value instanceof NodeValue || value instanceof EdgeValue;
}

/** A `uuid` is a schema's id in the high 15 bits and a serial number in the low 38, so it is a safe integer. */
export const SERIALS_PER_SCHEMA = 2 ** 38;
export const MAX_SCHEMA_ID = 2 ** 15 - 1;

export function makeUuid(schemaId: number, serial: number): number {
  return schemaId * SERIALS_PER_SCHEMA + serial;
}

export function schemaIdOf(uuid: number): number {
  return Math.floor(uuid / SERIALS_PER_SCHEMA);
}
