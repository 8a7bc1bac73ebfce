import { LRUCache } from "lru-cache";
import { RE2JS, RE2JSException } from "re2js";
import { HopgateError } from "../errors/error.js";

const MAX_PATTERN_LENGTH = 10_000;
/** With every counted repeat written out, which is how a pattern is compiled. */
const MAX_EXPANDED_LENGTH = 50_000;
/** In a pattern that ignores case, a range beyond ASCII is folded one character at a time, and costs like this many. */
const FOLDED_RANGE_LENGTH = 1000;
/** The text's length times the size of the compiled pattern, which bounds the time of a match that cannot pause. */
const MAX_MATCH_STEPS = 100_000_000;

const PART = /\\Q.*?(?:\\E|$)|\\[pPxu]\{[^}]*\}|\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*\]?|\{(\d+)(?:,(\d*))?\}|./gs;
const IGNORES_CASE = /\(\?[a-zA-Z]*i/;
const WIDE_RANGE = /-(?:\\x\{|\\u|[\x80-\uffff])/g;

const compiledPatterns = new LRUCache<string, RE2JS>({
  max: 100,
  maxSize: 4 * MAX_EXPANDED_LENGTH,
  sizeCalculation: (expression, pattern) => expression.programSize() + pattern.length,
});

/** RE2 matches in time linear in the text, so no pattern can hold the process. */
export function compiledFor(pattern: string, whole: string): RE2JS {
  let expression = compiledPatterns.get(pattern);
  if (!expression) {
    expression = compile(pattern);
    compiledPatterns.set(pattern, expression);
  }
  if (whole.length * expression.programSize() <= MAX_MATCH_STEPS) return expression;
  const message = `The regular expression is too complex for a text of ${whole.length} characters.`;
  throw new HopgateError("LIMIT_EXCEEDED", `${message} Simplify it, or match a part of the text.`);
}

function compile(pattern: string): RE2JS {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new HopgateError("LIMIT_EXCEEDED", `A regular expression may have ${MAX_PATTERN_LENGTH} characters at most.`);
  }
  const foldedRanges = IGNORES_CASE.test(pattern) ? (pattern.match(WIDE_RANGE)?.length ?? 0) : 0;
  if (expandedLength(pattern) + FOLDED_RANGE_LENGTH * foldedRanges > MAX_EXPANDED_LENGTH) {
    const message = `With its repeats written out, a regular expression may have ${MAX_EXPANDED_LENGTH} characters at most.`;
    throw new HopgateError("LIMIT_EXCEEDED", message);
  }
  try {
    return RE2JS.compile(RE2JS.translateRegExp(pattern));
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    const cause = error.message.replace(/^error parsing regexp: /, "");
    throw new HopgateError("INVALID_VALUE", `Invalid regular expression: ${cause}.`);
  }
}

/** A class or an escape counts as one character. */
function expandedLength(pattern: string): number {
  const groupStarts: number[] = [];
  let length = 0;
  let repeatable = 0;
  for (const [part, least, most] of pattern.matchAll(PART)) {
    if (least !== undefined) {
      // RE2 refuses a count above 1,000 by itself, and says so.
      const times = Math.min(Math.max(Number(most || least), 1), 1000);
      length += repeatable * (times - 1);
      repeatable *= times;
      continue;
    }
    if (part === "(") groupStarts.push(length);
    length += part.startsWith("\\Q") ? part.length : 1;
    repeatable = part === ")" ? length - (groupStarts.pop() ?? 0) : 1;
  }
  return length;
}
