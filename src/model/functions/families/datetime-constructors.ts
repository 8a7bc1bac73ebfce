import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../../errors/error.js";
import { unknownName } from "../../errors/unknown-name.js";
import { cast } from "../../values/coerce.js";
import { durationFrom, temporalFrom } from "../../values/convert.js";
import {
  makeDuration,
  NANOS_PER_DAY,
  NANOS_PER_HOUR,
  NANOS_PER_MINUTE,
  NANOS_PER_SECOND,
} from "../../values/duration.js";
import {
  checkedYear,
  clockTime,
  isMoment,
  type Moment,
  offsetMinutesOf,
  offsetText,
  type TimeOfDay,
  toZoned,
  withinCalendar,
} from "../../values/temporal.js";
import { parseOffset } from "../../values/temporal-text.js";
import { toLiteral } from "../../values/text.js";
import { isRecord, type RecordValue, type Value, ZonedTime } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { integer, type Operand, operandKind, optional, readOperand } from "../operand.js";

const DATE_FIELDS = ["year", "month", "day"];
const TIME_FIELDS = ["hour", "minute", "second", "millisecond", "microsecond", "nanosecond"];
const FIELDS = [...DATE_FIELDS, ...TIME_FIELDS, "timezone"];

const offset = operandKind(
  'an offset such as "+05:30" or "Z"',
  (value) => (typeof value === "string" ? parseOffset(value) : undefined),
  { parsesText: true },
);

function checkFieldNames(fields: RecordValue, known: readonly string[]): void {
  const unknown = [...fields.keys()].find((name) => !known.includes(name));
  if (unknown !== undefined) throw unknownName("field", unknown, known);
}

function integerField(fields: RecordValue, name: string, otherwise: bigint | null): bigint {
  return readOperand(
    "a date, a time or a duration",
    integer(name),
    fields.has(name) ? (fields.get(name) ?? null) : otherwise,
  );
}

/** In a record an offset may be written without quotes, as in `timezone: -0600`. */
function quotedOffset(zone: Value): Value {
  if (typeof zone !== "bigint" || (zone !== 0n && zone > -100n && zone < 100n)) return zone;
  return `${zone < 0n ? "-" : "+"}${String(zone < 0n ? -zone : zone).padStart(4, "0")}`;
}

/** A moment if the record has a date, or else a time of day; zoned if it has a `timezone`. */
function fromFields(fields: RecordValue): Moment | TimeOfDay {
  checkFieldNames(fields, FIELDS);
  const field = (name: string, otherwise: bigint | null): number => Number(integerField(fields, name, otherwise));
  const zone = fields.get("timezone");
  const minutes =
    zone === undefined ? undefined : readOperand("a date or a time", offset("timezone"), quotedOffset(zone));
  return withinCalendar(
    () => toLiteral(fields),
    () => {
      const nanos = field("millisecond", 0n) * 1e6 + field("microsecond", 0n) * 1e3 + field("nanosecond", 0n);
      const fraction = [Math.trunc(nanos / 1e6), Math.trunc(nanos / 1e3) % 1000, nanos % 1000];
      const time = new Temporal.PlainTime(field("hour", 0n), field("minute", 0n), field("second", 0n), ...fraction);
      if (!DATE_FIELDS.some((name) => fields.has(name)))
        return minutes === undefined ? time : new ZonedTime(time, minutes);
      const date = checkedYear(new Temporal.PlainDate(field("year", null), field("month", 1n), field("day", 1n)));
      const dateTime = date.toPlainDateTime(time);
      return minutes === undefined ? dateTime : dateTime.toZonedDateTime(offsetText(minutes));
    },
  );
}

function readSource(value: Value): Moment | TimeOfDay | undefined {
  return isRecord(value) ? fromFields(value) : temporalFrom(value);
}

const MOMENT_SOURCE: Operand<Moment> = {
  name: "source",
  expected: "a date or a datetime, its text, or a record of its fields",
  parsesText: true,
  read(value) {
    const source = readSource(value) ?? null;
    return isMoment(source) ? source : undefined;
  },
};

const TIME_SOURCE: Operand<Moment | TimeOfDay> = {
  name: "source",
  expected: "a time or a datetime, its text, or a record of its fields",
  parsesText: true,
  read: readSource,
};

/** Unlike `either`, it keeps a malformed string a bad value rather than a bad type. */
const MOMENT_OR_INTEGER: Operand<Moment | bigint> = {
  ...MOMENT_SOURCE,
  expected: `an integer, ${MOMENT_SOURCE.expected}`,
  read: (value) => (typeof value === "bigint" ? value : MOMENT_SOURCE.read(value)),
};

function dateOf(source: Moment | bigint, month: bigint | undefined, day: bigint | undefined): Value {
  if (typeof source !== "bigint" && month === undefined) return cast(source, { kind: "date" });
  if (typeof source !== "bigint" || month === undefined || day === undefined) {
    throw new HopgateError("TYPE_ERROR", "date() takes one date, text or record, or else a year, a month and a day.");
  }
  return cast(fromFields(new Map(Object.entries({ year: source, month, day }))), { kind: "date" });
}

function zonedTimeOf(source: Moment | TimeOfDay, target = offsetMinutesOf(source)): ZonedTime {
  return new ZonedTime(clockTime(source).add({ minutes: target - offsetMinutesOf(source) }), target);
}

const MONTHS_PER_FIELD = { years: 12n, months: 1n };
const NANOS_PER_FIELD = {
  weeks: 7n * NANOS_PER_DAY,
  days: NANOS_PER_DAY,
  hours: NANOS_PER_HOUR,
  minutes: NANOS_PER_MINUTE,
  seconds: NANOS_PER_SECOND,
  milliseconds: 1_000_000n,
  microseconds: 1000n,
  nanoseconds: 1n,
};

function durationFromFields(fields: RecordValue): Temporal.Duration {
  checkFieldNames(fields, Object.keys({ ...MONTHS_PER_FIELD, ...NANOS_PER_FIELD }));
  const total = (units: Readonly<Record<string, bigint>>): bigint =>
    Object.entries(units).reduce((sum, [name, size]) => sum + integerField(fields, name, 0n) * size, 0n);
  return makeDuration({ months: total(MONTHS_PER_FIELD), nanos: total(NANOS_PER_FIELD) });
}

const durationSource = operandKind(
  "an ISO 8601 duration, or a record of units such as days and hours",
  (value) => (isRecord(value) ? durationFromFields(value) : durationFrom(value)),
  { parsesText: true },
);

export const DATETIME_CONSTRUCTORS: Family = {
  title: "Making dates and times",
  notes:
    "With no operand, each reads the time at which the statement started, in UTC. A record has any of the fields " +
    `${FIELDS.map((name) => `\`${name}\``).join(", ")}. [Values](values.md#dates-and-times) lists the forms of text.`,
  functions: [
    scalar({
      name: "date",
      summary: "A `DATE`, from one source or from a year, a month and a day. `CURRENT_DATE` is `date()`.",
      operands: [optional(MOMENT_OR_INTEGER), optional(integer("month")), optional(integer("day"))],
      example: ["date(2024, 2, 29)", "2024-02-29"],
      evaluate: ([source, month, day], { now }) => dateOf(source ?? now, month, day),
    }),
    scalar({
      name: "local_time",
      aliases: ["time"],
      summary: "A `LOCAL TIME`. `LOCAL_TIME` is `local_time()`.",
      operands: [optional(TIME_SOURCE)],
      example: ["local_time({hour: 7, minute: 45})", "07:45:00"],
      evaluate: ([source], { now }) => clockTime(source ?? now),
    }),
    scalar({
      name: "zoned_time",
      summary: "A `ZONED TIME`, moved to `offset` if given. `CURRENT_TIME` is `zoned_time()`.",
      operands: [optional(TIME_SOURCE), optional(offset("offset"))],
      example: ["zoned_time('23:30Z', '+01:00')", "00:30:00+01:00"],
      evaluate: ([source, target], { now }) => zonedTimeOf(source ?? now, target),
    }),
    scalar({
      name: "local_datetime",
      summary: "A `LOCAL DATETIME`. `LOCAL_TIMESTAMP` is `local_datetime()`.",
      operands: [optional(MOMENT_SOURCE)],
      example: ["local_datetime('2024/2/29 7:45')", "2024-02-29T07:45:00"],
      evaluate: ([source], { now }) => cast(source ?? now, { kind: "localDatetime" }),
    }),
    scalar({
      name: "zoned_datetime",
      summary: "A `ZONED DATETIME`, moved to `offset` if given. `CURRENT_TIMESTAMP` is `zoned_datetime()`.",
      operands: [optional(MOMENT_SOURCE), optional(offset("offset"))],
      example: ["zoned_datetime('2024-02-29T23:30Z', '+01:00')", "2024-03-01T00:30:00+01:00"],
      evaluate([source, target], { now }) {
        const zoned = toZoned(source ?? now);
        return target === undefined ? zoned : checkedYear(zoned.withTimeZone(offsetText(target)));
      },
    }),
    scalar({
      name: "datetime",
      summary: "A `ZONED DATETIME` if the source has an offset, or else a `LOCAL DATETIME`.",
      operands: [optional(MOMENT_SOURCE)],
      example: ["datetime('2024-02-29')", "2024-02-29T00:00:00"],
      evaluate([source], { now }) {
        const isZoned = source instanceof Temporal.ZonedDateTime || source instanceof Temporal.Instant;
        return cast(source ?? now, { kind: isZoned ? "zonedDatetime" : "localDatetime" });
      },
    }),
    scalar({
      name: "timestamp",
      summary: "A `TIMESTAMP`. An integer counts seconds since 1970.",
      operands: [optional(MOMENT_OR_INTEGER)],
      example: ["timestamp(86400)", "1970-01-02T00:00:00Z"],
      evaluate: ([source], { now }) => cast(source ?? now, { kind: "timestamp" }),
    }),
    scalar({
      name: "now",
      summary: "The same as `zoned_datetime()`.",
      operands: [],
      example: ["now() = CURRENT_TIMESTAMP", true],
      evaluate: (_, { now }) => toZoned(now),
    }),
    scalar({
      name: "duration",
      summary: "A `DURATION`.",
      operands: [durationSource("source")],
      example: ["duration('PT36H')", "P1DT12H"],
      evaluate: ([duration]) => duration,
    }),
  ],
};
