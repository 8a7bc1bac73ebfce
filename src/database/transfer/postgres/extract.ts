/** The statements that copy the rows of mapped tables. */
import type { ElementKind } from "../../../model/values/element.js";
import { type ColumnReading, readingsOf } from "./column-types.js";
import { joinOf, keyColumnsOf, type MappedTable, type Reference } from "./mapping.js";
import type { SourceSession } from "./session.js";
import type { SourceTable } from "./tables.js";

/** A statement whose rows are the keys, one JSON array each, and then the columns. */
export interface Extract {
  readonly kind: ElementKind;
  readonly label: string;
  readonly table: SourceTable;
  /** For each key, the label of the node that it identifies. */
  readonly keyLabels: readonly string[];
  readonly columns: readonly (ColumnReading & { readonly name: string })[];
  readonly sql: string;
}

interface ExtractOptions {
  readonly jsonRecords?: boolean;
  notify(message: string): void;
}

export async function extractsOf(
  session: SourceSession,
  mapped: MappedTable,
  options: ExtractOptions,
): Promise<Extract[]> {
  const { kind, label, table, properties, references } = mapped;
  const readings = await readingsOf(session, { ...table, columns: properties.map(({ column }) => column) }, options);
  const columns = readings.map((reading, index) => ({ ...reading, name: properties[index]?.name ?? "" }));
  const select = (keys: readonly string[], values: Extract["columns"], joined: readonly Reference[]): string => {
    const joins = joined.map((reference, index) => joinOf(table, reference, `r${index}`));
    return `SELECT ${[...keys, ...values.map(({ sql }) => sql)].join(", ")} FROM ${table.sql} t ${joins.join(" ")}`;
  };
  if (kind === "edge") {
    const keys = references.map(({ to }, index) => keyOf(to, `r${index}`));
    const keyLabels = references.map(({ toLabel }) => toLabel);
    return [{ kind, label, table, keyLabels, columns, sql: select(keys, columns, references) }];
  }
  if (!keyColumnsOf(table)) {
    options.notify(`${table.name} has no primary key, so the _ids of its nodes come from where its rows are stored.`);
  }
  const edges = references.map((reference): Extract => {
    const sql = select([keyOf(table, "t"), keyOf(reference.to, "r0")], [], [reference]);
    return { kind: "edge", label: reference.label, table, keyLabels: [label, reference.toLabel], columns: [], sql };
  });
  return [{ kind, label, table, keyLabels: [label], columns, sql: select([keyOf(table, "t")], columns, []) }, ...edges];
}

/** Within one snapshot, a row with no key is known by its place. */
function keyOf(table: SourceTable, alias: string): string {
  const place = [...(table.isPartitioned ? ["tableoid"] : []), "ctid"];
  const parts = keyColumnsOf(table)?.map(({ sql }) => sql) ?? place;
  return `json_build_array(${parts.map((part) => `${alias}.${part}::text`).join(", ")})::text`;
}
