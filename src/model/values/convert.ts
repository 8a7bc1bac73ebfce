import { Temporal } from "temporal-polyfill";
import { durationParts, parseDuration } from "./duration.js";
import {
  asNumeric,
  MAX_INTEGER,
  MIN_INTEGER,
  type Numeric,
  parseExactNumber,
  parseNumber,
  toDecimal,
  toFloat,
  toSinglePrecision,
  toWhole,
} from "./numeric.js";
import { toPoint, toPoint3d } from "./point.js";
import {
  clockTime,
  epochSeconds,
  instantAt,
  isMoment,
  isTimeOfDay,
  type Moment,
  offsetMinutesOf,
  type TimeOfDay,
  toZoned,
  wallClock,
} from "./temporal.js";
import { parseMoment, parseTemporal } from "./temporal-text.js";
import { toText } from "./text.js";
import type { ScalarType, SimpleTypeName } from "./type.js";
import { DecimalValue, isRecord, type Value, ZonedTime } from "./value.js";

/** Gives undefined for a value that has no faithful counterpart in the type. */
type Converter = (value: Value) => Value | undefined;

export const INTEGER_RANGES = {
  int32: [-(2n ** 31n), 2n ** 31n - 1n],
  uint32: [0n, 2n ** 32n - 1n],
  int64: [MIN_INTEGER, 2n ** 63n - 1n],
  uint64: [0n, MAX_INTEGER],
} as const;

const NON_FINITE_TEXT = /^(?:NaN|[+-]?Infinity)$/;
const BOOLEANS = new Map<Value, boolean>([
  [true, true],
  [1n, true],
  [1, true],
  ["1", true],
  ["true", true],
  [false, false],
  [0n, false],
  [0, false],
  ["0", false],
  ["false", false],
]);

const CONVERTERS: Readonly<Record<SimpleTypeName, Converter>> = {
  int32: integerWithin(INTEGER_RANGES.int32),
  uint32: integerWithin(INTEGER_RANGES.uint32),
  int64: integerWithin(INTEGER_RANGES.int64),
  uint64: integerWithin(INTEGER_RANGES.uint64),
  float: floatBy(toSinglePrecision),
  double: floatBy((number) => number),
  string: scalarText,
  text: scalarText,
  bool: (value) => BOOLEANS.get(typeof value === "string" ? value.trim().toLowerCase() : value),
  date: (value) => (value instanceof Temporal.PlainDate ? value : dateTimeFrom(value)?.toPlainDate()),
  localTime: fromTime(clockTime),
  zonedTime: fromTime((time) => new ZonedTime(clockTime(time), offsetMinutesOf(time))),
  localDatetime: dateTimeFrom,
  zonedDatetime: fromMoment(toZoned),
  datetime: fromMoment(toDatetime),
  timestamp: toTimestamp,
  yearMonthDuration: durationWithout("nanos"),
  dayTimeDuration: durationWithout("months"),
  point: toPoint,
  point3d: toPoint3d,
  blob: toBlob,
  record: (value) => (isRecord(value) ? value : undefined),
};

/** The conversions that both storing and `CAST` make. It throws where it can name a more exact cause. */
export function convert(value: Value, type: ScalarType): Value | undefined {
  return type.kind === "decimal" ? toFixedPoint(value, type.precision, type.scale) : CONVERTERS[type.kind](value);
}

export function numberFrom(value: Value): Numeric | undefined {
  return typeof value === "string" ? parseExactNumber(value) : asNumeric(value);
}

function integerWithin([least, most]: readonly [bigint, bigint]): Converter {
  return (value) => {
    const number = numberFrom(value);
    const whole = number === undefined ? undefined : toWhole(number);
    return whole !== undefined && whole >= least && whole <= most ? whole : undefined;
  };
}

function floatBy(round: (number: number) => number): Converter {
  return (value) => {
    if (typeof value === "number" && !Number.isFinite(value)) return value;
    if (typeof value === "string" && NON_FINITE_TEXT.test(value)) return Number(value);
    const number = typeof value === "string" ? parseNumber(value) : asNumeric(value);
    const rounded = round(toFloat(number ?? Number.NaN));
    return Number.isFinite(rounded) ? rounded : undefined;
  };
}

function toFixedPoint(value: Value, precision: number, scale: number): DecimalValue | undefined {
  const source = numberFrom(value);
  if (source === undefined) return undefined;
  const rounded = toDecimal(source).toDecimalPlaces(scale);
  if (!rounded.abs().lessThan(`1e${precision - scale}`)) return undefined;
  return new DecimalValue(rounded.isZero() ? rounded.abs() : rounded, scale);
}

function scalarText(value: Value): string | undefined {
  const printable =
    typeof value !== "object" || asNumeric(value) !== undefined || isMoment(value) || isTimeOfDay(value);
  return printable || value instanceof Temporal.Duration ? toText(value) : undefined;
}

export function momentFrom(value: Value): Moment | undefined {
  if (typeof value === "string") return parseMoment(value);
  return isMoment(value) ? value : undefined;
}

export function temporalFrom(value: Value): Moment | TimeOfDay | undefined {
  if (typeof value === "string") return parseTemporal(value);
  return isMoment(value) || isTimeOfDay(value) ? value : undefined;
}

function fromMoment(change: (moment: Moment) => Value): Converter {
  return (value) => {
    const moment = momentFrom(value);
    return moment && change(moment);
  };
}

function fromTime(change: (time: Moment | TimeOfDay) => Value): Converter {
  return (value) => {
    const time = temporalFrom(value);
    return time === undefined || time instanceof Temporal.PlainDate ? undefined : change(time);
  };
}

function dateTimeFrom(value: Value): Temporal.PlainDateTime | undefined {
  const moment = momentFrom(value);
  return moment && wallClock(moment);
}

/** A `datetime` counts in microseconds. */
function toDatetime(moment: Moment): Temporal.PlainDateTime {
  const dateTime = wallClock(moment);
  return dateTime.nanosecond === 0 ? dateTime : dateTime.with({ nanosecond: 0 });
}

/** A `timestamp` counts in seconds. */
function toTimestamp(value: Value): Temporal.Instant | undefined {
  const moment = momentFrom(value);
  if (moment) return instantAt(epochSeconds(moment));
  const number = numberFrom(value);
  const seconds = number === undefined ? undefined : toWhole(number);
  return seconds === undefined ? undefined : instantAt(seconds);
}

export function durationFrom(value: Value): Temporal.Duration | undefined {
  if (typeof value === "string") return parseDuration(value);
  return value instanceof Temporal.Duration ? value : undefined;
}

function durationWithout(unit: "months" | "nanos"): Converter {
  return (value) => {
    const duration = durationFrom(value);
    return duration && durationParts(duration)[unit] === 0n ? duration : undefined;
  };
}

function toBlob(value: Value): Uint8Array | undefined {
  if (typeof value === "string") return new TextEncoder().encode(value);
  return value instanceof Uint8Array ? value : undefined;
}
