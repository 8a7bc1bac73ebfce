import type { Database } from "../../src/database/engine/database.js";
import type { StatementRequest } from "../../src/database/engine/request.js";
import { HopgateError } from "../../src/model/errors/error.js";

const VALUE_ERRORS = ["TYPE_ERROR", "ARITHMETIC_ERROR", "INVALID_VALUE"];

export const sorted = (rows: readonly unknown[]) => rows.map((row) => JSON.stringify(row)).sort();

/** The rows, or the code of an error that the values cause. Any other error means that the query is malformed. */
export async function outcomeOf(database: Database, request: StatementRequest, isOrdered = false) {
  try {
    const rows = (await database.query(request)).tables.flatMap((table) => table.rows);
    return isOrdered ? rows.map((row) => JSON.stringify(row)) : sorted(rows);
  } catch (error) {
    if (error instanceof HopgateError && VALUE_ERRORS.includes(error.code)) return error.code;
    throw error;
  }
}
