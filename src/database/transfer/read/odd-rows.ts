/** The rows of a report that are no data: its units, under the header, and its totals. */
import { basename } from "node:path";
import { HopgateError } from "../../../model/errors/error.js";
import { shellWord } from "../shell-word.js";
import { isNullWord, readDate } from "../spelling.js";
import type { CsvRecord } from "./csv-records.js";
import type { Header } from "./header.js";
import type { Reading } from "./source.js";

const TOTALS = /^(?:grand |sub-?)?(?:totals?|sum|summe|gesamt|totaal|totale)(?: *:| \(.*\))?$/i;
const NUMBER = /^[+-]?[\d.,]*\d(?:e[+-]?\d+)?$/i;
const UNIT =
  /^(?:[([].*[)\]]|in .+|[%°\p{Sc}].{0,3}|[kmcµn]?(?:[mgslw]|wh|hz|pa)[²³23]?(?:\/\w+)?|lbs?|ft|mi|min|h|(?:sec|minute|hour|day|week|month|year|yr|unit|metre|meter|mile|pc)s?|usd|eur|gbp|percent|count)$/iu;
const SKIPPED_ROW = /^(.+):(\d+)$/s;
const MAX_NOTES = 5;

type Problem = CsvRecord["problem"];

function isNamed(file: string, given: string | undefined): boolean {
  return given === file || given === basename(file);
}

export function checkSkippedRows(rows: readonly string[], files: readonly string[]): void {
  const stray = rows.find((row) => !files.some((file) => isNamed(file, SKIPPED_ROW.exec(row)?.[1])));
  if (stray === undefined) return;
  const message = `--skip-row takes one of the files and a line, as in people.csv:2, and "${stray}" is not that.`;
  throw new HopgateError("INVALID_VALUE", message);
}

/** The lines of a file that `--skip-row` names. */
export function skippedLines(file: string, { options }: Reading): Set<number> {
  const given = (options.skipRow ?? []).map((row) => SKIPPED_ROW.exec(row) ?? []);
  return new Set(given.flatMap(([, name, line]) => (isNamed(file, name) ? Number(line) : [])));
}

export class OddRows {
  readonly #skipped: ReadonlySet<number>;
  readonly #unitsLine: number | undefined;
  #notes = 0;

  constructor(
    private readonly file: string,
    private readonly header: Header,
    head: readonly CsvRecord[],
    private readonly reading: Reading,
  ) {
    this.#skipped = skippedLines(file, reading);
    this.#unitsLine = startsWithUnits(head, header) ? head[0]?.line : undefined;
  }

  isSkipped(line: number): boolean {
    return this.#skipped.size > 0 && this.#skipped.has(line);
  }

  kindOf({ line, fields }: CsvRecord): "units" | "totals" | undefined {
    if (line === this.#unitsLine) return "units";
    if (this.header.style === "exported") return undefined;
    const first = fields[0] || fields.find((field) => field !== "") || "";
    // Nearly every row is ruled out by its first letter.
    if ("gstGST".includes(first.charAt(0)) && TOTALS.test(first))
      return this.#mayBeTotals(fields) ? "totals" : undefined;
    const isKeyless = fields[0] === "" && this.header.keys.every(({ index }) => fields[index] === "");
    return isKeyless && fields.every((field) => field === "" || NUMBER.test(field)) ? "totals" : undefined;
  }

  /** Names such a row: in its problem, if it cannot be loaded, and otherwise in a note. */
  check(record: CsvRecord, problem: Problem): Problem {
    const kind = this.kindOf(record);
    if (!kind) return problem;
    const advice = `--skip-row ${shellWord(`${basename(this.file)}:${record.line}`)} leaves it out.`;
    const gap = this.header.keys.find(({ index }) => !record.fields[index]);
    const column = problem?.column ?? (gap && gap.index + 1);
    if (column !== undefined) return { message: `This looks like a row of ${kind}. ${advice}`, column };
    if (this.#notes++ < MAX_NOTES) {
      this.reading.notify(
        `${this.file}: line ${record.line} looks like a row of ${kind}, and is read like any other. ${advice}`,
      );
    }
    return undefined;
  }

  /** An edge from a node named "total" has its other end. */
  #mayBeTotals(fields: readonly string[]): boolean {
    const { kind, keys, columns } = this.header;
    return kind === "node" || columns.length > 0 || keys.some(({ index }) => !fields[index]);
  }
}

/** Whether the first row has words, and no value, in the columns where the rows below it have numbers or dates. */
function startsWithUnits([first, ...rest]: readonly CsvRecord[], { keys, columns, style }: Header): boolean {
  if (!first || style === "exported") return false;
  const isMeasure = (text: string): boolean => NUMBER.test(text) || readDate(text) !== undefined;
  const measured = columns.filter(({ index }) => {
    const values = rest.map(({ fields }) => fields[index] ?? "").filter((text) => text !== "");
    return values.length > 0 && values.every(isMeasure);
  });
  const words = measured.map(({ index }) => first.fields[index] ?? "").filter((text) => text !== "" && text !== "-");
  if (words.some((text) => isMeasure(text) || isNullWord(text))) return false;
  const isKeyless =
    keys.every(({ index }) => !first.fields[index]) && measured.some(({ index }) => first.fields[index]);
  return isKeyless || words.some((text) => UNIT.test(text)) || (new Set(words).size > 1 && rest.length > 1);
}
