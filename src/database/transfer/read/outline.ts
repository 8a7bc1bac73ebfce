import type { ElementKind } from "../../../model/values/element.js";
import type { Intent, Source } from "./source.js";

export type Fields = readonly string[];

/** A file of flat rows. Whether they are nodes or edges may depend on their values, and on the other files. */
export interface Outline {
  readonly file: string;
  /** Where the header stands, or else the first row. */
  readonly line: number;
  readonly intent: Intent;
  readonly names: readonly string[];
  /** False for the layouts of other graph databases, whose identifiers hold in the whole graph. */
  readonly isPlain: boolean;
  /** The first rows. */
  readonly head: readonly Fields[];
  /** Without those that are broken or skipped. */
  rows(): AsyncIterable<readonly { readonly line: number; readonly fields: Fields }[]>;
  open(mapping: RowMapping): Promise<Source>;
}

/** What the rows of a file are. */
export interface RowMapping {
  readonly kind: ElementKind;
  /** The index of the column of `_id`, or those of `_from` and `_to`. */
  readonly keys: readonly number[];
  /** For the rows that have none of their own. */
  readonly label: string | undefined;
  /** The indexes of columns that are left out. */
  readonly omitted?: readonly number[];
}

export function isOutline(opened: Outline | Source): opened is Outline {
  return "head" in opened;
}
