import { literal, operation } from "../../model/algebra/build.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { Position } from "../../model/errors/error.js";
import {
  compareNumbers,
  MAX_DECIMAL_SCALE,
  MAX_INTEGER,
  parseExactNumber,
  toDecimal,
} from "../../model/values/numeric.js";
import { DecimalValue } from "../../model/values/value.js";
import { errorAt, positionOf, type Syntax, sourceText } from "./source.js";

const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\",
  "'": "'",
  '"': '"',
  "`": "`",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
};

const ESCAPE_OR_DOUBLED_QUOTE = /\\u[\da-fA-F]{4}|\\U[\da-fA-F]{6}|\\.|''|""|``/gs;
const MAX_CODE_POINT = 0x10ffff;

/**
 * The content of a token in single quotes, double quotes or backquotes. A doubled quote is one quote. An unknown
 * escape keeps its backslash, so a regular expression can be written as `"\d\."`. After `@` a backslash is plain.
 */
export function unquote(syntax: Syntax): string {
  const text = sourceText(syntax);
  const quote = text.slice(-1);
  if (text.startsWith("@")) return text.slice(2, -1).replaceAll(quote + quote, quote);
  return text.slice(1, -1).replace(ESCAPE_OR_DOUBLED_QUOTE, (found) => {
    if (!found.startsWith("\\")) return found.startsWith(quote) ? quote : found;
    if (found.length === 2) return ESCAPES[found.slice(1)] ?? found;
    const codePoint = Number.parseInt(found.slice(2), 16);
    if (codePoint > MAX_CODE_POINT) throw errorAt("SYNTAX_ERROR", `${found} is not a Unicode character.`, syntax);
    return String.fromCodePoint(codePoint);
  });
}

/** An integer in any base that `BigInt` reads, or a float. Digits too large for 64 bits give a float. */
export function numberOf(syntax: Syntax, text: string = sourceText(syntax)): bigint | number {
  const digits = text.replaceAll("_", "");
  const approximate = Number(digits);
  if (!Number.isFinite(approximate)) throw errorAt("INVALID_VALUE", "This number is out of range.", syntax);
  if (!/^(\d+$|0[xob])/i.test(digits)) return approximate;
  const exact = BigInt(digits);
  return exact > MAX_INTEGER ? approximate : exact;
}

export function numberLiteral(syntax: Syntax): Expression {
  const value = numberOf(syntax);
  const at = positionOf(syntax);
  const typed = typeof value === "number" ? parseExactNumber(sourceText(syntax).replaceAll("_", "")) : undefined;
  if (typed === undefined) return literal(value, at);
  const exact = typed instanceof DecimalValue ? typed : new DecimalValue(toDecimal(typed), 0);
  const keepsDigits = compareNumbers(exact, value) !== 0 && exact.value.decimalPlaces() <= MAX_DECIMAL_SCALE;
  return keepsDigits ? { kind: "literal", value, exact, at } : literal(value, at);
}

/** A negative number is one literal, so that an index look-up or a range check can see its value. */
export function negated(operand: Expression, at: Position): Expression {
  if (operand.kind !== "literal") return operation("negate", [operand], at);
  const { value, exact } = operand;
  if (typeof value === "bigint" && value <= 2n ** 63n) return literal(-value, at);
  if (typeof value !== "number") return operation("negate", [operand], at);
  if (!exact) return literal(-value, at);
  return { kind: "literal", value: -value, exact: new DecimalValue(exact.value.negated(), exact.scale), at };
}
