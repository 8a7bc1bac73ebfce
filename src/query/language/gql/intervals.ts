import { call, literal } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { IntervalLiteralContext } from "../generated/GqlParser.js";
import { unquote } from "../literals.js";
import { errorAt, positionOf } from "../source.js";

/** Each field with what stands before it in the text, and the number that it stays below unless it comes first. */
const FIELDS = [
  { name: "YEAR", separator: "", below: Infinity },
  { name: "MONTH", separator: "-", below: 12 },
  { name: "DAY", separator: "", below: Infinity },
  { name: "HOUR", separator: " ", below: 24 },
  { name: "MINUTE", separator: ":", below: 60 },
  { name: "SECOND", separator: ":", below: 60 },
] as const;

type Field = (typeof FIELDS)[number];

/** `INTERVAL '3' DAY`, `INTERVAL '1-6' YEAR TO MONTH` or `INTERVAL '2 10:30:00.5' DAY TO SECOND`. */
export function intervalOf(syntax: IntervalLiteralContext): Expression {
  const fields = fieldsOf(syntax);
  const number = ({ name }: Field): string => (name === "SECOND" ? "(\\d+(?:\\.\\d{1,9})?)" : "(\\d+)");
  const shape = fields.map((field, position) => `${position > 0 ? field.separator : ""}${number(field)}`).join("");
  const text = unquote(syntax.STRING());
  const [, sign, ...amounts] = new RegExp(`^([+-]?)${shape}$`).exec(text.trim()) ?? [];
  if (sign === undefined || fields.some(({ below }, position) => position > 0 && Number(amounts[position]) >= below)) {
    const names = fields.map(({ name }) => name).join(", ");
    throw errorAt("INVALID_VALUE", `${JSON.stringify(text)} is not an interval of ${names}.`, syntax);
  }
  const amountOf = (name: Field["name"]): string => amounts[fields.findIndex((field) => field.name === name)] ?? "0";
  const date = `${amountOf("YEAR")}Y${amountOf("MONTH")}M${amountOf("DAY")}D`;
  const time = `${amountOf("HOUR")}H${amountOf("MINUTE")}M${amountOf("SECOND")}S`;
  const isNegative = (sign === "-") !== (syntax.MINUS() !== null);
  return call("duration", [literal(`${isNegative ? "-" : ""}P${date}T${time}`)], positionOf(syntax));
}

function fieldsOf(syntax: IntervalLiteralContext): readonly Field[] {
  const [first = -1, last = first] = syntax
    .IDENTIFIER()
    .map((word) => FIELDS.findIndex(({ name }) => name === word.getText().toUpperCase()));
  const fields = first < 0 ? [] : FIELDS.slice(first, last + 1);
  if (fields.length > 0 && fields.slice(1).every(({ separator }) => separator !== "")) return fields;
  throw errorAt("SYNTAX_ERROR", "An interval spans fields from YEAR to MONTH, or from DAY to SECOND.", syntax);
}
