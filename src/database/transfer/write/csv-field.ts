import { guard } from "../formula-guard.js";

const NEEDS_QUOTES = /[",;\t\r\n]|\s$/;
const NEGATIVE_NUMBER = /^-\d[\d.]*(?:e[+-]\d+)?$/;

/** A field that a spreadsheet shows as this text. */
export function csvText(text: string): string {
  const guarded = guard(text);
  return NEEDS_QUOTES.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

/** The same, except that a negative number stays a number. */
export function csvValue(text: string): string {
  return NEGATIVE_NUMBER.test(text) ? text : csvText(text);
}
