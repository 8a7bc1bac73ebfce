import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../errors/error.js";
import { NANOS_PER_DAY, NANOS_PER_MINUTE, NANOS_PER_SECOND } from "./duration.js";
import { daysOf, nanosOfDatetime, nanosSinceMidnight } from "./epoch.js";
import { type Value, ZonedTime } from "./value.js";

/** A place on the time line. One with no offset is taken to be in UTC, and a date stands for its midnight. */
export type Moment = Temporal.PlainDate | Temporal.PlainDateTime | Temporal.ZonedDateTime | Temporal.Instant;
export type TimeOfDay = Temporal.PlainTime | ZonedTime;

const MAX_YEAR = 9999;
const UTC = "+00:00";

export function isMoment(value: Value): value is Moment {
  return (
    value instanceof Temporal.PlainDateTime ||
    value instanceof Temporal.PlainDate ||
    value instanceof Temporal.Instant ||
    value instanceof Temporal.ZonedDateTime
  );
}

export function isTimeOfDay(value: Value): value is TimeOfDay {
  return value instanceof Temporal.PlainTime || value instanceof ZonedTime;
}

/** Runs Temporal code, and reports a field or a result that is out of range as the user's error. */
export function withinCalendar<T>(describe: () => string, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new HopgateError("INVALID_VALUE", `${describe()} is not a possible date or time.`);
  }
}

export function checkedYear<T extends Moment>(moment: T): T {
  if (Math.abs(wallClock(moment).year) <= MAX_YEAR) return moment;
  throw new HopgateError("INVALID_VALUE", `A year must be from -${MAX_YEAR} to ${MAX_YEAR}.`);
}

export function offsetText(offsetMinutes: number): string {
  const hours = String(Math.trunc(Math.abs(offsetMinutes) / 60)).padStart(2, "0");
  const minutes = String(Math.abs(offsetMinutes) % 60).padStart(2, "0");
  return `${offsetMinutes < 0 ? "-" : "+"}${hours}:${minutes}`;
}

export function offsetMinutesOf(value: Moment | TimeOfDay): number {
  if (value instanceof ZonedTime) return value.offsetMinutes;
  return value instanceof Temporal.ZonedDateTime ? value.offsetNanoseconds / Number(NANOS_PER_MINUTE) : 0;
}

/** What a clock and a calendar show at the moment's own offset. */
export function wallClock(moment: Moment): Temporal.PlainDateTime {
  if (moment instanceof Temporal.PlainDateTime) return moment;
  if (moment instanceof Temporal.Instant) return moment.toZonedDateTimeISO(UTC).toPlainDateTime();
  return moment.toPlainDateTime();
}

export function clockTime(value: Moment | TimeOfDay): Temporal.PlainTime {
  if (value instanceof Temporal.PlainTime) return value;
  return value instanceof ZonedTime ? value.time : wallClock(value).toPlainTime();
}

export function toZoned(moment: Moment): Temporal.ZonedDateTime {
  if (moment instanceof Temporal.ZonedDateTime) return moment;
  return moment instanceof Temporal.Instant ? moment.toZonedDateTimeISO(UTC) : wallClock(moment).toZonedDateTime(UTC);
}

export function instantAt(epochSeconds: bigint): Temporal.Instant {
  const instant = withinCalendar(
    () => `The timestamp ${epochSeconds}`,
    () => new Temporal.Instant(epochSeconds * NANOS_PER_SECOND),
  );
  return checkedYear(instant);
}

/** Converting is slow beside comparing, and a sort asks for each value many times. */
const knownEpochNanos = new WeakMap<Moment, bigint>();

export function epochNanos(moment: Moment): bigint {
  if (moment instanceof Temporal.Instant) return moment.epochNanoseconds;
  let nanos = knownEpochNanos.get(moment);
  if (nanos === undefined) {
    nanos = countNanos(moment);
    knownEpochNanos.set(moment, nanos);
  }
  return nanos;
}

function countNanos(moment: Exclude<Moment, Temporal.Instant>): bigint {
  if (moment instanceof Temporal.PlainDateTime) return nanosOfDatetime(moment);
  return moment instanceof Temporal.PlainDate ? BigInt(daysOf(moment)) * NANOS_PER_DAY : moment.epochNanoseconds;
}

export function epochSeconds(moment: Moment): bigint {
  const nanos = epochNanos(moment);
  return nanos / NANOS_PER_SECOND - (nanos % NANOS_PER_SECOND < 0n ? 1n : 0n);
}

/** The time since midnight in UTC. */
export function nanosOfDay(value: TimeOfDay): bigint {
  const nanos = nanosSinceMidnight(clockTime(value)) - offsetMinutesOf(value) * Number(NANOS_PER_MINUTE);
  return (BigInt(nanos) + NANOS_PER_DAY) % NANOS_PER_DAY;
}
