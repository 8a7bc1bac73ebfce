/** Dates and times to and from counts since 1970, by plain arithmetic. Temporal's own takes several times as long. */
import { Temporal } from "temporal-polyfill";
import { NANOS_PER_DAY } from "./duration.js";

const MS_PER_DAY = 86_400_000;

export function daysOf({ year, month, day }: Temporal.PlainDate | Temporal.PlainDateTime): number {
  // Unlike `Date.UTC`, this does not move the years up to 99 into the 1900s.
  return new Date(0).setUTCFullYear(year, month - 1, day) / MS_PER_DAY;
}

export function nanosSinceMidnight(time: Temporal.PlainTime | Temporal.PlainDateTime): number {
  const seconds = (time.hour * 60 + time.minute) * 60 + time.second;
  return seconds * 1e9 + time.millisecond * 1e6 + time.microsecond * 1e3 + time.nanosecond;
}

export function nanosOfDatetime(datetime: Temporal.PlainDateTime): bigint {
  return BigInt(daysOf(datetime)) * NANOS_PER_DAY + BigInt(nanosSinceMidnight(datetime));
}

function dateFields(days: number): [year: number, month: number, day: number] {
  const date = new Date(days * MS_PER_DAY);
  return [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
}

function timeFields(nanos: number): [number, number, number, number, number, number] {
  const part = (unit: number, cycle: number): number => Math.floor(nanos / unit) % cycle;
  return [part(3600e9, 24), part(60e9, 60), part(1e9, 60), part(1e6, 1000), part(1e3, 1000), nanos % 1000];
}

export function dateAt(days: number): Temporal.PlainDate {
  return new Temporal.PlainDate(...dateFields(days));
}

export function timeAt(nanos: number): Temporal.PlainTime {
  return new Temporal.PlainTime(...timeFields(nanos));
}

export function datetimeAt(nanos: bigint): Temporal.PlainDateTime {
  const ofDay = ((nanos % NANOS_PER_DAY) + NANOS_PER_DAY) % NANOS_PER_DAY;
  return new Temporal.PlainDateTime(
    ...dateFields(Number((nanos - ofDay) / NANOS_PER_DAY)),
    ...timeFields(Number(ofDay)),
  );
}
