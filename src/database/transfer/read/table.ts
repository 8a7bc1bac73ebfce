/** Reads CSV, TSV and edge lists. */
import type { ElementKind } from "../../../model/values/element.js";
import { ANY_TYPE, type Batch, type Cell, type Column, type Coverage, type Row } from "../batch.js";
import { unguard } from "../formula-guard.js";
import { splitItems, splitLabels } from "../items.js";
import { badInput } from "../place.js";
import { apocParts } from "./apoc-csv.js";
import { type CsvRecord, csvRecords, type Escapes } from "./csv-records.js";
import { type Header, type HeaderColumn, namesOf, readHeader, spacesOf } from "./header.js";
import { isPlainInteger } from "./id-sample.js";
import { OddRows, skippedLines } from "./odd-rows.js";
import type { Outline, RowMapping } from "./outline.js";
import { indexOfName, isBareId } from "./roles.js";
import type { Intent, Reading, Source } from "./source.js";
import { Survey } from "./survey.js";
import { findLayout, type Sheet, type TableLayout } from "./table-layout.js";
import type { TextFile } from "./text-file.js";
import { styleOf } from "./titles.js";

const LETTER_AND_ACCENTS = /\p{L}[\u0300-\u036f]+/gu;
const ACCENT = /[\u0300-\u036f]/;
/** As pandas writes the integers of a column that has gaps. */
const WHOLE_FLOAT = /^\d+\.0$/;
const HEAD_ROWS = 100;

export async function openTable(file: TextFile, intent: Intent, reading: Reading): Promise<(Outline | Source)[]> {
  const sheet = sheetOf(file, findLayout(file, intent, reading), reading);
  const parts = apocParts(sheet, intent);
  if (!parts) return [await outlineOf(sheet, intent, reading)];
  const tables: Source[] = [];
  for (const part of parts) tables.push(await Table.open(part.sheet, part.mapping, [], reading));
  return tables;
}

function sheetOf(file: TextFile, layout: TableLayout, { notify }: Reading): Sheet {
  const escapes: Escapes = {
    width: layout.titles.length,
    onBackslash: () => notify(`${file.name}: \\" is read as a quote within a field, and \\\\ as one backslash.`),
  };
  const isPlain = styleOf(layout.titles) === "plain";
  return {
    file: file.name,
    layout,
    records(action) {
      const stretches = file.stretches(action);
      return csvRecords(file.name, isPlain ? composed(stretches) : stretches, layout.dialect, escapes);
    },
  };
}

async function outlineOf(sheet: Sheet, intent: Intent, reading: Reading): Promise<Outline> {
  const { file, layout } = sheet;
  const names = namesOf(layout.titles);
  if (intent.kind === "node" && names.some((name) => /^[~_](?:from|to)$/i.test(name))) {
    throw badInput("This is a file of edges. Give files of edges with --edges.", { file, line: layout.line });
  }
  const skipped = skippedLines(file, reading);
  const head: CsvRecord[] = [];
  for await (const records of sheet.records()) {
    head.push(
      ...records.slice(0, HEAD_ROWS - head.length).filter(({ line, problem }) => !problem && !skipped.has(line)),
    );
    if (head.length >= HEAD_ROWS) break;
  }
  const spaces = spacesOf(layout.titles);
  const inSpaces = (record: CsvRecord): CsvRecord =>
    spaces.some(Boolean)
      ? {
          ...record,
          fields: record.fields.map((field, index) => (spaces[index] ? `${spaces[index]}:${field}` : field)),
        }
      : record;
  async function* rows(): AsyncGenerator<CsvRecord[]> {
    const isData = ({ line, problem, fields }: CsvRecord): boolean =>
      !problem &&
      !skipped.has(line) &&
      fields.length >= names.length &&
      fields.length <= layout.titles.length &&
      fields[0] !== layout.titles[0];
    for await (const records of sheet.records("Examining")) yield records.filter(isData).map(inSpaces);
  }
  const isPlain =
    styleOf(layout.titles) === "plain" && !(names.includes("_labels") && /^_(?:id|from)$/.test(names[0] ?? ""));
  return {
    file,
    line: layout.line,
    intent,
    names,
    isPlain,
    head: head.map(({ fields }) => fields),
    rows,
    open: (mapping) => Table.open(sheet, mapping, head, reading, intent),
  };
}

class Table implements Source {
  readonly titles: readonly string[];
  readonly isEdgeList: boolean;
  readonly surveys: readonly [Survey];
  readonly covers: readonly Coverage[];
  idColumn: Column | undefined;
  readonly #odd: OddRows;
  readonly #labels: readonly string[];
  readonly #nulls: ReadonlySet<string>;
  /** Rows in a run mostly have the same labels. */
  #lastLabels: { readonly text: string; readonly labels: readonly string[] };

  private constructor(
    private readonly sheet: Sheet,
    private readonly header: Header,
    label: string | undefined,
    head: readonly CsvRecord[],
    private readonly reading: Reading,
  ) {
    const { kind, style, labelIndexes } = header;
    this.titles = header.names;
    this.isEdgeList = style === "plain" && kind === "edge";
    this.surveys = [new Survey(sheet.file, kind, reading, sheet.layout.dialect.delimiter)];
    this.covers = labelIndexes.length === 0 ? [{ kind, label }] : [];
    this.#odd = new OddRows(sheet.file, header, head, reading);
    this.#labels = label === undefined ? [] : [label];
    this.#lastLabels = { text: "", labels: this.#labels };
    this.#nulls = new Set(reading.options.null);
  }

  static async open(
    sheet: Sheet,
    mapping: RowMapping,
    head: readonly CsvRecord[],
    reading: Reading,
    intent?: Intent,
  ): Promise<Table> {
    const { file, layout } = sheet;
    const header = readHeader(layout.titles, { file, line: layout.line }, reading.options, mapping);
    const mayLackLabels = header.style === "plain" && !intent?.label && header.labelIndexes.length === 0;
    const name = mayLackLabels ? header.names[indexOfName(header.names, ["label", "labels", "type"])] : undefined;
    if (name)
      reading.notify(`${file}: "${name}" is read as a property. If it holds labels, give --label-column ${name}.`);
    const [float] = header.keys.flatMap(({ index }) =>
      head.flatMap(({ fields }) => WHOLE_FLOAT.exec(fields[index] ?? "") ?? []),
    );
    if (float)
      reading.notify(`${file}: identifiers are text, so "${float}" is not the same node as "${Number(float)}".`);
    const table = new Table(sheet, header, mapping.label, head, reading);
    await table.#examine();
    return table;
  }

  /** Reads the whole file, if a column's type or spelling depends on its values. */
  async #examine(): Promise<void> {
    const [survey] = this.surveys;
    const { kind, style, keys } = this.header;
    const columns = this.header.columns.filter((column) => this.#dependsOnValues(column));
    const id = kind === "node" && style === "plain" ? keys.find(({ name }) => isBareId(name)) : undefined;
    if (columns.length === 0 && !id) return;
    const profiles = columns.map(({ name, index }) => ({ index, profile: survey.profileOf(name) }));
    let idsAreIntegers = id !== undefined;
    for await (const records of this.sheet.records("Examining")) {
      for (const record of records) {
        const { fields, line } = record;
        if (this.#odd.isSkipped(line) || this.#problemOf(record) || this.#repeatsHeader(fields)) continue;
        survey.addLabel(this.#labelsOf(fields)[0]);
        if (this.#odd.kindOf(record)) survey.addOddLine(line);
        idsAreIntegers &&= isPlainInteger(fields[id?.index ?? 0] as string);
        for (const { index, profile } of profiles) {
          const field = fields[index] as string;
          if (!this.#isNull(field)) profile.addField(field, line);
        }
      }
    }
    this.idColumn = id && { name: "id", type: idsAreIntegers ? "int64" : "string" };
  }

  async *batches(kind: ElementKind): AsyncGenerator<Batch> {
    if (kind !== this.header.kind) return;
    const { file } = this.sheet;
    const columns: Column[] = this.header.columns.map(({ name, type }) => this.surveys[0].column(name, type));
    let isEmpty = true;
    for await (const records of this.sheet.records("Loading")) {
      const rows = this.#rowsOf(records);
      await this.reading.badRows.flush();
      isEmpty &&= rows.length === 0;
      if (rows.length > 0) yield { kind, file, columns, positions: this.header.positions, rows };
    }
    if (isEmpty) this.reading.notify(`${file} has no ${kind}s to load.`);
  }

  #dependsOnValues({ type }: HeaderColumn): boolean {
    if (type === undefined) return true;
    const mayHaveComma = this.sheet.layout.dialect.delimiter !== "," && /int|float|double|real|dec|numeric/i.test(type);
    return mayHaveComma || (this.header.style !== "exported" && /date|timestamp/i.test(type));
  }

  #rowsOf(records: readonly CsvRecord[]): Row[] {
    const rows: Row[] = [];
    for (const record of records) {
      const { line, fields } = record;
      if (this.#odd.isSkipped(line)) continue;
      const problem = this.#odd.check(record, this.#problemOf(record));
      if (problem) {
        const error = badInput(problem.message, { file: this.sheet.file, line, column: problem.column });
        this.reading.badRows.refuseText(error, fields.join(this.sheet.layout.dialect.delimiter));
        continue;
      }
      if (this.#repeatsHeader(fields)) {
        this.reading.notify(`${this.sheet.file}: rows that repeat the header are skipped.`);
        continue;
      }
      rows.push({ line, keys: this.#keysOf(fields), labels: this.#labelsOf(fields), cells: this.#cellsOf(fields) });
    }
    return rows;
  }

  #problemOf({ fields, problem }: CsvRecord): CsvRecord["problem"] {
    const { width } = this.header;
    if (problem || fields.length === width) return problem;
    // A spreadsheet adds empty columns. But a field beyond the header, even an empty one, may have been pushed there.
    const isPadded = fields.length > width && fields.length <= this.sheet.layout.titles.length;
    if (isPadded && fields.slice(width).every((field) => field === "")) return undefined;
    const message = `The row has ${fields.length} field${fields.length === 1 ? "" : "s"}, and the header has ${width}.`;
    return { message, column: Math.min(fields.length, width) + 1 };
  }

  /** As where files were joined. With no property beside them, the names may as well be identifiers. */
  #repeatsHeader(fields: readonly string[]): boolean {
    const { titles } = this.sheet.layout;
    const { width, keys } = this.header;
    return fields[0] === titles[0] && width > keys.length && fields.every((field, index) => field === titles[index]);
  }

  #keysOf(fields: readonly string[]): string[] {
    const { keys } = this.header;
    const first = this.#keyOf(fields, keys[0] as HeaderColumn);
    return keys.length === 1 ? [first] : [first, this.#keyOf(fields, keys[1] as HeaderColumn)];
  }

  /** A loop spares each row a closure. */
  #cellsOf(fields: readonly string[]): Cell[] {
    const { columns } = this.header;
    const cells = new Array<Cell>(columns.length);
    for (let at = 0; at < columns.length; at++) {
      const column = columns[at] as HeaderColumn;
      cells[at] = this.#cellOf(fields[column.index] as string, column);
    }
    return cells;
  }

  #keyOf(fields: readonly string[], { index, space }: HeaderColumn): string {
    const field = fields[index] as string;
    if (this.#isNull(field)) return "";
    return space ? `${space}:${field}` : this.#textOf(field);
  }

  #labelsOf(fields: readonly string[]): readonly string[] {
    const { labelIndexes } = this.header;
    if (labelIndexes.length === 0) return this.#labels;
    const text =
      labelIndexes.length === 1
        ? (fields[labelIndexes[0] as number] as string)
        : labelIndexes.flatMap((index) => fields[index] || []).join(";");
    if (text !== this.#lastLabels.text) {
      const own = this.header.style === "exported" ? unguard(text) : text.replace(/\s*;\s*/g, ";");
      this.#lastLabels = { text, labels: this.#isNull(text) ? this.#labels : splitLabels(own) };
    }
    return this.#lastLabels.labels;
  }

  #cellOf(field: string, { type, multiple }: HeaderColumn): Cell {
    if (this.#isNull(field)) return null;
    if (type === ANY_TYPE) return { json: this.#textOf(field) };
    return multiple ? splitItems(field) : this.#textOf(field);
  }

  #textOf(field: string): string {
    return this.header.style === "exported" ? unguard(field) : field;
  }

  #isNull(field: string): boolean {
    return field === "" || (this.#nulls.size > 0 && this.#nulls.has(field));
  }
}

/** Some systems save an accent apart from its letter, and nobody types it so in a query. */
async function* composed(stretches: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const text of stretches) {
    yield ACCENT.test(text) ? text.replace(LETTER_AND_ACCENTS, (letter) => letter.normalize()) : text;
  }
}
