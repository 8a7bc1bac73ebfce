import { Decimal } from "decimal.js";
import { call, literal } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import { MAX_DECIMAL_SCALE } from "../../../model/values/numeric.js";
import { DecimalValue, type Value } from "../../../model/values/value.js";
import {
  type ClockContext,
  GqlParser,
  type LiteralContext,
  type TemporalLiteralContext,
} from "../generated/GqlParser.js";
import { numberLiteral, numberOf, unquote } from "../literals.js";
import { errorAt, positionOf, present, sourceText } from "../source.js";

export function literalOf(syntax: LiteralContext): Expression {
  const value = literalValue(syntax);
  return value === undefined ? numberLiteral(syntax) : literal(value, positionOf(syntax));
}

/** The value of any literal but a plain number. */
function literalValue(syntax: LiteralContext): Value | undefined {
  switch (present(syntax._token).type) {
    case GqlParser.STRING:
      return unquote(syntax);
    case GqlParser.TRUE:
      return true;
    case GqlParser.FALSE:
      return false;
    case GqlParser.NULL:
      return null;
    case GqlParser.BYTES:
      return Uint8Array.from(Buffer.from(sourceText(syntax).slice(2, -1).replaceAll(" ", ""), "hex"));
    case GqlParser.SUFFIXED_NUMBER:
      return suffixedNumber(syntax);
    default:
      return undefined;
  }
}

/** `M` marks an exact number, and `F` or `D` an approximate one. */
function suffixedNumber(syntax: LiteralContext): Value {
  const text = sourceText(syntax);
  const digits = text.slice(0, -1).replaceAll("_", "");
  const value = numberOf(syntax, digits);
  if (!/m$/i.test(text)) return Number(value);
  if (typeof value === "bigint") return value;
  const exact = new Decimal(digits);
  if (exact.decimalPlaces() <= MAX_DECIMAL_SCALE) return new DecimalValue(exact, exact.decimalPlaces());
  throw errorAt("INVALID_VALUE", `An exact number has at most ${MAX_DECIMAL_SCALE} digits after the point.`, syntax);
}

const TIME_WITH_OFFSET = /\d:\d\d(:[\d.]+)?(Z|[+-]\d\d(:?\d\d)?)$/i;

/** `DATE '2024-05-01'` and its kin. Without `LOCAL` or `ZONED`, a time is zoned if its text has an offset. */
export function temporalLiteralOf(syntax: TemporalLiteralContext): Expression {
  const text = unquote(syntax.STRING());
  const zoned = syntax.ZONED() !== null || (syntax.LOCAL() === null && TIME_WITH_OFFSET.test(text));
  let name = `${zoned ? "zoned" : "local"}_${syntax.TIME() ? "time" : "datetime"}`;
  if (syntax.TIMESTAMP() && !syntax.LOCAL() && !syntax.ZONED()) name = "timestamp";
  if (syntax.DATE()) name = "date";
  if (syntax.DURATION()) name = "duration";
  return call(name, [literal(text)], positionOf(syntax));
}

export function clockOf(syntax: ClockContext): Expression {
  const at = positionOf(syntax);
  if (syntax.CURRENT_DATE()) return call("date", [], at);
  if (syntax.CURRENT_TIME()) return call("zoned_time", [], at);
  return call(syntax.CURRENT_TIMESTAMP() ? "zoned_datetime" : "local_datetime", [], at);
}
