/** The ways in which people and spreadsheets write numbers, dates and booleans, and the plain form of each. */
import { HopgateError } from "../../model/errors/error.js";
import type { DateOrder, Spelling } from "./batch.js";

const TRUE = /^(?:true|yes|t|y|on|wahr|vrai)$/i;
const FALSE = /^(?:false|no|f|n|off|falsch|faux)$/i;

export function readBoolean(text: string): boolean | undefined {
  if (TRUE.test(text)) return true;
  return FALSE.test(text) ? false : undefined;
}

const NULL_WORDS: ReadonlySet<string> = new Set(
  String.raw`NULL null Null \N NA N/A n/a #N/A None nan <NA> (null) <null> [NULL]`.split(" "),
);
const LONGEST_NULL_WORD = 6;

/** Whether databases and spreadsheets write this for no value. */
export function isNullWord(text: string): boolean {
  return text.length <= LONGEST_NULL_WORD && NULL_WORDS.has(text);
}

/** Thousands are grouped by the other mark, or by a space or an apostrophe of some kind. */
const WITH_MARK = {
  ".": /^[+−-]?(?:\d+|[1-9]\d{0,2}([,\u00a0\u202f'’])\d{3}(?:\1\d{3})*)(?:\.\d+)?(?:e[+-]?\d+)?$/i,
  ",": /^[+−-]?(?:\d+|[1-9]\d{0,2}([.\u00a0\u202f'’])\d{3}(?:\1\d{3})*)(?:,\d+)?(?:e[+-]?\d+)?$/i,
} as const;

/** The number in plain form, if the text is one with this decimal mark. */
export function readNumber(text: string, mark: "." | ","): string | undefined {
  const match = WITH_MARK[mark].exec(text);
  if (!match) return undefined;
  return (match[1] ? text.replaceAll(match[1], "") : text).replace(",", ".").replace("−", "-");
}

export function plainNumber(text: string, decimal: NonNullable<Spelling["decimal"]>): string {
  const [withPoint, withComma] = [readNumber(text, "."), readNumber(text, ",")];
  if (decimal === ".") return withPoint ?? text;
  if (decimal === ",") {
    if (withComma !== undefined || withPoint === undefined) return withComma ?? text;
    throw new HopgateError("INVALID_VALUE", `${text} has a decimal point, and the decimal mark here is a comma.`);
  }
  if (withPoint === undefined || withComma === undefined || withPoint === withComma) {
    return withPoint ?? withComma ?? text;
  }
  const choice = `${withPoint} (--decimal point) or ${withComma} (--decimal comma)`;
  throw new HopgateError("INVALID_VALUE", `The number ${text} is ambiguous: it can mean ${choice}.`);
}

/** A spreadsheet counts days from 1900, and the time of day is the fraction. These are 1927 to 2064. */
const SERIAL = /^[1-5]\d{4}(?:[.,]\d+)?$/;

export function mayBeSerial(text: string): boolean {
  return SERIAL.test(text);
}

const MONTHS = "january february march april may june july august september october november december".split(" ");
const TIME = String.raw`(?:(?:T|,?\s+)(?<time>\d{1,2}:\d\d.*))?$`;
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?`;
const DAY = String.raw`(?<day>\d{1,2})(?:st|nd|rd|th)?`;
const DATE_FORMS = [
  String.raw`^(?<year>\d{4})(?<mark>[-/.])(?<month>\d{1,2})\k<mark>(?<day>\d{1,2})`,
  String.raw`^${WEEKDAY}${DAY}\.?[ -](?<month>[a-z]{3,9})\.?[ -](?<year>\d{4}|\d\d)`,
  String.raw`^${WEEKDAY}(?<month>[a-z]{3,9})\.? ${DAY},? (?<year>\d{4})`,
].map((form) => new RegExp(form + TIME, "i"));
const UNORDERED_DATE = new RegExp(
  String.raw`^(?<first>\d{1,2})(?<mark>[-/.])(?<second>\d{1,2})\k<mark>(?<third>\d{4}|\d\d)${TIME}`,
);
/** Those who write points put the day first, unless the file or the user says otherwise. */
const WITH_POINTS = /^\d{1,2}\.\d{1,2}\.\d{4}/;
const CLOCK = /^(\d{1,2})(:[0-5]\d(?::[0-5]\d(?:[.,]\d{1,9})?)?)\s?([ap]m)?\s?(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;

interface WrittenDate {
  /** The date as year, month and day, for each order that can be meant. A form with one reading has no order. */
  readonly readings: readonly { readonly order?: DateOrder; readonly date: string }[];
  readonly time?: WrittenTime;
}

interface WrittenTime {
  readonly text: string;
  readonly zoned: boolean;
}

export function readDate(text: string): WrittenDate | undefined {
  const fixed = DATE_FORMS.find((form) => form.test(text));
  const parts = (fixed ?? UNORDERED_DATE).exec(text)?.groups;
  if (!parts) return undefined;
  const time = parts.time === undefined ? undefined : readTime(parts.time);
  if (parts.time !== undefined && !time) return undefined;
  const { year, month, day, first, second, third = "" } = parts;
  const candidates: readonly { order?: DateOrder; date?: string }[] = fixed
    ? [{ date: isoDate(year, month, day) }]
    : [
        { order: "dmy", date: isoDate(third, second, first) },
        { order: "mdy", date: isoDate(third, first, second) },
        { order: "ymd", date: first?.length === 2 ? isoDate(first, second, third) : undefined },
      ];
  const readings = candidates.flatMap(({ order, date }) => (date === undefined ? [] : { order, date }));
  return readings.length > 0 ? { readings, time } : undefined;
}

function isoDate(year = "", month = "", day = ""): string | undefined {
  const number = Number(month) || MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  if (number < 1 || number > 12 || Number(day) < 1 || Number(day) > 31) return undefined;
  return `${year}-${String(number).padStart(2, "0")}-${day.padStart(2, "0")}`;
}

export function readTime(text: string): WrittenTime | undefined {
  const [, hours, rest, half, zone = ""] = CLOCK.exec(text) ?? [];
  if (hours === undefined || Number(hours) > (half ? 12 : 23)) return undefined;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : hours;
  return { text: `${hour}${rest}${zone.replace(/UTC|GMT/i, "Z")}`, zoned: zone !== "" };
}

/** Text that is no date in any known form stays as it is. */
export function plainDate(text: string, dateOrder: DateOrder | undefined): string {
  const written = readDate(text);
  if (!written) return text;
  const readings = written.readings.filter(({ order }) => !order || !dateOrder || order === dateOrder);
  const [reading] = readings;
  if (!reading) throw new HopgateError("INVALID_VALUE", `${text} is not a date in the order ${dateOrder}.`);
  if (readings.some(({ date }) => date !== reading.date) && !WITH_POINTS.test(text)) {
    const choice = readings.map(({ order, date }) => `${date} (--date-order ${order})`).join(" or ");
    throw new HopgateError("INVALID_VALUE", `The date ${text} is ambiguous: it can mean ${choice}.`);
  }
  return written.time ? `${reading.date}T${written.time.text}` : reading.date;
}
