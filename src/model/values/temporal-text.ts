import { Temporal } from "temporal-polyfill";
import { type Moment, offsetText, type TimeOfDay, withinCalendar } from "./temporal.js";
import { ZonedTime } from "./value.js";

// Each parser gives undefined for text of another form, and throws for text of its form that is impossible.

const SEPARATED_DATE = /^(-00\d{4}|-?\d{4}|\d{2})[-/](\d{1,2})[-/](\d{1,2})(?:(?:T| +)(.+))?$/i;
const COMPACT_DATE = /^(-?\d{4})(\d{2})(\d{2})(?:(?:T| +)(.+))?$/i;
const SEPARATED_TIME = /^(\d{1,2}):(\d{1,2})(?::(\d{1,2})(?:[.,](\d{1,9}))?)? ?([Z+-].*)?$/i;
const COMPACT_TIME = /^(\d{2})(\d{2})(?:(\d{2})(?:[.,](\d{1,9}))?)? ?([Z+-].*)?$/i;
const OFFSET = /^([+-])(\d{2})(?::?([0-5]\d))?$/;
const MAX_OFFSET_MINUTES = 15 * 60;
/** As in POSIX, a two-digit year from here on is in the 1900s. */
const CENTURY_PIVOT = 69;

/** Minutes east of UTC. */
export function parseOffset(text: string): number | undefined {
  if (/^(?:Z|UTC)$/i.test(text)) return 0;
  const [, sign, hours, minutes = "0"] = OFFSET.exec(text) ?? [];
  if (hours === undefined) return undefined;
  const total = Number(hours) * 60 + Number(minutes);
  if (total > MAX_OFFSET_MINUTES) return undefined;
  return sign === "-" ? 0 - total : total;
}

export function parseTimeOfDay(text: string): TimeOfDay | undefined {
  const match = SEPARATED_TIME.exec(text.trim()) ?? COMPACT_TIME.exec(text.trim());
  if (!match) return undefined;
  const [, hour, minute, second = "0", fraction = "", zone] = match;
  const digits = fraction.padEnd(9, "0");
  const subseconds = [0, 3, 6].map((start) => Number(digits.slice(start, start + 3)));
  const time = withinCalendar(
    () => `"${text}"`,
    () => new Temporal.PlainTime(Number(hour), Number(minute), Number(second), ...subseconds),
  );
  if (zone === undefined) return time;
  const offset = parseOffset(zone);
  return offset === undefined ? undefined : new ZonedTime(time, offset);
}

/** A date, a local datetime or a zoned datetime, by how much the text says. */
export function parseMoment(text: string): Moment | undefined {
  const match = SEPARATED_DATE.exec(text.trim()) ?? COMPACT_DATE.exec(text.trim());
  if (!match) return undefined;
  const [, year = "", month, day, timeText] = match;
  const date = withinCalendar(
    () => `"${text}"`,
    () => new Temporal.PlainDate(fullYear(year), Number(month), Number(day)),
  );
  if (timeText === undefined) return date;
  const time = parseTimeOfDay(timeText);
  if (time === undefined) return undefined;
  if (!(time instanceof ZonedTime)) return date.toPlainDateTime(time);
  return date.toPlainDateTime(time.time).toZonedDateTime(offsetText(time.offsetMinutes));
}

export function parseTemporal(text: string): Moment | TimeOfDay | undefined {
  return parseMoment(text) ?? parseTimeOfDay(text);
}

function fullYear(digits: string): number {
  const year = Number(digits);
  if (digits.length > 2) return year;
  return year + (year < CENTURY_PIVOT ? 2000 : 1900);
}
