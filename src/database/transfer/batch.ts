import type { ElementKind } from "../../model/values/element.js";
import type { Definitions } from "../declarations/definitions.js";

/**
 * Rows in the form that every reader gives, the loader takes, and an export writes. It is plain JSON, because it is
 * also what travels to and from a gateway. Values are still text: only the loader knows the types of existing properties.
 */
export interface Batch {
  readonly kind: ElementKind;
  /** The file as the user named it, or a table. */
  readonly file: string;
  readonly columns: readonly Column[];
  /** Where each column stands in the file, from 1: properties by name, and `_id`, `_from`, `_to` and `_labels`. */
  readonly positions: Readonly<Record<string, number>>;
  readonly rows: readonly Row[];
  readonly numbering?: Numbering;
}

/** For a table whose keys may hold only within an id space. Whether they do also depends on earlier imports. */
export interface Numbering {
  /** For each key, the label whose space it would be in. */
  readonly spaces: readonly (string | null)[];
  /** Those of them to start, if the graph lacks them and these rows may make their nodes. */
  readonly fresh?: readonly string[];
  /** The property that keeps a node's key when its `_id` has a prefix. */
  readonly idColumn?: Column;
  /** Whether the label is only the name of the file. */
  readonly isFileName?: boolean;
}

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** How a column writes numbers and dates. */
export interface Spelling {
  /** With a mark, the other one may group thousands. Without any, numbers are plain. */
  readonly decimal?: "." | "," | "unknown";
  readonly dateOrder?: DateOrder;
}

export interface Column extends Spelling {
  readonly name: string;
  /** The type to give the property if it has to be created, as GQL or UQL spells it, or {@link ANY_TYPE}. */
  readonly type: string;
}

/** A column whose values have no one type. An open graph keeps each as it is, and a typed one keeps their text. */
export const ANY_TYPE = "any";

/** No value, the text of a value, the items of a list, or a value in the JSON of exact-json.ts. */
export type Cell = null | string | readonly string[] | { readonly json: string };

export interface Row {
  /** Where the row starts, from 1. */
  readonly line: number;
  /** A node's `_id`, or an edge's `_from` and `_to`. */
  readonly keys: readonly string[];
  readonly labels: readonly string[];
  /** One for each column. */
  readonly cells: readonly Cell[];
}

export const KEY_NAMES: Readonly<Record<ElementKind, readonly string[]>> = { node: ["_id"], edge: ["_from", "_to"] };
export const LABELS = "_labels";

/** What an export says of its graph. An open graph lists, under its `default` schemas, the properties in use. */
export interface Declaration {
  readonly open: boolean;
  readonly description?: string;
  readonly schemas: readonly DeclaredSchema[];
  readonly definitions?: Definitions;
}

export interface DeclaredSchema {
  readonly kind: ElementKind;
  readonly name: string;
  readonly description?: string;
  readonly properties: readonly DeclaredProperty[];
}

interface DeclaredProperty {
  readonly name: string;
  readonly type: string;
  readonly description?: string;
  readonly encryption?: string;
}

export const IMPORT_MODES = ["insert", "upsert", "overwrite", "sync"] as const;
export type ImportMode = (typeof IMPORT_MODES)[number];

/** The elements of which a source has all. */
export interface Coverage {
  readonly kind: ElementKind;
  /** Without it, those with no label. */
  readonly label?: string;
  /** Only the edges that leave nodes with this label. */
  readonly from?: string;
}

/** What the loader must know before the first row. */
export interface LoadSettings extends Declaration {
  readonly mode: ImportMode;
  readonly dryRun: boolean;
  /** Whether a bad row is passed over, and does not end the import. */
  readonly setAside: boolean;
  /** When an edge makes the nodes that it names. `ifEmpty` asks whether the graph has no node at the start. */
  readonly createNodes: "always" | "ifEmpty" | "never";
  /** Besides the labels of the rows. */
  readonly covers?: readonly Coverage[];
  /** Names a source that changes. The graph remembers what it covered, so a sync notices a table that is gone. */
  readonly origin?: string;
}

/** Takes a row that was set aside, as one line of JSON. */
export type BadRowSink = (line: string) => Promise<void>;

export interface Load {
  readonly settings: LoadSettings;
  /** Nodes come before the edges that name them. */
  readonly batches: AsyncIterable<Batch>;
  readonly onBadRow: BadRowSink;
}

export interface ImportSummary {
  /** The elements that were written, each counted once. */
  readonly nodes: number;
  readonly edges: number;
  /** How many of those were there before, if any. */
  readonly updated?: number;
  /** How many rows fell on the element of an earlier row, if any. */
  readonly merged?: number;
  /** What a sync removed, if anything. */
  readonly deleted?: { readonly nodes: number; readonly edges: number };
  /** How many rows were set aside. */
  readonly badRows: number;
  /** What went where, by schema or, in an open graph, by labels. */
  readonly schemas: readonly SchemaSummary[];
}

/** A summary as the loader gives it. */
export interface LoadReport extends ImportSummary {
  readonly notes?: readonly string[];
}

export interface SchemaSummary {
  readonly kind: ElementKind;
  readonly labels: readonly string[];
  readonly count: number;
  /** The type of each property that was given a value. */
  readonly properties: Readonly<Record<string, string>>;
}

/** A whole graph, from one snapshot. */
export interface Snapshot {
  readonly declaration: Declaration;
  /** All the nodes, then all the edges. A batch has the columns of one declared schema, in order. */
  readonly batches: AsyncIterable<Batch>;
}

export function textOfCell(cell: NonNullable<Cell>): string {
  if (typeof cell === "string") return cell;
  return "json" in cell ? cell.json : JSON.stringify(cell);
}
