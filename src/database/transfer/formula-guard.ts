/**
 * A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. The same apostrophe tells
 * empty text from no value. Text that would be mistaken for guarded text gets one more, so nothing is lost.
 */
const NEEDS_GUARD = /^'*(?:[=+\-@\s＝＋－＠]|$)/;

export function guard(text: string): string {
  return NEEDS_GUARD.test(text) ? `'${text}` : text;
}

export function unguard(text: string): string {
  return text.startsWith("'") && NEEDS_GUARD.test(text) ? text.slice(1) : text;
}
