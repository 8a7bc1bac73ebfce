import { RE2JS, RE2JSException } from "re2js";
import { HopgateError } from "../../errors/error.js";
import { checkTextLength } from "../limits.js";
import { checked, oneOf, text } from "../operand.js";
import type { OperatorTable } from "./table.js";

export const NORMAL_FORM = oneOf("form", ["NFC", "NFD", "NFKC", "NFKD"]);

const MAX_PATTERN_LENGTH = 10_000;
/** The text's length times the size of the compiled pattern, which bounds the time of a match that cannot pause. */
const MAX_MATCH_STEPS = 100_000_000;
const MAX_COMPILED_PATTERNS = 100;
const compiledPatterns = new Map<string, RE2JS>();

/** RE2 matches in time linear in the text, so no pattern can hold the process. */
function compiled(pattern: string, whole: string): RE2JS {
  let expression = compiledPatterns.get(pattern);
  if (!expression) {
    expression = compile(pattern);
    if (compiledPatterns.size >= MAX_COMPILED_PATTERNS) compiledPatterns.clear();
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
  try {
    return RE2JS.compile(RE2JS.translateRegExp(pattern));
  } catch (error) {
    if (!(error instanceof RE2JSException)) throw error;
    const cause = error.message.replace(/^error parsing regexp: /, "");
    throw new HopgateError("INVALID_VALUE", `Invalid regular expression: ${cause}.`);
  }
}

export function joinTexts(left: string, right: string): string {
  checkTextLength(left.length + right.length);
  return left + right;
}

const TEXT_AND_PATTERN = [text("text"), text("pattern")] as const;

export const TEXT_OPERATORS = {
  contains: { evaluate: checked("CONTAINS", [text("text"), text("part")], ([whole, part]) => whole.includes(part)) },
  matchesWhole: {
    evaluate: checked("=~", TEXT_AND_PATTERN, ([whole, pattern]) => compiled(pattern, whole).testExact(whole)),
  },
  matchesPart: {
    evaluate: checked("=~", TEXT_AND_PATTERN, ([whole, pattern]) => compiled(pattern, whole).test(whole)),
  },
  isNormalized: {
    evaluate: checked("IS NORMALIZED", [text("text"), NORMAL_FORM], ([whole, form]) => whole.normalize(form) === whole),
  },
} satisfies OperatorTable;
