import type { Temporal } from "temporal-polyfill";
import { HopgateError } from "../errors/error.js";
import {
  clockTime,
  isMoment,
  type Moment,
  offsetMinutesOf,
  offsetText,
  type TimeOfDay,
  wallClock,
} from "../values/temporal.js";

const MONTHS = "January February March April May June July August September October November December".split(" ");
const WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ");
const MAX_PATTERN_LENGTH = 10_000;

/** What a pattern can print of a value. */
class Fields {
  readonly time: Temporal.PlainTime;
  readonly offset: string;

  constructor(private readonly value: Moment | TimeOfDay) {
    this.time = clockTime(value);
    this.offset = offsetText(offsetMinutesOf(value));
  }

  get date(): Temporal.PlainDateTime {
    if (isMoment(this.value)) return wallClock(this.value);
    throw new HopgateError("INVALID_VALUE", "The pattern of date_format() asks for the date of a time of day.");
  }
}

function pad(value: number, width: number): string {
  return `${value < 0 ? "-" : ""}${String(Math.abs(value)).padStart(width, "0")}`;
}

const monthName = ({ date }: Fields): string => MONTHS[date.month - 1] as string;
const weekdayName = ({ date }: Fields): string => WEEKDAYS[date.dayOfWeek - 1] as string;
const shortYear = ({ date }: Fields): string => pad(Math.abs(date.year) % 100, 2);
const hourOfTwelve = ({ time }: Fields): number => time.hour % 12 || 12;
const halfOfDay = ({ time }: Fields): string => (time.hour < 12 ? "AM" : "PM");
const compactOffset = ({ offset }: Fields): string => offset.replace(":", "");
const zoneName = ({ offset }: Fields): string => (offset === "+00:00" ? "UTC" : `UTC${offset}`);

/** The days before the year's first `firstWeekday` are in week 0. */
function weekOfYear({ date }: Fields, firstWeekday: number): string {
  const daysIntoWeek = (date.dayOfWeek - firstWeekday + 7) % 7;
  return pad(Math.floor((date.dayOfYear + 6 - daysIntoWeek) / 7), 2);
}

/** A string stands for a pattern of other codes. `%G` and `%g` are the calendar year, as in Ultipa. */
const STRFTIME_CODES: Readonly<Record<string, string | ((fields: Fields) => string)>> = {
  a: (fields) => weekdayName(fields).slice(0, 3),
  A: weekdayName,
  b: (fields) => monthName(fields).slice(0, 3),
  B: monthName,
  c: "%a %b %e %T %Y",
  C: ({ date }) => pad(Math.trunc(date.year / 100), 2),
  d: ({ date }) => pad(date.day, 2),
  D: "%m/%d/%y",
  e: ({ date }) => String(date.day),
  Ez: ({ offset }) => offset,
  F: "%Y-%m-%d",
  g: "%y",
  G: "%Y",
  h: "%b",
  H: ({ time }) => pad(time.hour, 2),
  I: (fields) => pad(hourOfTwelve(fields), 2),
  j: ({ date }) => pad(date.dayOfYear, 3),
  m: ({ date }) => pad(date.month, 2),
  M: ({ time }) => pad(time.minute, 2),
  n: "\n",
  p: halfOfDay,
  P: (fields) => halfOfDay(fields).toLowerCase(),
  r: "%I:%M:%S %p",
  R: "%H:%M",
  S: ({ time }) => pad(time.second, 2),
  t: "\t",
  T: "%H:%M:%S",
  u: ({ date }) => String(date.dayOfWeek),
  U: (fields) => weekOfYear(fields, 7),
  V: ({ date }) => pad(date.weekOfYear ?? 0, 2),
  w: ({ date }) => String(date.dayOfWeek % 7),
  W: (fields) => weekOfYear(fields, 1),
  x: "%D",
  X: "%T",
  y: shortYear,
  Y: ({ date }) => pad(date.year, 4),
  z: compactOffset,
  Z: zoneName,
  "%": () => "%",
};

/** Each is given how many times its letter is repeated. */
const JAVA_LETTERS: Readonly<Record<string, (fields: Fields, count: number) => string>> = {
  y: (fields, count) => (count === 2 ? shortYear(fields) : pad(fields.date.year, count)),
  M(fields, count) {
    if (count <= 2) return pad(fields.date.month, count);
    return count === 4 ? monthName(fields) : monthName(fields).slice(0, count === 3 ? 3 : 1);
  },
  d: ({ date }, count) => pad(date.day, count),
  D: ({ date }, count) => pad(date.dayOfYear, count),
  E: (fields, count) => (count >= 4 ? weekdayName(fields) : weekdayName(fields).slice(0, 3)),
  H: ({ time }) => pad(time.hour, 2),
  h: (fields, count) => pad(hourOfTwelve(fields), count),
  m: ({ time }, count) => pad(time.minute, count),
  s: ({ time }, count) => pad(time.second, count),
  S({ time }, count) {
    const digits = [time.millisecond, time.microsecond, time.nanosecond].map((part) => pad(part, 3)).join("");
    return digits.padEnd(count, "0").slice(0, count);
  },
  a: halfOfDay,
  X: (fields, count) => (count >= 3 ? fields.offset : compactOffset(fields).slice(0, count === 1 ? 3 : 5)),
  Z: compactOffset,
  z: zoneName,
};

function strftime(fields: Fields, pattern: string): string {
  return pattern.replace(/%(Ez|.?)/gsu, (written, code: string) => {
    const meaning = STRFTIME_CODES[code];
    if (meaning === undefined) throw new HopgateError("INVALID_VALUE", `date_format() has no code "${written}".`);
    return typeof meaning === "string" ? strftime(fields, meaning) : meaning(fields);
  });
}

/** A letter that means nothing, such as the `T` of ISO 8601, stands for itself. */
function javaFormat(fields: Fields, pattern: string): string {
  return pattern.replace(/''|'((?:[^']|'')*)'?|([A-Za-z])\2*/g, (written, quoted?: string, letter?: string) => {
    if (letter !== undefined) return JAVA_LETTERS[letter]?.(fields, written.length) ?? written;
    return quoted === undefined ? "'" : quoted.replaceAll("''", "'");
  });
}

export function formatTemporal(value: Moment | TimeOfDay, pattern: string): string {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new HopgateError("LIMIT_EXCEEDED", `A date pattern may have ${MAX_PATTERN_LENGTH} characters at most.`);
  }
  const fields = new Fields(value);
  return /%[A-Za-z%]/.test(pattern) ? strftime(fields, pattern) : javaFormat(fields, pattern);
}
