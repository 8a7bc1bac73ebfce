import { CsvError, parse } from "csv-parse/sync";
import { badInput } from "../place.js";
import { LINE_END, MAX_ROW_LENGTH } from "./text-file.js";

/** As a delimiter, any run of spaces and tabs. */
export const BLANKS = " ";

export interface CsvDialect {
  readonly delimiter: string;
  readonly quotes: boolean;
  /** Whether lines that start with `#` or `%` are passed over. */
  readonly comments: boolean;
  /** How many lines stand above the first record. */
  readonly skipLines: number;
}

export interface CsvRecord {
  /** Where it starts, from 1. */
  readonly line: number;
  /** Without the blanks around them, unless those are in quotes. */
  readonly fields: readonly string[];
  /** Set for a line that is not valid CSV, which is then the only field. */
  readonly problem?: { readonly message: string; readonly column: number };
}

/** How a file writes a quote within a field, which its readings learn from the first `\"` that tells. */
export interface Escapes {
  /** How many fields a row should have. */
  readonly width: number;
  byBackslash?: boolean;
  onBackslash(): void;
}

/** Stands for an escaped quote while the text is parsed. Unicode keeps it for such use. */
const ESCAPED_QUOTE = "\uffff";
const COMMENT = /^[ \t]*[#%].*/gm;
const NO_QUOTES_HINT = "If this file does not quote its fields, give --no-quotes.";
const NOT_CLOSED = `A quote is opened and never closed. ${NO_QUOTES_HINT}`;
const TEXT_AFTER_QUOTE = `Text follows a closing quote. Write a quote inside a field as "". ${NO_QUOTES_HINT}`;

/** The records in one group for each stretch of lines. Those with nothing in them are passed over. */
export async function* csvRecords(
  file: string,
  stretches: AsyncIterable<string>,
  dialect: CsvDialect,
  escapes: Escapes,
): AsyncGenerator<readonly CsvRecord[]> {
  const scanner = new CsvScanner(dialect);
  for await (const stretch of stretches) {
    if (escapes.byBackslash === undefined && dialect.quotes && stretch.includes('\\"')) {
      escapes.byBackslash = scanner.prefersBackslash(stretch, escapes.width);
      if (escapes.byBackslash) escapes.onBackslash();
    }
    yield escapes.byBackslash ? scanner.read(unescaped(stretch)).map(withQuotes) : scanner.read(stretch);
    if (scanner.unfinished.length > MAX_ROW_LENGTH) {
      const message = `The row is longer than ${MAX_ROW_LENGTH} characters. Is a quote left open?`;
      throw badInput(message, { file, line: scanner.line });
    }
  }
  yield escapes.byBackslash ? scanner.end().map(withQuotes) : scanner.end();
}

/** The parser's own escape would also drop the backslash of `C:\dir`. */
function unescaped(text: string): string {
  return text.replace(/\\(["\\])/g, (_, character) => (character === '"' ? ESCAPED_QUOTE : character));
}

function withQuotes(record: CsvRecord): CsvRecord {
  return { ...record, fields: record.fields.map((field) => field.replaceAll(ESCAPED_QUOTE, '"')) };
}

/** The fields of one line, or a rough cut if it is not valid by itself. */
export function fieldsOfLine(
  text: string,
  { delimiter, quotes }: Pick<CsvDialect, "delimiter" | "quotes">,
): readonly string[] {
  const [record] = new CsvScanner({ delimiter, quotes, comments: false, skipLines: 0 }).read(text);
  return record?.problem ? text.split(delimiter) : (record?.fields ?? []);
}

/** Text with quotes goes to the parser. Text without any is only split, which is several times faster. */
class CsvScanner {
  line = 1;
  /** From the start of a record whose quote is still open. */
  unfinished = "";
  /** An open quote is tried again when its text has doubled, which keeps a long one from costing its square. */
  #retryAt = 0;
  #records: CsvRecord[] = [];

  constructor(private readonly dialect: CsvDialect) {}

  read(stretch: string): CsvRecord[] {
    let text = this.unfinished + (this.dialect.comments ? stretch.replace(COMMENT, "") : stretch);
    while (this.line <= this.dialect.skipLines && text) text = this.#takeLine(text).rest;
    this.unfinished = text;
    return text.length < this.#retryAt ? [] : this.#scan(false);
  }

  /** Whether the next stretch has fewer broken rows if a backslash escapes a quote. Undefined for a tie. */
  prefersBackslash(stretch: string, width: number): boolean | undefined {
    const [doubled = 0, escaped = 0] = [stretch, unescaped(stretch)].map((text) => {
      const trial = new CsvScanner(this.dialect);
      trial.line = this.line;
      const records = [...trial.read(this.unfinished + text), ...trial.end()];
      return records.filter(({ problem, fields }) => problem || fields.length !== width).length;
    });
    return doubled === escaped ? undefined : escaped < doubled;
  }

  end(): CsvRecord[] {
    return this.#scan(true);
  }

  #scan(isLast: boolean): CsvRecord[] {
    this.#records = [];
    this.#retryAt = 0;
    while (this.unfinished && this.#retryAt === 0) {
      const text = this.unfinished;
      this.unfinished = "";
      if (this.dialect.quotes && text.includes('"')) this.#parse(text, isLast);
      else this.#split(text);
    }
    return this.#records;
  }

  #split(text: string): void {
    const { delimiter } = this.dialect;
    const hasBlanks = (delimiter === "\t" ? /[^\S\r\n\t]/ : /[^\S\r\n]/).test(text);
    const plain = text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
    if (delimiter !== BLANKS && !hasBlanks) {
      this.#cut(plain.endsWith("\n") ? plain : `${plain}\n`);
      return;
    }
    const lines = plain.split("\n");
    if (lines.at(-1) === "") lines.pop();
    for (const line of lines) {
      if (delimiter === BLANKS) this.#add(line.trim().split(/[ \t]+/));
      else this.#add(line.split(delimiter).map((field) => field.trim()));
      this.line++;
    }
  }

  /** For text with nothing to trim. It makes no string for a line, and each array at the length that it most likely has. */
  #cut(text: string): void {
    const { delimiter } = this.dialect;
    let next = text.indexOf(delimiter);
    let width = 1;
    for (let start = 0; start < text.length; this.line++) {
      const end = text.indexOf("\n", start);
      const fields = new Array<string>(width);
      let count = 0;
      for (; next >= 0 && next < end; next = text.indexOf(delimiter, start)) {
        fields[count++] = text.slice(start, next);
        start = next + delimiter.length;
      }
      fields[count++] = text.slice(start, end);
      if (count < width) fields.length = count;
      width = count;
      start = end + 1;
      this.#add(fields);
    }
  }

  #parse(text: string, isLast: boolean): void {
    const firstLine = this.line;
    try {
      this.#runParser(text, false);
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const failed = afterLines(text, this.line - firstLine);
      if (error.code === "CSV_QUOTE_NOT_CLOSED" && !isLast) {
        this.unfinished = failed;
        this.#retryAt = 2 * failed.length;
      } else this.#recover(failed, error);
    }
  }

  /** Deals with the line at which the parser stopped, and leaves the rest to be scanned. */
  #recover(text: string, error: CsvError): void {
    const { line } = this;
    const { first, rest } = this.#takeLine(text);
    this.unfinished = rest;
    if (error.code === "INVALID_OPENING_QUOTE" && this.#readsLeniently(first, line)) return;
    const message = error.code === "CSV_QUOTE_NOT_CLOSED" ? NOT_CLOSED : TEXT_AFTER_QUOTE;
    this.#records.push({ line, fields: [first], problem: { message, column: Number(error.column) + 1 } });
  }

  /** A quote in the middle of a field, as in `5" disk`, can only be itself. */
  #readsLeniently(text: string, line: number): boolean {
    this.line = line;
    try {
      this.#runParser(text, true);
      return true;
    } catch {
      return false;
    } finally {
      this.line = line + 1;
    }
  }

  #runParser(text: string, lenient: boolean): void {
    parse(text, {
      delimiter: this.dialect.delimiter,
      record_delimiter: ["\r\n", "\n", "\r"],
      relax_column_count: true,
      relax_quotes: lenient,
      trim: true,
      on_record: (fields: string[]) => {
        this.#add(fields);
        // The parser's own count takes a CRLF in a quoted field for two lines.
        for (const field of fields) if (LINE_END.test(field)) this.line += field.split(LINE_END).length - 1;
        this.line++;
        return null;
      },
    });
  }

  #takeLine(text: string): { readonly first: string; readonly rest: string } {
    this.line++;
    return { first: text.split(LINE_END, 1)[0] ?? "", rest: afterLines(text, 1) };
  }

  #add(fields: readonly string[]): void {
    if (fields[0] || fields.some((field) => field !== "")) this.#records.push({ line: this.line, fields });
  }
}

function afterLines(text: string, count: number): string {
  const ends = new RegExp(LINE_END, "g");
  for (let passed = 0; passed < count; passed++) if (!ends.test(text)) return "";
  return text.slice(ends.lastIndex);
}
