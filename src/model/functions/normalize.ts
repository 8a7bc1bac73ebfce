import { HopgateError } from "../errors/error.js";
import { checkTextLength } from "./limits.js";

/** The two half-width sound marks are letters that decompose into marks. A longer run is past the limit in any case. */
const RUN_OF_MARKS = /[\p{M}\uff9e\uff9f]{2,10001}/gu;
/** The marks on one letter are sorted by insertion, so a run costs the square of its length. */
const MAX_MARK_STEPS = 100_000_000;
const PIECE_LENGTH = 1_000_000;

/** The text in a Unicode normal form, unless that would take too long or be too long. */
export function normalized(text: string, form = "NFC"): string {
  if (text.length ** 2 > MAX_MARK_STEPS) checkMarks(text);
  // One character may become 18.
  if (text.length > PIECE_LENGTH) checkLength(text, form);
  return text.normalize(form);
}

function checkMarks(text: string): void {
  let steps = 0;
  for (const [run] of text.matchAll(RUN_OF_MARKS)) steps += run.length ** 2;
  if (steps <= MAX_MARK_STEPS) return;
  const limit = `The limit is one run of ${Math.sqrt(MAX_MARK_STEPS)}, or as much work in shorter ones.`;
  throw new HopgateError("LIMIT_EXCEEDED", `The text has too many combining marks in a row to normalize. ${limit}`);
}

function checkLength(text: string, form: string): void {
  let length = 0;
  for (let start = 0; start < text.length; start += PIECE_LENGTH) {
    length += text.slice(start, start + PIECE_LENGTH).normalize(form).length;
    checkTextLength(length);
  }
}
