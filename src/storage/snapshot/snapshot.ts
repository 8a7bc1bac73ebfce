import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { schemasOf } from "../../model/catalog/lookup.js";
import {
  type EdgeRecord,
  EdgeValue,
  type ElementKind,
  NO_PROPERTIES,
  type NodeRecord,
  NodeValue,
  type Selection,
  schemaIdOf,
} from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { Adjacencies, EdgeSource, Way } from "./adjacencies.js";
import { Lists } from "./adjacency.js";
import { ABSENT } from "./cells.js";
import type { Column } from "./column.js";
import type { Layout } from "./layout.js";
import type { Table, TableIdentity } from "./table.js";
import type { Version } from "./version.js";

/** What is shown of a graph: all of it, what a user may read, or what a projection has. */
export interface Sight {
  /** In a typed graph, only its schemas and properties are shown. */
  readonly definition: GraphDefinition;
  /** These two narrow an open graph. An edge is shown only if both its ends are. */
  showsTable?(table: TableIdentity): boolean;
  showsProperty?(table: TableIdentity, name: string): boolean;
}

interface TableContents {
  /** Null for a property that is held and has no value, or is not shown. */
  readonly columns: Map<string, Column | null | undefined>;
  /** Of edges: whether some end at nodes that are not shown. */
  readonly hasHiddenEnds: boolean;
}

/** A graph in memory at one moment, or as much of it as is loaded. It never changes. */
export class Snapshot implements EdgeSource {
  readonly definition: GraphDefinition;
  readonly #tables: Partial<Record<ElementKind, readonly Table[]>> = {};
  readonly #contents = new Map<Table, TableContents>();

  constructor(
    readonly layout: Layout,
    readonly version: Version,
    readonly adjacencies: Adjacencies,
    readonly sight: Sight,
  ) {
    this.definition = sight.definition;
  }

  /** The same, showing no more than `sight` does. That must hide no element, since the adjacencies are shared. */
  narrowed({ definition, showsProperty }: Omit<Sight, "showsTable">): Snapshot {
    const own = this.sight;
    return new Snapshot(this.layout, this.version, this.adjacencies, {
      definition,
      showsTable: own.showsTable,
      showsProperty: (table, name) =>
        own.showsProperty?.(table, name) !== false && showsProperty?.(table, name) !== false,
    });
  }

  /** No element of this kind has a number as high. */
  numberLimit(kind: ElementKind): number {
    const last = this.layout.tables(kind).at(-1);
    return last ? last.first + last.capacity : 0;
  }

  /** Those that are held and shown, in order of their numbers. */
  tables(kind: ElementKind, schemaIds?: readonly number[]): readonly Table[] {
    this.#tables[kind] ??= this.layout.tables(kind).filter((table) => this.shows(table));
    return schemaIds ? this.#tables[kind].filter(({ schemaId }) => schemaIds.includes(schemaId)) : this.#tables[kind];
  }

  shows(table: TableIdentity): boolean {
    if (this.definition.open) return this.sight.showsTable?.(table) ?? true;
    return this.definition.schemas.some(({ kind, id }) => id === table.schemaId && kind === table.kind);
  }

  /** Whether it has all the elements of a schema that are shown. */
  holdsSchema(kind: ElementKind, schemaId: number): boolean {
    const schema = this.layout.schema(kind, schemaId);
    return (
      schema !== undefined && ![...schema.missing.values()].some((labels) => this.shows({ kind, schemaId, labels }))
    );
  }

  /** What a label test sees of a table's elements. */
  labelsOf(table: TableIdentity): readonly string[] {
    if (this.definition.open) return table.labels;
    return schemasOf(this.definition, table.kind).flatMap(({ id, name }) => (id === table.schemaId ? name : []));
  }

  /** Null if the property is null throughout the table, and undefined if it is not loaded. */
  column(table: Table, name: string): Column | null | undefined {
    const { columns } = this.#contentsOf(table);
    if (!columns.has(name)) columns.set(name, this.#findColumn(table, name));
    return columns.get(name);
  }

  /** The names that a selection stands for, if all of them are loaded, and for nodes the `_id`s too. */
  heldNames(table: Table, selection: Selection): readonly string[] | undefined {
    const names = selection === "all" ? this.#allNames(table) : selection;
    if (table.kind === "node" && this.column(table, "_id") === undefined) return undefined;
    return names?.every((name) => this.column(table, name) !== undefined) ? names : undefined;
  }

  /** The custom properties that a table's elements may have, of those that are loaded. */
  namesOf(table: Table): readonly string[] {
    const loaded = this.layout.schema(table.kind, table.schemaId)?.properties.keys() ?? [];
    return this.#allNames(table) ?? [...loaded].filter((name) => name !== "_id");
  }

  settledRows(table: Table): number {
    return this.#contentsOf(table).hasHiddenEnds ? 0 : table.settledRows;
  }

  has(table: Table, row: number): boolean {
    if (!table.has(row, this.version)) return false;
    if (table.kind === "node" || !this.#contentsOf(table).hasHiddenEnds) return true;
    const shown = this.tables("node");
    const isShown = (node: number): boolean => shown.some((each) => each.holds(node));
    return isShown(table.sources.at(row, this.version)) && isShown(table.targets.at(row, this.version));
  }

  /** The number of an element that exists and is shown, or {@link ABSENT}. */
  numberOf(kind: ElementKind, uuid: number): number {
    for (const table of this.layout.schema(kind, schemaIdOf(uuid))?.tables ?? []) {
      const row = table.rowOf(uuid);
      if (row !== ABSENT && this.has(table, row)) return this.shows(table) ? table.first + row : ABSENT;
    }
    return ABSENT;
  }

  uuidOf(kind: ElementKind, number: number): number {
    const table = this.layout.tableAt(kind, number);
    return table.uuidAt(number - table.first);
  }

  /** The number of the node at one end of an edge. */
  endOf(edge: number, end: "sources" | "targets"): number {
    const table = this.layout.tableAt("edge", edge);
    return table[end].at(edge - table.first, this.version);
  }

  /** A property that is not loaded reads as null. */
  valueOf(kind: ElementKind, number: number, name: string): Value {
    const table = this.layout.tableAt(kind, number);
    return this.column(table, name)?.valueAt(number - table.first, this.version) ?? null;
  }

  /** Without `_id`s, that of every node is "". */
  nodeRecord(table: Table, row: number, names: readonly string[]): NodeRecord {
    const id = (this.column(table, "_id")?.valueAt(row, this.version) ?? "") as string;
    return { uuid: table.uuidAt(row), id, labels: table.labels, properties: this.#propertiesAt(table, row, names) };
  }

  edgeRecord(table: Table, row: number, names: readonly string[]): EdgeRecord {
    return {
      uuid: table.uuidAt(row),
      from: this.uuidOf("node", table.sources.at(row, this.version)),
      to: this.uuidOf("node", table.targets.at(row, this.version)),
      labels: table.labels,
      properties: this.#propertiesAt(table, row, names),
    };
  }

  /** With its record, if `selection` is given and loaded. Otherwise the engine fetches that when it must. */
  nodeValue(node: number, selection?: Selection): NodeValue {
    const table = this.layout.tableAt("node", node);
    const row = node - table.first;
    const names = selection && this.heldNames(table, selection);
    return new NodeValue(table.uuidAt(row), names && this.nodeRecord(table, row, names), names && selection);
  }

  /** Like {@link nodeValue}, but it always has its ends and labels. */
  edgeValue(edge: number, selection: Selection = NO_PROPERTIES): EdgeValue {
    const table = this.layout.tableAt("edge", edge);
    const names = this.heldNames(table, selection);
    const record = this.edgeRecord(table, edge - table.first, names ?? NO_PROPERTIES);
    return new EdgeValue(record.uuid, record, names ? selection : NO_PROPERTIES);
  }

  /** Undefined if they have yet to be built. */
  listsNow(way: Way): Lists | undefined {
    const adjacency = this.adjacencies.find(way, this);
    return adjacency && new Lists(adjacency, this.version);
  }

  async lists(way: Way): Promise<Lists> {
    return new Lists(await this.adjacencies.get(way, this), this.version);
  }

  #contentsOf(table: Table): TableContents {
    let contents = this.#contents.get(table);
    if (!contents) {
      const hasHiddenEnds = table.endPairs.some(({ source, target }) => !this.shows(source) || !this.shows(target));
      contents = { columns: new Map(), hasHiddenEnds };
      this.#contents.set(table, contents);
    }
    return contents;
  }

  #findColumn(table: Table, name: string): Column | null | undefined {
    if (name === "_id" ? table.kind === "edge" : !this.#showsProperty(table, name)) return null;
    const schema = this.layout.schema(table.kind, table.schemaId);
    const property = schema?.properties.get(name);
    if (property) return property.columns.get(table) ?? null;
    return schema?.isComplete && name !== "_id" ? null : undefined;
  }

  #showsProperty(table: Table, name: string): boolean {
    if (this.definition.open) return this.sight.showsProperty?.(table, name) ?? true;
    return this.#allNames(table)?.includes(name) ?? false;
  }

  #allNames({ kind, schemaId }: Table): readonly string[] | undefined {
    if (!this.definition.open) {
      const schema = this.definition.schemas.find((each) => each.id === schemaId && each.kind === kind);
      return schema?.properties.map(({ name }) => name);
    }
    const schema = this.layout.schema(kind, schemaId);
    return schema?.isComplete ? [...schema.properties.keys()].filter((name) => name !== "_id") : undefined;
  }

  #propertiesAt(table: Table, row: number, names: readonly string[]): Map<string, Value> {
    const properties = new Map<string, Value>();
    for (const name of names) {
      const value = this.column(table, name)?.valueAt(row, this.version) ?? null;
      if (value !== null) properties.set(name, value);
    }
    return properties;
  }
}
