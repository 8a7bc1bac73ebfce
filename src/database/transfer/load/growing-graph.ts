import type { GraphDefinition, PropertyDefinition, SchemaDefinition } from "../../../model/catalog/catalog.js";
import { findGraph, findProperty, findSchema, graphNamed, schemaWithId } from "../../../model/catalog/lookup.js";
import { newGraph } from "../../../model/definitions/graphs.js";
import { checkName } from "../../../model/definitions/naming.js";
import { addProperty } from "../../../model/definitions/properties.js";
import { addSchema } from "../../../model/definitions/schemas.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { ElementKind } from "../../../model/values/element.js";
import type { PropertyType } from "../../../model/values/type.js";
import { parseType, toPropertyType } from "../../../model/values/type-name.js";
import type { Transaction } from "../../../storage/adapter/contract.js";
import { placeOf } from "../../../storage/writes/fit.js";
import type { Rights } from "../../access/rights.js";
import type { BadRows } from "../bad-rows.js";
import { ANY_TYPE, type Batch, type Column, type Declaration, LABELS, type Row } from "../batch.js";
import { looseName } from "../loose-name.js";
import { placed, placeIn } from "../place.js";

/** Rows of one batch that have the same labels. */
export interface Group {
  readonly batch: Batch;
  readonly schema: SchemaDefinition;
  /** The labels that are stored with each element, which only an open graph has. */
  readonly labels: readonly string[];
  readonly rows: readonly Row[];
  /** The columns in which these rows have values. */
  readonly targets: readonly Target[];
}

/** Where the values of a column go. Without a type, each keeps its own. */
export interface Target {
  readonly index: number;
  readonly column: Column;
  readonly name: string;
  readonly type: PropertyType | undefined;
}

/** What the rows of one file have used so far. */
interface FileUsage {
  readonly schemas: Map<number, SchemaDefinition>;
  readonly emptyColumns: Map<string, Column>;
}

function declaredType({ type }: Column): PropertyType | undefined {
  return type === ANY_TYPE ? undefined : toPropertyType(parseType(type));
}

/**
 * The graph that is being loaded, which gains the schemas and properties that its rows need. One file often holds
 * several labels, so a schema only gets the columns in which its own rows have values.
 */
export class GrowingGraph {
  readonly #usage = new Map<string, FileUsage>();
  readonly isNew: boolean;
  #saved: GraphDefinition | undefined;
  #definition: GraphDefinition;

  private constructor(
    private readonly transaction: Transaction,
    private readonly rights: Rights,
    definition: GraphDefinition,
    private readonly signal: AbortSignal,
  ) {
    this.#saved = findGraph(transaction.catalog, definition.name);
    this.isNew = this.#saved === undefined;
    this.#definition = definition;
  }

  static async open(
    transaction: Transaction,
    rights: Rights,
    name: string,
    { open, description, schemas }: Declaration,
    signal: AbortSignal,
  ): Promise<GrowingGraph> {
    const existing = findGraph(transaction.catalog, name);
    if (!existing) rights.require("CREATE_GRAPH");
    const definition = existing ?? newGraph(await transaction.newGraphId(signal), name, { open, description });
    const graph = new GrowingGraph(transaction, rights, definition, signal);
    for (const declared of open || definition.open ? [] : schemas) {
      const schema = graph.#ensureSchema(declared.kind, declared.name, declared.description);
      for (const property of declared.properties) {
        if (!findProperty(graph.#current(schema), property.name)) graph.#addProperty(schema, property);
      }
    }
    await graph.#save();
    return graph;
  }

  get definition(): GraphDefinition {
    return this.#definition;
  }

  async edit(change: (definition: GraphDefinition) => GraphDefinition): Promise<void> {
    this.#definition = change(this.#definition);
    await this.#save();
  }

  /** Makes room for nodes that have this label, or none, and no properties. */
  async placeForNodes(label: string | undefined): Promise<Pick<Group, "schema" | "labels">> {
    if (this.#definition.open) return placeOf(this.#definition, "node", label === undefined ? [] : [label]);
    const schema = this.#ensureSchema("node", label ?? "default");
    await this.#save();
    return { schema, labels: [] };
  }

  /** Makes room for a batch, and sorts its rows by their labels. */
  async accommodate(batch: Batch, badRows: BadRows): Promise<Group[]> {
    const groups = rowsByLabels(batch).flatMap((rows) => {
      const place = this.#placeOf(batch, rows, badRows);
      return place ? { ...place, batch, rows, targets: this.#targetsOf(batch, place.schema, rows) } : [];
    });
    await this.#save();
    return groups.map((group) => ({ ...group, schema: this.#current(group.schema) }));
  }

  /** Gives a column that had no value at all to every schema of its file, so that what a header names exists. */
  async finish(): Promise<void> {
    if (!this.rights.hasOn(this.#definition.name, "CREATE_PROPERTY")) return;
    for (const { schemas, emptyColumns } of this.#usage.values()) {
      const columns = [...emptyColumns.values()];
      for (const schema of schemas.values()) {
        for (const column of columns) this.#ensureProperty(schema, column, columns);
      }
    }
    await this.#save();
  }

  #placeOf(batch: Batch, rows: readonly Row[], badRows: BadRows): Pick<Group, "schema" | "labels"> | undefined {
    const labels = rows[0]?.labels ?? [];
    try {
      if (this.#definition.open) return placeOf(this.#definition, batch.kind, labels);
      const [name = "default", ...others] = new Set(labels);
      if (others.length === 0) return { schema: this.#ensureSchema(batch.kind, name), labels: [] };
      throw new HopgateError(
        "INVALID_VALUE",
        `Each ${batch.kind} of a typed graph needs exactly one schema, and this one has the labels ` +
          `${labels.join(" and ")}. An open graph takes several: make the graph with --open.`,
      );
    } catch (error) {
      for (const row of rows) badRows.refuseRow(placed(error, placeIn(batch, row.line, LABELS)), batch, row);
      return undefined;
    }
  }

  #targetsOf(batch: Batch, schema: SchemaDefinition, rows: readonly Row[]): Target[] {
    const usage = this.#definition.open ? undefined : this.#usageOf(batch);
    usage?.schemas.set(schema.id, schema);
    return batch.columns.flatMap((column, index) => {
      const first = rows.find(({ cells }) => cells[index] !== null);
      if (!first) return [];
      usage?.emptyColumns.delete(column.name);
      try {
        checkName("property", column.name);
        if (!usage) return { index, column, name: column.name, type: declaredType(column) };
        const { name, type } = this.#ensureProperty(schema, column, batch.columns);
        return { index, column, name, type };
      } catch (error) {
        throw placed(error, placeIn(batch, first.line, column.name));
      }
    });
  }

  #usageOf({ kind, file, columns }: Batch): FileUsage {
    const key = `${kind} ${file}`;
    const usage = this.#usage.get(key) ?? {
      schemas: new Map(),
      emptyColumns: new Map(columns.map((column) => [column.name, column])),
    };
    this.#usage.set(key, usage);
    return usage;
  }

  #ensureSchema(kind: ElementKind, name: string, description?: string): SchemaDefinition {
    const schema = findSchema(this.#definition, kind, name);
    if (schema) return schema;
    this.rights.requireOn(this.#definition.name, "CREATE_SCHEMA");
    this.#definition = addSchema(this.#definition, { element: kind, name, description, properties: [] });
    return this.#ensureSchema(kind, name);
  }

  /** A column also means a property that is spelled another way, unless another column may mean it. */
  #ensureProperty(schema: SchemaDefinition, column: Column, columns: readonly Column[]): PropertyDefinition {
    const current = this.#current(schema);
    const isAlike = ({ name }: { readonly name: string }): boolean => looseName(name) === looseName(column.name);
    const property =
      findProperty(current, column.name) ??
      (columns.filter(isAlike).length === 1 ? current.properties.find(isAlike) : undefined);
    if (property) return property;
    this.#addProperty(schema, column);
    return this.#ensureProperty(schema, column, columns);
  }

  #addProperty(schema: SchemaDefinition, column: Column & { description?: string; encryption?: string }): void {
    this.rights.requireOn(this.#definition.name, "CREATE_PROPERTY");
    const { name, description, encryption } = column;
    const type = declaredType(column) ?? { kind: "text" };
    this.#definition = addProperty(this.#definition, schema, { name, type, description, encryption });
  }

  #current({ kind, id }: SchemaDefinition): SchemaDefinition {
    return schemaWithId(this.#definition, kind, id);
  }

  async #save(): Promise<void> {
    if (this.#definition === this.#saved) return;
    await this.transaction.saveGraph(this.#definition, this.signal);
    this.#definition = graphNamed(this.transaction.catalog, this.#definition.name);
    this.#saved = this.#definition;
  }
}

function rowsByLabels({ rows }: Batch): (readonly Row[])[] {
  if (rows.length > 0 && rows.every(({ labels }) => labels === rows[0]?.labels)) return [rows];
  const groups = new Map<string, Row[]>();
  const groupsOfOne = new Map<string, Row[]>();
  for (const row of rows) {
    const isSingle = row.labels.length === 1;
    const known = isSingle ? groupsOfOne : groups;
    const key = isSingle ? (row.labels[0] as string) : JSON.stringify(row.labels);
    const group = known.get(key);
    if (group) group.push(row);
    else known.set(key, [row]);
  }
  return [...groupsOfOne.values(), ...groups.values()];
}
