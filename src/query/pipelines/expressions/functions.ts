/** The functions that have a fast form. Each gives undefined for operands that it has none for. */
import type { Builder } from "../builder.js";
import { all, type Js, js, not } from "../code.js";
import { isMomentOperand, isNumeric, isPresent, type Operand, packed } from "../operand.js";
import { constantText } from "./constants.js";
import { truthOperand } from "./logic.js";

type FastForm = (builder: Builder, first: Operand, second: Operand | undefined) => Operand | undefined;

/** Enough for a year. */
const PART_BITS = 20;
/** The built-in search can take the product of both lengths, so a longer part is left to the operator. */
const MOST_PART_LENGTH = 64;

function momentPart(part: (micros: Js) => Js): FastForm {
  return ({ code }, moment) => {
    if (!isMomentOperand(moment)) return undefined;
    return packed("integer", code.constant(js`${isPresent(moment)} ? ${part(moment.code)} : NaN`), PART_BITS);
  };
}

function textTest(method: Js): FastForm {
  return (builder, text, other) => {
    const part = other && constantText(builder, other);
    if (text.type !== "text" || !part || !builder.assume((run) => part(run).length <= MOST_PART_LENGTH))
      return undefined;
    const { code } = builder;
    const found = code.constant(
      all([isPresent(text), js`${code.fixed(text.dictionary)}.textOf(${text.code}).${method}(${other.code})`]),
    );
    code.spend(js`16`);
    return truthOperand(code, found, all([isPresent(text), not(found)]));
  };
}

const weekday = (micros: Js): Js => js`(((dayAt(${micros}) + 4) % 7) + 7) % 7`;

export const FAST_FORMS: ReadonlyMap<string, FastForm> = new Map(
  Object.entries<FastForm>({
    year: momentPart((micros) => js`dateOfDay(dayAt(${micros})) >> 9`),
    month: momentPart((micros) => js`(dateOfDay(dayAt(${micros})) >> 5) & 15`),
    day: momentPart((micros) => js`dateOfDay(dayAt(${micros})) & 31`),
    hour: momentPart((micros) => js`Math.floor(microsOfDay(${micros}) / 3600e6)`),
    minute: momentPart((micros) => js`Math.floor(microsOfDay(${micros}) / 60e6) % 60`),
    second: momentPart((micros) => js`Math.floor(microsOfDay(${micros}) / 1e6) % 60`),
    day_of_week: momentPart((micros) => js`${weekday(micros)} + 1`),
    day_of_week_from_zero: momentPart(weekday),
    contains: textTest(js`includes`),
    starts_with: textTest(js`startsWith`),
    ends_with: textTest(js`endsWith`),
    abs: ({ code }, x) =>
      isNumeric(x) ? packed(x.kind, code.constant(js`${x.code} < 0 ? 0 - ${x.code} : ${x.code}`), x.bits) : undefined,
    path_length: ({ code }, { type, code: path }) =>
      type === "path"
        ? packed("integer", code.constant(js`${path} === null ? NaN : ${path}.length >> 1`), 32)
        : undefined,
  }),
);
