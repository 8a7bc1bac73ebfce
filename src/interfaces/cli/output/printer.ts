import type { Writable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import type { Table } from "../../../database/engine/request.js";
import { csvText, csvValue } from "../../../database/transfer/write/csv-field.js";
import type { Json } from "../../../model/values/value.js";
import type { Outcome } from "../connection/connection.js";
import { visible } from "../wording.js";
import { tableLines } from "./table.js";

export const OUTPUT_FORMATS = ["table", "csv", "json", "jsonl"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

const CHUNK_LENGTH = 64 * 1024;

/** A terminal has `isTTY` and `columns`. */
export type Output = Writable & { readonly isTTY?: boolean; readonly columns?: number };

/** Writes results, no faster than they are read. */
export class Printer {
  constructor(
    private readonly output: Output,
    private readonly format: OutputFormat,
    private readonly signal: AbortSignal,
  ) {}

  async print({ tables, job, warnings, counts }: Outcome): Promise<void> {
    if (this.format === "json") {
      const named = tables.map(({ name = null, columns, rows }) => ({ name, columns, rows }));
      const brief = job ? { id: job.id, status: job.status, files: job.files } : null;
      return this.#write([JSON.stringify({ tables: named, job: brief, warnings, counts })]);
    }
    for (const [position, table] of tables.entries()) await this.#printTable(table, position > 0);
  }

  /** Batches with the same name and columns are one table. Only CSV and JSON Lines can be printed so. */
  async printBatches(batches: AsyncIterable<Table>): Promise<void> {
    let current: string | undefined;
    for await (const batch of batches) {
      const heading = JSON.stringify([batch.name, batch.columns]);
      if (heading === current) await this.#write(this.#rowLines(batch));
      else await this.#printTable(batch, current !== undefined);
      current = heading;
    }
  }

  async #printTable(table: Table, follows: boolean): Promise<void> {
    if (follows && this.format !== "jsonl") await this.#write([""]);
    if (this.format === "table") return this.#write(tableLines(table, this.output.columns || undefined));
    if (this.format === "csv") await this.#write([table.columns.map(csvText).join(",")]);
    return this.#write(this.#rowLines(table));
  }

  *#rowLines({ columns, rows }: Table): Generator<string> {
    const keys = distinct(columns).map((column) => `${JSON.stringify(column)}:`);
    for (const row of rows) {
      if (this.format === "csv") yield row.map(csvField).join(",");
      else yield `{${row.map((value, column) => keys[column] + JSON.stringify(value)).join(",")}}`;
    }
  }

  async #write(lines: Iterable<string>): Promise<void> {
    let chunk = "";
    for (const line of lines) {
      chunk += `${this.output.isTTY ? visible(line) : line}\n`;
      if (chunk.length < CHUNK_LENGTH) continue;
      await this.#send(chunk);
      chunk = "";
    }
    await this.#send(chunk);
  }

  /** Writes to a terminal are synchronous, so the event loop is given a turn in which to notice a Ctrl-C. */
  async #send(chunk: string): Promise<void> {
    const failure = await new Promise((resolve) => this.output.write(chunk, resolve));
    if (failure) throw failure;
    await setImmediate();
    this.signal.throwIfAborted();
  }
}

/** No value is an empty field, and empty text a quoted one. */
function csvField(value: Json): string {
  if (value === null) return "";
  if (value === "") return '""';
  return csvValue(typeof value === "string" ? value : JSON.stringify(value));
}

/** An object cannot have one key twice, so a repeated column gets a number. */
function distinct(columns: readonly string[]): string[] {
  const taken = new Set(columns);
  return columns.map((column, position) => {
    if (columns.indexOf(column) === position) return column;
    let number = 2;
    while (taken.has(`${column}_${number}`)) number++;
    taken.add(`${column}_${number}`);
    return `${column}_${number}`;
  });
}
