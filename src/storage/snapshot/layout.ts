import type { ElementKind } from "../../model/values/element.js";
import { ABSENT } from "./cells.js";
import type { Column } from "./column.js";
import { Dictionary } from "./dictionary.js";
import type { Numbering, Table, TableIdentity } from "./table.js";

export type SchemaKey = `${ElementKind} ${number}`;

export function schemaKey({ kind, schemaId }: Pick<TableIdentity, "kind" | "schemaId">): SchemaKey {
  return `${kind} ${schemaId}`;
}

export function labelKey(labels: readonly string[]): string {
  return labels.length === 0 ? "" : JSON.stringify(labels);
}

/** One property of a schema, which is loaded and evicted as a whole. */
export interface HeldProperty {
  /** A table in which it is always null has none. */
  readonly columns: ReadonlyMap<Table, Column>;
  readonly dictionary: Dictionary;
  /** Shared by the copies that changes make of it. */
  readonly use: { at: number };
}

export function emptyProperty(): HeldProperty {
  return { columns: new Map(), dictionary: new Dictionary(), use: { at: 0 } };
}

export function bytesOfProperty({ columns, dictionary }: HeldProperty, part: "bytes" | "heapBytes" = "bytes"): number {
  return [...columns.values()].reduce((bytes, column) => bytes + column[part], dictionary[part]);
}

export interface HeldSchema {
  readonly kind: ElementKind;
  readonly schemaId: number;
  /** Several may have the same labels, if one ran out of numbers. */
  readonly tables: readonly Table[];
  /** By `labelKey`: the labels of an open graph's edges that exist and are not held. */
  readonly missing: ReadonlyMap<string, readonly string[]>;
  /** `_id` is among them. */
  readonly properties: ReadonlyMap<string, HeldProperty>;
  /** In an open graph: no element has a property that is not held. */
  readonly isComplete: boolean;
}

/**
 * Which parts of a graph are in memory, and how they are encoded. It never changes, so whatever was compiled for a
 * layout stays right for every version that has it. Most writes leave it as it is.
 */
export class Layout {
  readonly #tables: Partial<Record<ElementKind, readonly Table[]>> = {};
  readonly #byLabels = new Map<HeldSchema, Map<string, Table[]>>();
  readonly #widenings: number;

  constructor(
    readonly numbering: Numbering,
    readonly schemas: ReadonlyMap<SchemaKey, HeldSchema> = new Map(),
  ) {
    this.#widenings = numbering.widenings;
  }

  /** Itself, unless what was compiled for it may no longer hold. */
  renewed(): Layout {
    return this.#widenings === this.numbering.widenings ? this : new Layout(this.numbering, this.schemas);
  }

  schema(kind: ElementKind, schemaId: number): HeldSchema | undefined {
    return this.schemas.get(`${kind} ${schemaId}`);
  }

  /** In order of their numbers. */
  tables(kind: ElementKind): readonly Table[] {
    this.#tables[kind] ??= [...this.schemas.values()]
      .flatMap((schema) => (schema.kind === kind ? schema.tables : []))
      .sort((a, b) => a.first - b.first);
    return this.#tables[kind];
  }

  /** The table of an element's number. */
  tableAt(kind: ElementKind, number: number): Table {
    const tables = this.tables(kind);
    let low = 0;
    for (let high = tables.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if ((tables[middle] as Table).first <= number) low = middle;
      else high = middle - 1;
    }
    return tables[low] as Table;
  }

  tablesWith(schema: HeldSchema, labels: readonly string[]): readonly Table[] {
    if (schema.tables.length === 1 && labels.length === 0 && schema.tables[0]?.labels.length === 0)
      return schema.tables;
    let byLabels = this.#byLabels.get(schema);
    if (!byLabels) {
      byLabels = new Map();
      for (const table of schema.tables) {
        byLabels.set(labelKey(table.labels), [...(byLabels.get(labelKey(table.labels)) ?? []), table]);
      }
      this.#byLabels.set(schema, byLabels);
    }
    return byLabels.get(labelKey(labels)) ?? [];
  }

  withSchema(schema: HeldSchema): Layout {
    return new Layout(this.numbering, new Map(this.schemas).set(schemaKey(schema), schema));
  }

  withoutSchema(key: SchemaKey): Layout {
    return new Layout(this.numbering, new Map([...this.schemas].filter(([each]) => each !== key)));
  }

  withProperty(key: SchemaKey, name: string, property: HeldProperty): Layout {
    const schema = this.schemas.get(key);
    return schema ? this.withSchema({ ...schema, properties: new Map(schema.properties).set(name, property) }) : this;
  }

  withoutProperty(key: SchemaKey, name: string): Layout {
    const schema = this.schemas.get(key);
    if (!schema) return this;
    const properties = new Map([...schema.properties].filter(([each]) => each !== name));
    return this.withSchema({ ...schema, properties, isComplete: false });
  }

  /** Without the edges that have the labels of this table. In a typed graph those are all of its schema. */
  withoutEdges(table: Table, isOpen: boolean): Layout {
    const schema = this.schemas.get(schemaKey(table));
    if (!schema || !isOpen) return this.withoutSchema(schemaKey(table));
    const gone = this.tablesWith(schema, table.labels);
    const without = (property: HeldProperty): HeldProperty => ({
      ...property,
      columns: new Map([...property.columns].filter(([each]) => !gone.includes(each))),
    });
    return this.withSchema({
      ...schema,
      tables: schema.tables.filter((each) => !gone.includes(each)),
      missing: new Map(schema.missing).set(labelKey(table.labels), table.labels),
      properties: new Map([...schema.properties].map(([name, property]) => [name, without(property)])),
    });
  }
}

/** The number that an element has in one of some tables, in any version, or {@link ABSENT}. */
export function numberAmong(tables: readonly Table[], uuid: number): number {
  for (const table of tables) {
    const row = table.rowOf(uuid);
    if (row !== ABSENT) return table.first + row;
  }
  return ABSENT;
}
