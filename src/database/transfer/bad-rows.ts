/** A row that is set aside becomes a line of JSON Lines, so that the file can be corrected and imported. */
import { HopgateError } from "../../model/errors/error.js";
import { uncheckedJson } from "../declarations/unchecked.js";
import type { BadRowSink, Batch, Cell, Row } from "./batch.js";
import { jsonMembers, member } from "./json-row.js";

export const ERROR_KEY = "_error";

/** Ends the import at the first bad row or, given a sink, gathers them for it. */
export class BadRows {
  #count = 0;
  readonly #pending: string[] = [];

  constructor(private readonly sink?: BadRowSink) {}

  get count(): number {
    return this.#count;
  }

  refuseRow(error: unknown, batch: Batch, row: Row): void {
    this.#refuse(error, jsonMembers(batch, { ...row, cells: row.cells.map(wellFormed) }));
  }

  /** For text that could not be read as a row. */
  refuseText(error: unknown, text: string): void {
    this.#refuse(error, [member("_text", text)]);
  }

  async flush(): Promise<void> {
    for (const line of this.#pending.splice(0)) await this.sink?.(line);
  }

  #refuse(error: unknown, members: readonly string[]): void {
    const isAboutRow = error instanceof HopgateError && ROW_FAULTS.has(error.code);
    if (!this.sink || !isAboutRow) throw error;
    this.#count++;
    this.#pending.push(`{${[member(ERROR_KEY, error.message), ...members].join(",")}}`);
  }
}

export const ROW_FAULTS: ReadonlySet<string> = new Set(["INVALID_VALUE", "INVALID_STATEMENT", "CONSTRAINT_VIOLATION"]);

/** JSON that is broken, or spans lines, would spoil the line that it is put in. */
function wellFormed(cell: Cell): Cell {
  if (cell === null || typeof cell === "string" || !("json" in cell)) return cell;
  return uncheckedJson(cell.json) === undefined ? cell.json : { json: cell.json.replace(/[\r\n]/g, " ") };
}
