/**
 * What `/import/GRAPH` takes and `/export/GRAPH` gives: lines of JSON. The first has the settings or the declaration,
 * each of the next a batch, and the last says that there are no more. A body that lacks it was cut short.
 */
import { HopgateError } from "../../model/errors/error.js";
import {
  isKind,
  isListOf,
  isOneOf,
  isText,
  isTexts,
  type Unchecked,
  uncheckedJson,
} from "../declarations/unchecked.js";
import {
  type Batch,
  type Column,
  type Coverage,
  DATE_ORDERS,
  IMPORT_MODES,
  type LoadSettings,
  type Numbering,
  type Row,
} from "./batch.js";
import { isDeclaration } from "./declaration.js";

export const MEDIA_TYPE = "application/x-ndjson";
const END = '"end"';
const NEWLINE = 0x0a;
/** A longer batch is sent in parts, to stay under a gateway's limit. */
const LONG_BATCH = 256 * 1024;

export async function* encodeLines(head: object, batches: AsyncIterable<Batch>): AsyncGenerator<string> {
  yield JSON.stringify(head);
  for await (const batch of batches) yield* encodeBatch(batch);
  yield END;
}

function encodeBatch(batch: Batch): string[] {
  const line = JSON.stringify(batch);
  const { rows } = batch;
  if (line.length <= LONG_BATCH || rows.length === 1) return [line];
  const size = Math.ceil(rows.length / Math.ceil(line.length / LONG_BATCH));
  const starts = Array.from({ length: Math.ceil(rows.length / size) }, (_, part) => part * size);
  return starts.map((start) => JSON.stringify({ ...batch, rows: rows.slice(start, start + size) }));
}

/** The first of the lines, and the batches in the rest. */
export async function decodeLines<T>(
  lines: AsyncGenerator<string>,
  isHead: (head: Unchecked<T>) => boolean,
): Promise<{ readonly head: T; readonly batches: AsyncIterable<Batch> }> {
  const { value = "" } = await lines.next();
  const head = uncheckedJson<T>(value);
  if (!isHead(head)) throw malformed();
  return { head: head as T, batches: decodeBatches(lines) };
}

async function* decodeBatches(lines: AsyncIterable<string>): AsyncGenerator<Batch> {
  for await (const line of lines) {
    if (line === END) return;
    const batch = uncheckedJson<Batch>(line);
    if (!isBatch(batch)) throw malformed();
    yield batch;
  }
  throw new HopgateError("INVALID_VALUE", "The transfer was cut short, and nothing was kept.");
}

function malformed(): HopgateError {
  return new HopgateError("INVALID_VALUE", "The body is not what this version of Hopgate sends.");
}

/** Empty lines only show that the sender is still there. */
export async function* linesOf(
  chunks: AsyncIterable<Buffer>,
  maxBytes = Number.POSITIVE_INFINITY,
): AsyncGenerator<string> {
  let pieces: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    for (let start = 0; start < chunk.length; ) {
      const newline = chunk.indexOf(NEWLINE, start);
      const end = newline < 0 ? chunk.length : newline;
      pieces.push(chunk.subarray(start, end));
      size += end - start;
      start = end + 1;
      if (size > maxBytes) {
        throw new HopgateError("LIMIT_EXCEEDED", `A batch is larger than the limit of ${maxBytes} bytes (--max-body).`);
      }
      if (newline < 0) continue;
      if (size > 0) yield Buffer.concat(pieces).toString();
      pieces = [];
      size = 0;
    }
  }
  if (size > 0) yield Buffer.concat(pieces).toString();
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && Number(value) > 0;

export function isLoadSettings(settings: Unchecked<LoadSettings>): boolean {
  const { mode, dryRun, setAside, createNodes, covers = [], origin = "" } = settings ?? {};
  return (
    isOneOf(mode, IMPORT_MODES) &&
    isOneOf(createNodes, ["always", "ifEmpty", "never"]) &&
    typeof dryRun === "boolean" &&
    typeof setAside === "boolean" &&
    isListOf(covers, isCoverage) &&
    isText(origin) &&
    isDeclaration(settings)
  );
}

function isCoverage(coverage: Unchecked<Coverage>): boolean {
  const { kind, label = "", from = "" } = coverage ?? {};
  return isKind(kind) && isTexts([label, from]);
}

function isNumbering(numbering: Unchecked<Numbering>): boolean {
  const { spaces, fresh = [], idColumn } = numbering ?? {};
  const isSpace = (space: unknown): boolean => space === null || isText(space);
  return isListOf(spaces, isSpace) && isTexts(fresh) && (idColumn === undefined || isColumn(idColumn));
}

function isBatch(batch: Unchecked<Batch>): batch is Batch {
  const { kind, file, columns, positions, rows, numbering } = batch ?? {};
  return (
    (numbering === undefined || isNumbering(numbering)) &&
    isKind(kind) &&
    isText(file) &&
    positions instanceof Object &&
    Object.values(positions).every(isCount) &&
    Array.isArray(columns) &&
    columns.every(isColumn) &&
    Array.isArray(rows) &&
    rows.every((row) => isRow(row, columns.length))
  );
}

function isColumn(column: Unchecked<Column>): boolean {
  const { name, type, decimal = ".", dateOrder = "ymd" } = column ?? {};
  return isTexts([name, type]) && isOneOf(decimal, [".", ",", "unknown"]) && isOneOf(dateOrder, DATE_ORDERS);
}

function isRow(row: Unchecked<Row>, width: number): boolean {
  const { line, keys, labels, cells } = row ?? {};
  return (
    isCount(line) &&
    isTexts(keys) &&
    isTexts(labels) &&
    Array.isArray(cells) &&
    cells.length === width &&
    cells.every((cell) => cell === null || isText(cell) || isTexts(cell) || isText(cell.json))
  );
}
