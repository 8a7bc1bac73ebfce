import { randomUUID } from "node:crypto";

/** Every integer past 2^53 has at least 16 digits. */
const MAY_HAVE_LONG_INTEGER = /(?:^|[:,[])\s*-?\d{16,}\s*(?:$|[,\]}])/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+.\deE]*/gs;

/** An integer as a `number` if that holds it exactly, and otherwise as a `bigint`. */
export function exactInteger(digits: string): number | bigint {
  const number = Number(digits);
  return Number.isSafeInteger(number) ? number : BigInt(digits);
}

/**
 * `JSON.parse`, except that it does not round 64-bit integers. Node 20 gives a reviver no source text to do it with.
 * `lossless-json` builds a string a character at a time, which takes 500 MB for a body of 15 MB, so it cannot read requests.
 */
export function parseExactJson(text: string): unknown {
  const parsed: unknown = JSON.parse(text);
  if (!MAY_HAVE_LONG_INTEGER.test(text)) return parsed;

  const mark = randomUUID();
  const marked = text.replace(STRING_OR_NUMBER, (token) => (isLongInteger(token) ? `"${mark}${token}"` : token));
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === "string" && value.startsWith(mark) ? exactInteger(value.slice(mark.length)) : value,
  );
}

/** JavaScript writes doubles below 10^21 as plain digits too, so one that no 64-bit integer can be stays a double. */
function isLongInteger(token: string): boolean {
  return /^-?\d{16,20}$/.test(token) && BigInt(token) >= -(2n ** 63n) && BigInt(token) < 2n ** 64n;
}
