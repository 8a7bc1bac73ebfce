import { readFileSync } from "node:fs";
import { DECLARED_LIMITS, type LimitDeclaration, UNIT_SIZES } from "../../src/model/limits/declarations.js";

/** The comment that marks the table, and the table. */
const TABLE = /(<!-- The next table is written by .*-->\n\n)(?:\|.*\n)*/;

/** The page as it is, with its table of limits made anew. */
export function operationsPage(): string {
  const page = readFileSync(new URL("../../docs/operations.md", import.meta.url), "utf8");
  const rows = DECLARED_LIMITS.map(
    ([name, limit]) => `| \`${limit.flag}\` | \`${name}\` | ${defaultOf(limit)} | ${limit.summary} |\n`,
  );
  const table = `| flag | option | default | limits |\n| --- | --- | --- | --- |\n${rows.join("")}`;
  return page.replace(TABLE, (_, comment) => comment + table);
}

function defaultOf({ default: amount, defaultInWords, unit }: LimitDeclaration): string {
  const symbol = { seconds: " s", MiB: " MiB", count: "" }[unit];
  return defaultInWords ?? `${(amount / UNIT_SIZES[unit]).toLocaleString("en")}${symbol}`;
}
