import {
  type ElementKind,
  type ElementRecord,
  fromStoredJson,
  type Json,
  type RecordOf,
  type RecordValue,
  type Selection,
  toStoredJson,
  type Value,
} from "hopgate/adapter";
import { arrayCell, type Cell, type Row, textAt } from "../client/wire.js";
import { DeferredRecord } from "./deferred-record.js";
import type { ElementTable, PropertyColumn } from "./layout.js";

const NO_LABELS: readonly string[] = [];
const NO_VALUES: RecordValue = new Map();

/** How to select the records of one table, and to make them from the cells that come back. */
export interface RecordReader<K extends ElementKind = ElementKind> {
  /** The expressions to select from the table under this alias. The first is the `uuid`. */
  columns(alias: string): string[];
  /** `offset` is where the first of those expressions stands in the row. Its `uuid` must not be null. */
  read(row: Row, offset: number): RecordOf[K];
}

export function recordReader<K extends ElementKind>(table: ElementTable, selection: Selection): RecordReader<K> {
  const isNode = table.schema.kind === "node";
  const identity = isNode ? ["uuid", "id"] : ["uuid", "from_uuid", "to_uuid"];
  const content = table.open ? openContent(selection) : typedContent(table, selection);
  const read = (row: Row, offset: number): ElementRecord => {
    const uuid = Number(row[offset]);
    const labels = content.labels(row, offset + identity.length);
    const properties = content.properties(row, offset + identity.length);
    if (isNode) return { uuid, id: textAt(row, offset + 1), labels, properties };
    return { uuid, from: Number(row[offset + 1]), to: Number(row[offset + 2]), labels, properties };
  };
  return {
    columns: (alias) => [...identity.map((column) => `${alias}.${column}`), ...content.columns(alias)],
    read: read as RecordReader<K>["read"],
  };
}

interface ContentReader {
  columns(alias: string): string[];
  labels(row: Row, offset: number): readonly string[];
  properties(row: Row, offset: number): RecordValue;
}

/** Whoever asks for all the properties is about to read them all. */
function mayDefer(selection: Selection): boolean {
  return selection !== "all";
}

function typedContent(table: ElementTable, selection: Selection): ContentReader {
  const columns = [...table.columns.values()].filter(
    ({ property }) => selection === "all" || selection.includes(property.name),
  );
  const defers = mayDefer(selection) && columns.some(({ codec }) => codec.isSlowToDecode);
  return {
    columns: (alias) => columns.map(({ name }) => `${alias}.${name}`),
    labels: () => NO_LABELS,
    properties: (row, offset) => (columns.length === 0 ? NO_VALUES : readColumns(columns, row, offset, defers)),
  };
}

function readColumns(columns: readonly PropertyColumn[], row: Row, offset: number, defers: boolean): RecordValue {
  const deferred = defers ? new DeferredRecord() : undefined;
  const properties = deferred ?? new Map<string, Value>();
  let position = offset;
  for (const { property, codec } of columns) {
    const cell = row[position++];
    if (typeof cell !== "string") continue;
    if (deferred && codec.isSlowToDecode) deferred.defer(property.name, () => codec.decode(cell));
    else properties.set(property.name, codec.decode(cell));
  }
  return properties;
}

/** Property names are users' text, so the selection is applied here and not in SQL. */
function openContent(selection: Selection): ContentReader {
  const bare = selection !== "all" && selection.length === 0;
  return {
    columns: (alias) => [`to_json(${alias}.labels)::text`, ...(bare ? [] : [`${alias}.properties`])],
    labels: (row, offset) => JSON.parse(textAt(row, offset)),
    properties: (row, offset) => (bare ? NO_VALUES : decodeProperties(JSON.parse(textAt(row, offset + 1)), selection)),
  };
}

export function decodeProperties(stored: Readonly<Record<string, Json>>, selection: Selection): RecordValue {
  const entries = Object.entries(stored).filter(([name]) => selection === "all" || selection.includes(name));
  const deferred =
    mayDefer(selection) && entries.some(([, json]) => isSlowToDecode(json)) ? new DeferredRecord() : undefined;
  const properties = deferred ?? new Map<string, Value>();
  for (const [name, json] of entries) {
    if (deferred && isSlowToDecode(json)) deferred.defer(name, () => fromStoredJson(json));
    else properties.set(name, fromStoredJson(json));
  }
  return properties;
}

function isSlowToDecode(json: Json): boolean {
  return typeof json === "object" && json !== null && !("float" in json);
}

/** An object with an entry for each property that is not null. */
export function encodeProperties(properties: RecordValue): Record<string, Json> {
  const present = [...properties].filter(([, value]) => value !== null);
  return Object.fromEntries(present.map(([name, value]) => [name, toStoredJson(value)]));
}

/** What an element holds besides its identifiers. */
export type Content = Pick<ElementRecord, "labels" | "properties">;

/** A column to write, and how to fill it from a `T`. */
export interface WrittenColumn<T> {
  readonly name: string;
  readonly sqlType: string;
  cell(source: T): Cell;
}

export function contentColumns(table: ElementTable): WrittenColumn<Content>[] {
  if (table.open) {
    return [
      { name: "labels", sqlType: "text[]", cell: ({ labels }) => arrayCell(labels) },
      { name: "properties", sqlType: "jsonb", cell: ({ properties }) => JSON.stringify(encodeProperties(properties)) },
    ];
  }
  return [...table.columns.values()].map(({ name, property, codec }) => ({
    name,
    sqlType: codec.sqlType,
    cell: ({ properties }) => {
      const value = properties.get(property.name) ?? null;
      return value === null ? null : codec.encode(value);
    },
  }));
}
