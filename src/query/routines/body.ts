import type { Query } from "../../model/algebra/statement.js";
import { type ErrorCode, HopgateError, type Position } from "../../model/errors/error.js";
import { isStorableText } from "../../model/values/text.js";
import { parseGql } from "../language/gql/parse.js";

/** Runs work on a stored text. An error says where it is in that text, which is not the request's. */
export function inBodyOf<T>(owner: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw errorInBodyOf(owner, error);
  }
}

/** The failures that a body brings about itself, unlike those of the request or the store. */
const OWN_FAULTS: ReadonlySet<ErrorCode> = new Set([
  "UNKNOWN_NAME",
  "INVALID_STATEMENT",
  "TYPE_ERROR",
  "INVALID_VALUE",
  "ARITHMETIC_ERROR",
  "CONSTRAINT_VIOLATION",
  "FORBIDDEN",
]);

export function errorInBodyOf(owner: string, error: unknown): unknown {
  if (!(error instanceof HopgateError) || (!error.at && !OWN_FAULTS.has(error.code))) return error;
  const place = `In the body of ${owner}${error.at ? `, at line ${error.at.line}, column ${error.at.column}` : ""}`;
  return new HopgateError(error.code, `${place}: ${error.message}`, undefined, {
    cause: error.cause,
    details: error.details,
  });
}

export function checkStorable(body: string): void {
  if (isStorableText(body)) return;
  throw new HopgateError("INVALID_VALUE", "A body must not hold U+0000 or half of a surrogate pair.");
}

/** A body is parsed where it is used, which cannot pause. */
const MAX_BODY_LENGTH = 100_000;

export function checkNewBody(body: string): void {
  checkStorable(body);
  if (body.length <= MAX_BODY_LENGTH) return;
  throw new HopgateError("LIMIT_EXCEEDED", `A body may have ${MAX_BODY_LENGTH} characters at most.`);
}

/** A body is one query on the graph that it belongs to, and never a definition or a transaction. */
export function parseBody(text: string): Query {
  const [query, extra] = parseGql(text);
  const refuse = (message: string, at?: Position): HopgateError => new HopgateError("INVALID_STATEMENT", message, at);
  if (extra) throw refuse("A body is one query. Join its parts with NEXT.", extra.at);
  if (query?.kind !== "query") throw refuse("A body is a query, and cannot define or administer anything.", query?.at);
  if (query.mode !== "run" || query.tolerant || query.graph !== undefined || query.projection !== undefined) {
    throw refuse("A body cannot have EXPLAIN, PROFILE, TRY, USE or EXEC.", query.at);
  }
  return query;
}

/** A copy of some algebra in which every part points at `at`. */
export function pointingAt<T>(part: T, at: Position | undefined): T {
  if (Array.isArray(part)) return part.map((item) => pointingAt(item, at)) as T;
  if (typeof part !== "object" || part === null || Object.getPrototypeOf(part) !== Object.prototype) return part;
  return Object.fromEntries(
    Object.entries(part).map(([key, value]) => [key, key === "at" ? at : pointingAt(value, at)]),
  ) as T;
}
