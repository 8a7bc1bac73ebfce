import type { Cipher } from "hopgate/adapter";
import {
  type ElementKind,
  type GraphDefinition,
  HopgateError,
  type PropertyDefinition,
  required,
  type SchemaDefinition,
} from "hopgate/adapter";
import { type Codec, codecOf, encrypted } from "./codecs.js";

/**
 * The table of one schema. Every table has `uuid bigint`. Nodes have `id text`, and edges `from_uuid bigint` and
 * `to_uuid bigint`. An open graph then has `labels text[]` and `properties jsonb`, and a typed one its `columns`.
 * All text is `COLLATE "C"`, which orders it by code point.
 */
export interface ElementTable {
  /** Qualified and quoted, ready for SQL. */
  readonly name: string;
  /** The name within the namespace, from which those of its indexes are made. */
  readonly localName: string;
  readonly schema: SchemaDefinition;
  readonly open: boolean;
  /** By the property's name, in the schema's order. */
  readonly columns: ReadonlyMap<string, PropertyColumn>;
}

export interface PropertyColumn {
  readonly name: string;
  readonly property: PropertyDefinition;
  readonly codec: Codec;
}

export function checkNamespace(namespace: string): void {
  if (/^(?!pg_)[a-z_][a-z0-9_]{0,62}$/.test(namespace)) return;
  throw new HopgateError(
    "INVALID_VALUE",
    `"${namespace}" cannot name a Postgres schema. Use up to 63 lower-case letters, digits and underscores.`,
  );
}

/** Where things are kept. Physical names are made from ids alone, so no user's text is ever part of SQL. */
export class Layout {
  private readonly tablesByGraph = new WeakMap<GraphDefinition, Record<ElementKind, Map<number, ElementTable>>>();

  constructor(
    readonly namespace: string,
    /** Replaced when another store takes the place of this one, whose definitions are then new objects too. */
    public cipher: Cipher,
  ) {}

  qualify(localName: string): string {
    return `"${this.namespace}".${localName}`;
  }

  /** The tables of a graph's nodes or edges, by schema id. */
  tables(graph: GraphDefinition, kind: ElementKind): ReadonlyMap<number, ElementTable> {
    let tables = this.tablesByGraph.get(graph);
    if (!tables) {
      tables = { node: new Map(), edge: new Map() };
      for (const schema of graph.schemas) tables[schema.kind].set(schema.id, this.describe(graph, schema));
      this.tablesByGraph.set(graph, tables);
    }
    return tables[kind];
  }

  table(graph: GraphDefinition, kind: ElementKind, schemaId: number): ElementTable {
    return required(this.tables(graph, kind).get(schemaId), "schema");
  }

  private describe(graph: GraphDefinition, schema: SchemaDefinition): ElementTable {
    const localName = `g${graph.id}_${schema.kind === "node" ? "n" : "e"}${schema.id}${schema.generation ? `v${schema.generation}` : ""}`;
    const columns = new Map<string, PropertyColumn>();
    for (const property of graph.open ? [] : schema.properties) {
      const plain = codecOf(property.type);
      const codec = property.encryption === undefined ? plain : encrypted(plain, this.cipher);
      columns.set(property.name, { name: `p${property.id}`, property, codec });
    }
    return { name: this.qualify(localName), localName, schema, open: graph.open, columns };
  }
}

/** The column of a property, by the id with which indexes and constraints refer to it. */
export function columnWithId(table: ElementTable, propertyId: number): PropertyColumn | undefined {
  return [...table.columns.values()].find(({ property }) => property.id === propertyId);
}

/** An empty table that the graph's writers lock. Unlike an advisory lock, it can be taken before the snapshot. */
export function lockTableName(graphId: number): string {
  return `g${graphId}_lock`;
}
