/** Hopgate's and Ladybug's rows in one form, so that they can be compared. */
import type { Rows } from "../graphql-server.js";
import type { Query } from "./queries/query.js";

/** The last digits of a mean depend on the order of its rows. */
const FLOAT_DIGITS = 10;
const DATE = /^\d{4}-\d\d-\d\d(T[\d:]+)?$/;

export function comparableRows({ isUnordered }: Query, rows: Rows): string[] {
  const texts = rows.map((row) => JSON.stringify(row.map(comparable)));
  return isUnordered ? texts.sort() : texts;
}

function comparable(value: unknown): unknown {
  if (typeof value === "bigint") return Number(value);
  if (typeof value === "number") return Number.isInteger(value) ? value : Number(value.toPrecision(FLOAT_DIGITS));
  if (typeof value === "string") return DATE.test(value) ? new Date(value.includes("T") ? `${value}Z` : value) : value;
  // No query sorts what it collects.
  if (Array.isArray(value)) return value.map(comparable).sort();
  return value === null || typeof value !== "object" || value instanceof Date ? value : comparableNode(value);
}

/** Hopgate has the properties under `values`. Ladybug has them beside fields of its own, which start with `_`. */
function comparableNode(node: { readonly id?: unknown; readonly values?: object }): unknown {
  return Object.entries({ id: node.id, ...(node.values ?? node) })
    .filter(([name, value]) => !name.startsWith("_") && value !== null)
    .map(([name, value]) => [name, comparable(value)])
    .sort();
}
