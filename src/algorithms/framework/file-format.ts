import { toText } from "../../model/values/text.js";
import { isList, type Value } from "../../model/values/value.js";
import type { ResultColumn, Row } from "./column.js";
import { type FileShape, resolve } from "./declaration.js";
import type { Output } from "./execution.js";
import { cellReader, type Identities, type Naming, type ShownColumn, showColumns } from "./presentation.js";
import type { Configured } from "./settings.js";

/** The files that an algorithm can write, by the option that names each. */
export function filesOf({ algorithm, settings }: Configured): Readonly<Record<string, FileShape>> {
  return resolve(algorithm.files ?? { filename: {} }, settings);
}

export function outputOfFile({ view }: FileShape): Output {
  return view === undefined ? "results" : { view };
}

/** A spreadsheet would run text that starts like a formula, so that gets an apostrophe first. */
function csvField(text: string): string {
  const inert = /^[=+\-@\t\r]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function textOf(value: Value): string {
  return value === null ? "" : toText(value);
}

function fieldOf(value: Value, { type }: ShownColumn, { lists }: FileShape): string {
  if (!isList(value)) return csvField(textOf(value));
  const items = value.map(textOf);
  if (type === "path" || type === "trail") {
    return csvField(items.map((item, step) => (step % 2 === 0 ? item : `--[${item}]--`)).join(""));
  }
  return lists === "semicolons" ? csvField(items.map((item) => `${item};`).join("")) : items.map(csvField).join(",");
}

/** Turns the rows of one output into the text of a file. */
export class FileFormat {
  private readonly columns: readonly (ShownColumn & { read(row: Row): Value })[];

  constructor(
    private readonly shape: FileShape,
    columns: readonly ResultColumn[],
    naming: Naming,
    identities: Identities,
  ) {
    this.columns = showColumns(columns, naming).map((shown) => ({ ...shown, read: cellReader(shown, identities) }));
  }

  header(statistics: readonly Value[]): string {
    const names = this.columns.map(({ name }) => csvField(name));
    const lines = this.shape.header?.(names, statistics.map(textOf).map(csvField)) ?? [names.join(",")];
    return lines.map((line) => `${line}\n`).join("");
  }

  lines(rows: readonly Row[]): string {
    let text = "";
    for (const row of rows) {
      const fields = this.columns.map((column) => fieldOf(column.read(row), column, this.shape));
      text += `${this.shape.line?.(fields) ?? fields.join(",")}\n`;
    }
    return text;
  }
}
