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

/** The ways in which the adjacency cache would run the parts of a query now. */
export async function cacheMethods(database: Database, request: StatementRequest) {
  const outcome = await outcomeOf(database, { ...request, text: `EXPLAIN ${request.text}` }, true);
  return [...outcome].flatMap((line) => /CACHE (.*)"/.exec(line)?.[1] ?? []);
}

/** Has the cache load what a query needs, and returns how it then runs it. */
export async function warmUp(database: Database, request: StatementRequest) {
  await database.services.cache.settled();
  await cacheMethods(database, request);
  await database.services.cache.settled();
  return cacheMethods(database, request);
}
