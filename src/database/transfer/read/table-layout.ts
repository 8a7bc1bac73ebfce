/** Finds the delimiter and the header of a table from its first lines. */

import { nameParts } from "../file-names.js";
import { badInput } from "../place.js";
import { BLANKS, type CsvDialect, type CsvRecord, fieldsOfLine } from "./csv-records.js";
import { isHeader } from "./header.js";
import type { Progress } from "./input.js";
import type { Intent, Reading, ReadOptions } from "./source.js";
import { LINE_END, type TextFile } from "./text-file.js";

export interface TableLayout {
  readonly dialect: CsvDialect;
  readonly titles: readonly string[];
  /** Where the titles stand, or else the first row. */
  readonly line: number;
}

/** The text of a table, in records. */
export interface Sheet {
  readonly file: string;
  readonly layout: TableLayout;
  records(action?: Progress["action"]): AsyncIterable<readonly CsvRecord[]>;
}

interface LineText {
  /** Where it ends, which is further down if a quoted field has line ends. */
  readonly line: number;
  readonly text: string;
}

interface Line {
  readonly line: number;
  readonly fields: readonly string[];
}

/** The first lines, as one delimiter splits them. */
interface Sample {
  readonly delimiter: string;
  readonly quotes: boolean;
  readonly lines: readonly Line[];
}

const DELIMITERS = [",", ";", "\t", "|", BLANKS];
const SAMPLE_LINES = 50;
const COMMENT = /^\s*[#%](?![,;\t|])/;
const OPEN_QUOTE = /(?:^|[,;\t|]) *"[^"]*$/;
/** How many lines a spreadsheet's wrapped titles may take. */
const MAX_HEADER_LINES = 20;
/** Excel's way to name the delimiter. */
const SEPARATOR_LINE = /^sep=([^"\s]|\t)[\r\n]/i;
const NUMBER = /^[+-]?\d*[.,]?\d+(?:e[+-]?\d+)?$/i;
const INTEGER = /^\d+$/;
const EDGE_LIST_EXTENSIONS = ["txt", "edges", "edgelist", "el", "ncol"];

export function findLayout(file: TextFile, intent: Intent, { options, notify }: Reading): TableLayout {
  const all = linesOf(file.start, options);
  const texts = all.filter(({ text }) => !COMMENT.test(text)).slice(0, SAMPLE_LINES);
  const named = options.delimiter ?? SEPARATOR_LINE.exec(file.start)?.[1];
  const samples = (named === undefined ? DELIMITERS : [named]).map((delimiter) => {
    const split = { delimiter, quotes: options.quotes !== false && delimiter !== BLANKS };
    return { ...split, lines: texts.map(({ text, line }) => ({ line, fields: fieldsOfLine(text, split) })) };
  });
  const likeliest = likeliestOf(samples);
  const [first] = likeliest.lines;
  if (intent.titles) return headless(likeliest, intent.titles, options, false);
  if (!first && options.columns) return headless(likeliest, options.columns, options, false);
  if (!first) throw badInput("The file is empty. It needs at least a header.", { file: file.name, line: 1 });

  const found = findHeader(samples, (fields) => isHeader(fields, file.name, options, intent.kind));
  if (found) {
    const { line } = found.header;
    if (line > first.line) notify(`${file.name}: the header is on line ${line}, and what stands above it is skipped.`);
    if (options.columns)
      notify(`${file.name} has a header on line ${line}. To use --columns instead, give --skip-lines ${line}.`);
    const isEdges = intent.kind !== "node" && isHeader(found.header.fields, file.name, options, "edge");
    return headed(found.sample, found.header, isEdges && found.sample.delimiter === BLANKS);
  }
  if (options.columns) {
    // Only edge lists have comments. Elsewhere such a line may be a row, as of a hashtag.
    const hasComments = intent.kind !== "node" && isHeader(options.columns, file.name, options, "edge");
    return headless(likeliest, options.columns, options, hasComments);
  }
  const comment = all.findLast(({ line }) => line < first.line);
  const titles = comment ? fieldsOfLine(comment.text.replace(/^[\s#%]+/, ""), likeliest) : [];
  if (comment && titles.length === first.fields.length) {
    const header = { line: comment.line, fields: titles };
    if (intent.kind !== "node" && isHeader(titles, file.name, options, "edge")) return headed(likeliest, header, true);
    // A few words of a comment could pass for a header of nodes, but not with a delimiter between them.
    if (likeliest.delimiter !== BLANKS && isHeader(titles, file.name, options, intent.kind))
      return headed(likeliest, header, false);
  }
  const isMarked = texts.length < all.length || EDGE_LIST_EXTENSIONS.includes(nameParts(file.name).extension);
  if (intent.kind !== "node" && isEdgeList(likeliest, isMarked)) {
    // Matrix Market puts the size of the matrix above its entries.
    if (file.start.startsWith("%%MatrixMarket") && likeliest.lines.length > 1) {
      return edgeListLayout({ ...likeliest, lines: likeliest.lines.slice(1) }, file.name, { skipLines: first.line });
    }
    const layout = edgeListLayout(likeliest, file.name, options);
    const [from = "", to = ""] = first.fields;
    if (!(NUMBER.test(from) && NUMBER.test(to) && (isMarked || intent.kind === "edge"))) {
      notify(
        `${file.name} is read as an edge list, and line ${first.line} as an edge from "${from}" to "${to}". ` +
          "If that is a header, give --source and --target, or --id. --columns names the columns of a file that has none.",
      );
    }
    return layout;
  }
  // Reading this as a header will say what it lacks. A column of row numbers often has no title.
  const most = Math.max(...likeliest.lines.map(filledCount));
  const isFull = (line: Line): boolean => filledCount(line) + (line.fields[0] === "" ? 1 : 0) >= most;
  return headed(likeliest, likeliest.lines.find(isFull) ?? first, false);
}

/** Those that are neither skipped nor blank. A line end within quotes becomes a space. */
function linesOf(start: string, { skipLines = 0, quotes = true }: ReadOptions): LineText[] {
  const texts = start.split(LINE_END);
  const lines: LineText[] = [];
  for (let index = skipLines; index < texts.length; ) {
    let count = 1;
    const textOf = (): string => texts.slice(index, index + count).join(" ");
    const isOpen = (text: string): boolean => quotes && OPEN_QUOTE.test(text) && text.split('"').length % 2 === 0;
    while (count <= MAX_HEADER_LINES && isOpen(textOf())) count++;
    if (count > MAX_HEADER_LINES) count = 1;
    if (textOf().trim() !== "") lines.push({ text: textOf(), line: index + count });
    index += count;
  }
  return lines;
}

function headed({ delimiter, quotes }: Sample, { line, fields }: Line, comments: boolean): TableLayout {
  return { dialect: { delimiter, quotes, comments, skipLines: line }, titles: fields, line };
}

function headless(sample: Sample, titles: readonly string[], options: ReadOptions, comments: boolean): TableLayout {
  const { delimiter, quotes, lines } = sample;
  return {
    dialect: { delimiter, quotes, comments, skipLines: options.skipLines ?? 0 },
    titles,
    line: lines[0]?.line ?? 1,
  };
}

function filledCount({ fields }: Line): number {
  return fields.filter((field) => field !== "").length;
}

/** The delimiter that cuts most lines into the most fields. Text is full of blanks, so those come last, or between numbers. */
function likeliestOf(samples: readonly Sample[]): Sample {
  const widthOf = ({ delimiter, lines }: Sample): number => {
    const widths = lines.map(({ fields }) => fields.length).sort((a, b) => a - b);
    const median = widths[(widths.length - 1) >> 1] ?? 0;
    const hasNumbers = lines[0]?.fields.slice(0, 2).every((field) => INTEGER.test(field));
    return delimiter === BLANKS && !hasNumbers ? Math.min(median, 2) : median;
  };
  return samples.reduce((best, sample) => (widthOf(sample) > widthOf(best) ? sample : best));
}

/**
 * A header has more cells than any title above it, which keeps a row of data from passing for one. Of such lines,
 * one that is as wide as the line below is preferred.
 */
function findHeader(
  samples: readonly Sample[],
  accepts: (fields: readonly string[]) => boolean,
): { readonly sample: Sample; readonly header: Line } | undefined {
  const likeliest = likeliestOf(samples);
  const others = samples.filter((sample) => sample !== likeliest && sample.delimiter !== BLANKS);
  const candidates = [likeliest, ...others].flatMap((sample) =>
    sample.lines.flatMap((header, index) => {
      const isWidest = sample.lines.slice(0, index).every((above) => filledCount(above) < filledCount(header));
      const isUncut = header.fields.length === 1 && (likeliest.lines[index]?.fields.length ?? 0) > 1;
      if (!isWidest || (isUncut && likeliest.delimiter !== BLANKS) || !accepts(header.fields)) return [];
      return { sample, header, fits: sample.lines[index + 1]?.fields.length === header.fields.length };
    }),
  );
  return candidates.find(({ fits }) => fits) ?? candidates[0];
}

/** Whether the first line is an edge, and not a header in words that are not known. */
function isEdgeList({ delimiter, lines }: Sample, isMarked: boolean): boolean {
  const [first = [], ...rest] = lines.map(({ fields }) => fields);
  if (first.length < 2) return false;
  const ends = first.slice(0, 2);
  if (ends.every((end) => NUMBER.test(end))) return true;
  const titlesNumbers = first.some(
    (field, index) => !NUMBER.test(field) && rest.length > 0 && rest.every((row) => NUMBER.test(row[index] ?? "")),
  );
  if (titlesNumbers) return false;
  const recurs = rest.some(([from = "", to = ""]) => ends.includes(from) || ends.includes(to));
  return recurs || isMarked || delimiter === BLANKS || NUMBER.test(first[2] ?? "");
}

function edgeListLayout(sample: Sample, file: string, options: ReadOptions): TableLayout {
  const { line, fields } = sample.lines[0] as Line;
  if (fields.length > 3 || (fields.length === 3 && !NUMBER.test(fields[2] as string))) {
    const message = `The file has no header, and its rows have ${fields.length} fields. Name them, as in --columns source,target,kind.`;
    throw badInput(message, { file, line });
  }
  return headless(sample, ["source", "target", "weight"].slice(0, fields.length), options, true);
}
