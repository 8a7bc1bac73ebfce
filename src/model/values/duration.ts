import { Temporal } from "temporal-polyfill";
import { HopgateError } from "../errors/error.js";

export const NANOS_PER_SECOND = 1_000_000_000n;
export const NANOS_PER_MINUTE = 60n * NANOS_PER_SECOND;
export const NANOS_PER_HOUR = 60n * NANOS_PER_MINUTE;
export const NANOS_PER_DAY = 24n * NANOS_PER_HOUR;

const MAX_MONTHS = 178_956_970n * 12n;
/** The span of the supported years, so that any two moments have a duration between them. */
const MAX_NANOS = 20_000n * 366n * NANOS_PER_DAY;

/** A duration in its two independent units: a month has no fixed length. */
export interface DurationParts {
  readonly months: bigint;
  readonly nanos: bigint;
}

export function durationParts(duration: Temporal.Duration): DurationParts {
  const seconds =
    BigInt(duration.weeks * 7 + duration.days) * 86_400n +
    BigInt(duration.hours) * 3600n +
    BigInt(duration.minutes) * 60n +
    BigInt(duration.seconds);
  const fraction =
    BigInt(duration.milliseconds) * 1_000_000n + BigInt(duration.microseconds) * 1000n + BigInt(duration.nanoseconds);
  return { months: BigInt(duration.years * 12 + duration.months), nanos: seconds * NANOS_PER_SECOND + fraction };
}

/** The balanced form, so that equal durations print alike: 36 hours are `P1DT12H`. */
export function makeDuration({ months, nanos }: DurationParts): Temporal.Duration {
  if (months > MAX_MONTHS || months < -MAX_MONTHS || nanos > MAX_NANOS || nanos < -MAX_NANOS) {
    throw new HopgateError("ARITHMETIC_ERROR", "The duration is out of range.");
  }
  if (months * nanos < 0n) {
    throw new HopgateError("INVALID_VALUE", "The months and the days of a duration must have the same sign.");
  }
  return Temporal.Duration.from({
    years: Number(months / 12n),
    months: Number(months % 12n),
    days: Number(nanos / NANOS_PER_DAY),
    hours: Number((nanos / NANOS_PER_HOUR) % 24n),
    minutes: Number((nanos / NANOS_PER_MINUTE) % 60n),
    seconds: Number((nanos / NANOS_PER_SECOND) % 60n),
    milliseconds: Number((nanos / 1_000_000n) % 1000n),
    microseconds: Number((nanos / 1000n) % 1000n),
    nanoseconds: Number(nanos % 1000n),
  });
}

export function parseDuration(text: string): Temporal.Duration | undefined {
  try {
    return makeDuration(durationParts(Temporal.Duration.from(text.trim())));
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
