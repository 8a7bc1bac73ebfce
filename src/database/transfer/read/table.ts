/** Reads CSV, TSV and edge lists. */
import type { ElementKind } from "../../../model/values/element.js";
import { ANY_TYPE, type Batch, type Cell, type Column, type Row } from "../batch.js";
import { unguard } from "../formula-guard.js";
import { splitItems, splitLabels } from "../items.js";
import { badInput } from "../place.js";
import { type CsvRecord, csvRecords } from "./csv-records.js";
import { type Header, type HeaderColumn, readHeader } from "./header.js";
import type { Progress } from "./input.js";
import { indexOfName, labelOfFile } from "./roles.js";
import type { Intent, Reading, Source } from "./source.js";
import { Survey } from "./survey.js";
import { findLayout, type TableLayout } from "./table-layout.js";
import type { TextFile } from "./text-file.js";

const LETTER_AND_ACCENTS = /\p{L}[\u0300-\u036f]+/gu;
const ACCENT = /[\u0300-\u036f]/;
const TOTALS = /^(?:grand |sub)?(?:totals?|sum):?$/i;

export async function openTable(file: TextFile, intent: Intent, reading: Reading): Promise<Source> {
  const layout = findLayout(file, intent, reading);
  const header = readHeader(layout.titles, { file: file.name, line: layout.line }, reading.options, intent.kind);
  const table = new Table(file, layout, header, intent, reading);
  await table.examine();
  return table;
}

class Table implements Source {
  readonly titles: readonly string[];
  readonly isEdgeList: boolean;
  readonly surveys: readonly [Survey];
  readonly #labels: readonly string[];
  readonly #nulls: ReadonlySet<string>;
  /** Rows in a run mostly have the same labels. */
  #lastLabels: { readonly text: string; readonly labels: readonly string[] };

  constructor(
    private readonly file: TextFile,
    private readonly layout: TableLayout,
    private readonly header: Header,
    intent: Intent,
    private readonly reading: Reading,
  ) {
    const isPlain = header.style === "plain";
    const label = intent.label ?? (isPlain ? labelOfFile(file.name) : undefined);
    this.titles = header.names;
    this.isEdgeList = isPlain && header.kind === "edge";
    this.surveys = [new Survey(file.name, header.kind, reading, layout.dialect.delimiter)];
    this.#labels = label === undefined ? [] : [label];
    this.#lastLabels = { text: "", labels: this.#labels };
    this.#nulls = new Set(reading.options.null);
    const lookalike = isPlain && !intent.label && header.labelIndexes.length === 0;
    const name = lookalike ? header.names[indexOfName(header.names, ["label", "labels", "type"])] : undefined;
    if (name)
      reading.notify(`${file.name}: "${name}" is read as a property. If it holds labels, give --label-column ${name}.`);
  }

  /** Reads the whole file, if a column's type or spelling depends on its values. */
  async examine(): Promise<void> {
    const [survey] = this.surveys;
    const columns = this.header.columns.filter((column) => this.#dependsOnValues(column));
    if (columns.length === 0) return;
    const profiles = columns.map(({ name, index }) => ({ index, profile: survey.profileOf(name) }));
    for await (const records of this.#records("Examining")) {
      for (const record of records) {
        if (this.#problemOf(record) || this.#repeatsHeader(record.fields)) continue;
        survey.addLabel(this.#labelsOf(record.fields)[0]);
        for (const { index, profile } of profiles) {
          const field = record.fields[index] as string;
          if (!this.#isNull(field)) profile.addField(field, record.line);
        }
      }
    }
  }

  async *batches(kind: ElementKind): AsyncGenerator<Batch> {
    if (kind !== this.header.kind) return;
    const { name: file } = this.file;
    const columns: Column[] = this.header.columns.map(({ name, type }) => this.surveys[0].column(name, type));
    let last: Row | undefined;
    for await (const records of this.#records("Loading")) {
      const rows = this.#rowsOf(records);
      await this.reading.badRows.flush();
      last = rows.at(-1) ?? last;
      if (rows.length > 0) yield { kind, file, columns, positions: this.header.positions, rows };
    }
    if (!last) this.reading.notify(`${file} has no rows to load.`);
    else if (TOTALS.test(last.keys[0] ?? "")) {
      this.reading.notify(`${file}: line ${last.line} looks like a row of totals, and is read like any other.`);
    }
  }

  #dependsOnValues({ type }: HeaderColumn): boolean {
    if (type === undefined) return true;
    const mayHaveComma = this.layout.dialect.delimiter !== "," && /int|float|double|real|dec|numeric/i.test(type);
    return mayHaveComma || (this.header.style !== "exported" && /date|timestamp/i.test(type));
  }

  #records(action: Progress["action"]): AsyncGenerator<readonly CsvRecord[]> {
    const stretches = this.file.stretches(action);
    return csvRecords(
      this.file.name,
      this.header.style === "plain" ? composed(stretches) : stretches,
      this.layout.dialect,
    );
  }

  #rowsOf(records: readonly CsvRecord[]): Row[] {
    const rows: Row[] = [];
    const { keys, columns } = this.header;
    for (const record of records) {
      const { line, fields } = record;
      const problem = this.#problemOf(record);
      if (problem) {
        const error = badInput(problem.message, { file: this.file.name, line, column: problem.column });
        this.reading.badRows.refuseText(error, fields.join(this.layout.dialect.delimiter));
        continue;
      }
      if (this.#repeatsHeader(fields)) {
        this.reading.notify(`${this.file.name}: rows that repeat the header are skipped.`);
        continue;
      }
      rows.push({
        line,
        keys: keys.map(({ index, space }) => this.#keyOf(fields[index] as string, space)),
        labels: this.#labelsOf(fields),
        cells: columns.map((column) => this.#cellOf(fields[column.index] as string, column)),
      });
    }
    return rows;
  }

  #problemOf({ fields, problem }: CsvRecord): CsvRecord["problem"] {
    const { width } = this.header;
    if (problem || fields.length === width) return problem;
    // A spreadsheet adds empty columns. But a field beyond the header, even an empty one, may have been pushed there.
    const isPadded = fields.length > width && fields.length <= this.layout.titles.length;
    if (isPadded && fields.slice(width).every((field) => field === "")) return undefined;
    const message = `The row has ${fields.length} field${fields.length === 1 ? "" : "s"}, and the header has ${width}.`;
    return { message, column: Math.min(fields.length, width) + 1 };
  }

  /** As where files were joined. With no property beside them, the names may as well be identifiers. */
  #repeatsHeader(fields: readonly string[]): boolean {
    const { titles } = this.layout;
    const { width, keys } = this.header;
    return fields[0] === titles[0] && width > keys.length && fields.every((field, index) => field === titles[index]);
  }

  #keyOf(field: string, space: string | undefined): string {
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
