import { csvText, csvValue } from "../../../database/transfer/write/csv-field.js";
import type { Json, Table } from "../api/statements.js";

/** Without this mark, Excel would not read the file as UTF-8. */
const BYTE_ORDER_MARK = "\uFEFF";

/** A table in which a spreadsheet finds no formula to run. Lists, records and elements are written as JSON. */
export function csvOf({ columns, rows }: Table): string {
  const lines = [columns.map(csvText), ...rows.map((row) => row.map(fieldOf))];
  return BYTE_ORDER_MARK + lines.map((fields) => `${fields.join(",")}\r\n`).join("");
}

function fieldOf(value: Json): string {
  if (value === null) return "";
  if (typeof value === "number") return String(value);
  return csvValue(typeof value === "string" ? value : JSON.stringify(value));
}
