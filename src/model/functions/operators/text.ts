import { containsText } from "../../values/characters.js";
import { checkTextLength } from "../limits.js";
import { normalized } from "../normalize.js";
import { checked, oneOf, text } from "../operand.js";
import { compiledFor } from "../regular-expression.js";
import type { OperatorTable } from "./table.js";

export const NORMAL_FORM = oneOf("form", ["NFC", "NFD", "NFKC", "NFKD"]);

export function joinTexts(left: string, right: string): string {
  checkTextLength(left.length + right.length);
  return left + right;
}

const TEXT_AND_PATTERN = [text("text"), text("pattern")] as const;

export const TEXT_OPERATORS = {
  contains: {
    evaluate: checked("CONTAINS", [text("text"), text("part")], ([whole, part]) => containsText(whole, part)),
  },
  matchesWhole: {
    evaluate: checked("=~", TEXT_AND_PATTERN, ([whole, pattern]) => compiledFor(pattern, whole).testExact(whole)),
  },
  matchesPart: {
    evaluate: checked("=~", TEXT_AND_PATTERN, ([whole, pattern]) => compiledFor(pattern, whole).test(whole)),
  },
  isNormalized: {
    evaluate: checked(
      "IS NORMALIZED",
      [text("text"), NORMAL_FORM],
      ([whole, form]) => normalized(whole, form) === whole,
    ),
  },
} satisfies OperatorTable;
