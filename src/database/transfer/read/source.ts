import type { ElementKind } from "../../../model/values/element.js";
import type { BadRows } from "../bad-rows.js";
import type { Batch, Column, Coverage, DateOrder, Declaration } from "../batch.js";
import type { ReadFormat } from "../file-names.js";
import type { Survey } from "./survey.js";

export const DECIMAL_MARKS = { point: ".", comma: "," } as const;

/** How to read files, where they do not say or are ambiguous. Each is the flag of `hopgate import` with its name. */
export interface ReadOptions {
  readonly format?: ReadFormat;
  readonly encoding?: string;
  readonly delimiter?: string;
  /** False if a quote is a character like any other. */
  readonly quotes?: boolean;
  readonly skipLines?: number;
  /** Rows to leave out, each as `FILE:LINE`. */
  readonly skipRow?: readonly string[];
  /** The header of the files that have none. */
  readonly columns?: readonly string[];
  /** The columns of `_id`, `_from`, `_to` and the labels. Each file uses the first of the names that it has. */
  readonly id?: readonly string[];
  readonly source?: readonly string[];
  readonly target?: readonly string[];
  readonly labelColumn?: readonly string[];
  readonly ignore?: readonly string[];
  /** Whether each file of nodes numbers its rows by itself. By default they do if two have an id in common. */
  readonly idSpaces?: boolean;
  /** Whether a column such as `customer_id` in a file of nodes also makes edges. */
  readonly foreignKeys?: boolean;
  /** The labels of the nodes that a file's edges join, each as `FILE=LABEL,LABEL`. */
  readonly ends?: readonly string[];
  /** Types by column, in place of inferred ones. */
  readonly types?: Readonly<Record<string, string>>;
  /** Texts that stand for no value. */
  readonly null?: readonly string[];
  readonly decimal?: "point" | "comma";
  readonly dateOrder?: DateOrder;
}

export interface Reading {
  readonly options: ReadOptions;
  readonly badRows: BadRows;
  /** Whether rows with one `_id` become one node, and are not refused. */
  readonly merges?: boolean;
  /** Tells the user of a choice that was made for them. */
  notify(message: string): void;
}

/** What the user said of one file. */
export interface Intent {
  readonly kind?: ElementKind;
  /** For the rows that have none of their own. */
  readonly label?: string;
  /** From a header in a file of its own. */
  readonly titles?: readonly string[];
}

/** A file or a database that is ready to be read. */
export interface Source {
  readonly declaration?: Declaration;
  /** The names of its columns, as the user would give them in a flag. */
  readonly titles: readonly string[];
  /** Whether it holds only edges, in a form that people write without a file of nodes. */
  readonly isEdgeList: boolean;
  /** What was learned of the columns that declare no type. */
  readonly surveys: readonly Survey[];
  /** The column of its nodes' identifiers, if that is no property. */
  readonly idColumn?: Column;
  /** The labels that it fills, even if it has no rows. */
  readonly covers?: readonly Coverage[];
  /** Names a source that is imported again as it changes. */
  readonly origin?: string;
  batches(kind: ElementKind): AsyncIterable<Batch>;
  close?(): Promise<void>;
}
