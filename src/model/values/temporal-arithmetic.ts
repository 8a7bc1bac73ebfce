import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../errors/error.js";
import { durationParts, makeDuration, NANOS_PER_DAY } from "./duration.js";
import { type Numeric, toDecimal } from "./numeric.js";
import {
  checkedYear,
  epochNanos,
  isMoment,
  isTimeOfDay,
  type Moment,
  nanosOfDay,
  type TimeOfDay,
  toZoned,
  withinCalendar,
} from "./temporal.js";
import { ZonedTime } from "./value.js";

/** Keeps the moment's kind, except that a date which moves by part of a day becomes a local datetime. */
export function shiftMoment(moment: Moment, duration: Temporal.Duration): Moment {
  const shifted = withinCalendar(
    () => "The result",
    (): Moment => {
      if (moment instanceof Temporal.Instant) return toZoned(moment).add(duration).toInstant();
      const leavesMidnight =
        moment instanceof Temporal.PlainDate && durationParts(duration).nanos % NANOS_PER_DAY !== 0n;
      return leavesMidnight ? moment.toPlainDateTime().add(duration) : moment.add(duration);
    },
  );
  return checkedYear(shifted);
}

/** A time wraps around midnight. */
export function shiftTime(time: TimeOfDay, duration: Temporal.Duration): TimeOfDay {
  return time instanceof ZonedTime ? new ZonedTime(time.time.add(duration), time.offsetMinutes) : time.add(duration);
}

/** In days and smaller units; undefined between a time of day and a moment. */
export function durationBetween(start: Moment | TimeOfDay, end: Moment | TimeOfDay): Temporal.Duration | undefined {
  if (isMoment(start) && isMoment(end)) return makeDuration({ months: 0n, nanos: epochNanos(end) - epochNanos(start) });
  if (!isTimeOfDay(start) || !isTimeOfDay(end)) return undefined;
  return makeDuration({ months: 0n, nanos: nanosOfDay(end) - nanosOfDay(start) });
}

export function addDurations(a: Temporal.Duration, b: Temporal.Duration): Temporal.Duration {
  const [left, right] = [durationParts(a), durationParts(b)];
  return makeDuration({ months: left.months + right.months, nanos: left.nanos + right.nanos });
}

/** Rounds to whole months and nanoseconds. */
export function scaleDuration(duration: Temporal.Duration, factor: Numeric, divisor: Numeric): Temporal.Duration {
  const scale = (amount: bigint): bigint => {
    const scaled = toDecimal(amount).times(toDecimal(factor)).dividedBy(toDecimal(divisor));
    if (!scaled.isFinite()) throw new HopgateError("ARITHMETIC_ERROR", "A duration must be finite.");
    return BigInt(scaled.toFixed(0));
  };
  const { months, nanos } = durationParts(duration);
  return makeDuration({ months: scale(months), nanos: scale(nanos) });
}
