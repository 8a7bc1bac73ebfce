import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../../errors/error.js";
import {
  type DurationParts,
  makeDuration,
  NANOS_PER_DAY,
  NANOS_PER_HOUR,
  NANOS_PER_MINUTE,
  NANOS_PER_SECOND,
} from "../../values/duration.js";
import { clockTime, epochNanos, type Moment, wallClock } from "../../values/temporal.js";
import { durationBetween, shiftMoment } from "../../values/temporal-arithmetic.js";
import { formatTemporal } from "../date-format.js";
import { type DocumentedFunction, type Family, scalar } from "../define.js";
import { integer, moment, oneOf, temporal, text } from "../operand.js";

const UNITS = {
  year: { months: 12n, nanos: 0n },
  month: { months: 1n, nanos: 0n },
  week: { months: 0n, nanos: 7n * NANOS_PER_DAY },
  day: { months: 0n, nanos: NANOS_PER_DAY },
  hour: { months: 0n, nanos: NANOS_PER_HOUR },
  minute: { months: 0n, nanos: NANOS_PER_MINUTE },
  second: { months: 0n, nanos: NANOS_PER_SECOND },
  millisecond: { months: 0n, nanos: 1_000_000n },
} satisfies Record<string, DurationParts>;

const UNIT = oneOf("unit", Object.keys(UNITS) as (keyof typeof UNITS)[]);
const EXAMPLE_TIME = "'2024-02-29 07:45:10'";

function dateAdd(start: Moment, amount: bigint, { months, nanos }: DurationParts): Moment {
  const from = start instanceof Temporal.PlainDate ? wallClock(start) : start;
  return shiftMoment(from, makeDuration({ months: months * amount, nanos: nanos * amount }));
}

function dateDiff(end: Moment, start: Moment, { months, nanos }: DurationParts): bigint {
  if (months === 0n) return (epochNanos(end) - epochNanos(start)) / nanos;
  const inUtc = (value: Moment): Temporal.PlainDateTime => wallClock(new Temporal.Instant(epochNanos(value)));
  return BigInt(inUtc(start).until(inUtc(end), { largestUnit: "months" }).months) / months;
}

function datePart(name: "year" | "month" | "day", summary: string, result: number): DocumentedFunction {
  return scalar({
    name,
    summary,
    operands: [moment("time")],
    example: [`${name}(${EXAMPLE_TIME})`, result],
    evaluate: ([time]) => BigInt(wallClock(time)[name]),
  });
}

function timePart(name: "hour" | "minute" | "second", summary: string, result: number): DocumentedFunction {
  return scalar({
    name,
    summary,
    operands: [temporal("time")],
    example: [`${name}(${EXAMPLE_TIME})`, result],
    evaluate: ([time]) => BigInt(clockTime(time)[name]),
  });
}

export const DATETIME: Family = {
  title: "Using dates and times",
  notes: "A string is read as the date or time that it spells. Parts are those at the value's own offset.",
  functions: [
    datePart("year", "The year.", 2024),
    datePart("month", "The month, from 1 to 12.", 2),
    datePart("day", "The day of the month.", 29),
    timePart("hour", "The hour, from 0 to 23.", 7),
    timePart("minute", "The minute.", 45),
    timePart("second", "The second, without its fraction.", 10),
    scalar({
      name: "day_of_week",
      summary: "From 1 for Sunday to 7 for Saturday. In GQL, write `dayOfWeek` for this.",
      operands: [moment("time")],
      example: ["dayOfWeek('2024-03-03')", 1],
      evaluate: ([time]) => BigInt((wallClock(time).dayOfWeek % 7) + 1),
    }),
    scalar({
      name: "day_of_week_from_zero",
      summary: "What `day_of_week` means in GQL: from 0 for Sunday to 6 for Saturday.",
      operands: [moment("time")],
      example: ["day_of_week('2024-03-03')", 0],
      evaluate: ([time]) => BigInt(wallClock(time).dayOfWeek % 7),
    }),
    scalar({
      name: "date_add",
      summary: "Moves a time. A date becomes a datetime, and a day that the new month lacks becomes its last.",
      operands: [moment("time"), integer("amount"), UNIT],
      example: ["date_add('2024-01-31', 1, 'month')", "2024-02-29T00:00:00"],
      evaluate: ([time, amount, unit]) => dateAdd(time, amount, UNITS[unit]),
    }),
    scalar({
      name: "date_diff",
      summary: "`end` minus `start` in whole units, cut toward zero.",
      operands: [moment("end"), moment("start"), UNIT],
      example: ["date_diff('2024-03-01 18:00', '2024-02-28', 'day')", 2],
      evaluate: ([end, start, unit]) => dateDiff(end, start, UNITS[unit]),
    }),
    scalar({
      name: "duration_between",
      summary: "`end` minus `start`, in days and smaller units.",
      operands: [temporal("start"), temporal("end")],
      example: ["duration_between('2024-02-28', '2024-03-01 18:00')", "P2DT18H"],
      evaluate([start, end]) {
        const duration = durationBetween(start, end);
        if (duration) return duration;
        throw new HopgateError("TYPE_ERROR", "duration_between() cannot measure between a time of day and a date.");
      },
    }),
    scalar({
      name: "date_format",
      summary:
        "The time as English text. A pattern with `%` codes is read as by strftime (`%Y-%m-%d`), and any other as " +
        "by Java (`yyyy-MM-dd`, with plain text in single quotes).",
      operands: [temporal("time"), text("pattern")],
      example: [`date_format(${EXAMPLE_TIME}, 'EEE d MMM, h:mm a')`, "Thu 29 Feb, 7:45 AM"],
      evaluate: ([time, pattern]) => formatTemporal(time, pattern),
    }),
  ],
};
