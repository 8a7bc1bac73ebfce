import { EdgeValue, NodeValue, PathValue } from "../../model/values/element.js";
import { Uuid, type Value } from "../../model/values/value.js";
import type { Topology } from "../../storage/projections/topology.js";
import type { Cell, ColumnType, ResultColumn, Row } from "./column.js";
import { invalidParameter } from "./parameter.js";

export type Naming = "uuid" | "id" | "both";

/** What turns the indexes in a row back into elements. */
export interface Identities {
  readonly topology: Topology;
  readonly idAt: ((node: number) => string) | undefined;
}

/** A column as the user sees it. One that holds nodes is shown twice when both identifiers are asked for. */
export interface ShownColumn {
  readonly name: string;
  readonly type: ColumnType;
  /** Which cell of a row it shows. */
  readonly position: number;
  readonly byId: boolean;
}

const HOLDS_NODES: ReadonlySet<ColumnType> = new Set(["node", "nodes", "trail", "nodeElement", "path"]);

export function showColumns(columns: readonly ResultColumn[], naming: Naming): ShownColumn[] {
  return columns.flatMap(({ name, type }, position) => {
    if (!HOLDS_NODES.has(type)) return [{ name, type, position, byId: false }];
    const byId = { name: name.replace("{id}", "id"), type, position, byId: true };
    const byUuid = { name: name.replace("{id}", "uuid"), type, position, byId: false };
    if (naming !== "both") return [naming === "id" ? byId : byUuid];
    return byId.name === byUuid.name ? [byId, { ...byUuid, name: `${name}_uuid` }] : [byUuid, byId];
  });
}

/** Whether a statement gets each result as an element, and not as a record of columns. */
export function givesElements([first]: readonly ResultColumn[]): boolean {
  return first?.type === "nodeElement" || first?.type === "path";
}

/** Reads one column of a row as a value, with nodes and edges as their identifiers. */
export function cellReader({ type, position, byId }: ShownColumn, { topology, idAt }: Identities): (row: Row) => Value {
  if (byId && !idAt) throw invalidParameter("return_id_uuid", "asks for _ids, but the projection has load_id: false");
  const node = (index: number): Value => (byId && idAt ? idAt(index) : new Uuid(topology.nodeUuids[index] as number));
  const edge = (index: number): Value => new Uuid(topology.edgeUuids[index] as number);
  const convert = converterOf(type, node, edge);
  return (row) => {
    const cell = row[position] ?? null;
    return cell === null ? null : convert(cell);
  };
}

function converterOf(
  type: ColumnType,
  node: (index: number) => Value,
  edge: (index: number) => Value,
): (cell: Cell) => Value {
  switch (type) {
    case "integer":
      return (cell) => BigInt(cell as number);
    case "float":
    case "scalar":
      return (cell) => cell as Value;
    case "text":
      return String;
    case "floats":
      return (cell) => Array.from(cell as ArrayLike<number>);
    case "node":
    case "nodeElement":
      return (cell) => node(cell as number);
    case "nodes":
      return (cell) => Array.from(cell as ArrayLike<number>, node);
    case "edges":
      return (cell) => Array.from(cell as ArrayLike<number>, edge);
    case "trail":
    case "path":
      return (cell) => Array.from(cell as ArrayLike<number>, (index, step) => (step % 2 === 0 ? node : edge)(index));
  }
}

/** Turns a row into the value that a statement gets: a record of the columns, a path, or a list of one node. */
export function rowPresenter(
  columns: readonly ResultColumn[],
  naming: Naming,
  identities: Identities,
): (row: Row) => Value {
  if (givesElements(columns)) return ([cell]) => elementOf(cell as number | ArrayLike<number>, identities.topology);
  const readers = showColumns(columns, naming).map((shown) => ({ ...shown, read: cellReader(shown, identities) }));
  return (row) => {
    const record = new Map<string, Value>();
    for (const { name, read } of readers) record.set(name, read(row));
    return record;
  };
}

function elementOf(cell: number | ArrayLike<number>, { nodeUuids, edgeUuids }: Topology): Value {
  if (typeof cell === "number") return [new NodeValue(nodeUuids[cell] as number)];
  const nodes: NodeValue[] = [];
  const edges: EdgeValue[] = [];
  for (let step = 0; step < cell.length; step++) {
    const index = cell[step] as number;
    if (step % 2 === 0) nodes.push(new NodeValue(nodeUuids[index] as number));
    else edges.push(new EdgeValue(edgeUuids[index] as number));
  }
  return new PathValue(nodes, edges);
}
