/** Values as doubles, which arrays hold and loops compare without making an object. */
import { Temporal } from "temporal-polyfill";
import { nanosSinceMidnight } from "./epoch.js";
import { isSafeInteger } from "./numeric.js";
import type { Value } from "./value.js";

/**
 * A boolean is 0 or 1, a time of day counts nanoseconds, and the other temporal kinds count microseconds from 1970, so
 * that they compare with each other. The numbers are finite, which leaves NaN to stand for null.
 */
export type PackedKind = "integer" | "float" | "boolean" | "date" | "localDatetime" | "timestamp" | "localTime";

export interface Packed {
  readonly kind: PackedKind;
  readonly number: number;
}

export const MICROS_PER_DAY = 86_400_000_000;
const DAYS_PER_ERA = 146_097;
/** From the first of March of the year 0 to the start of 1970. */
const DAYS_BEFORE_EPOCH = 719_468;

/** Undefined if no double stands for exactly this value. */
export function pack(value: Value): Packed | undefined {
  if (typeof value === "bigint") return isSafeInteger(value) ? { kind: "integer", number: Number(value) } : undefined;
  if (typeof value === "number") return Number.isFinite(value) ? { kind: "float", number: value } : undefined;
  if (typeof value === "boolean") return { kind: "boolean", number: Number(value) };
  if (typeof value !== "object" || value === null) return undefined;
  if (value instanceof Temporal.PlainDate) return { kind: "date", number: daysOf(value) * MICROS_PER_DAY };
  if (value instanceof Temporal.PlainTime) return { kind: "localTime", number: nanosSinceMidnight(value) };
  if (value instanceof Temporal.Instant) return packNanos("timestamp", value.epochNanoseconds);
  if (!(value instanceof Temporal.PlainDateTime)) return undefined;
  return packNanos("localDatetime", BigInt(daysOf(value) * MICROS_PER_DAY) * 1000n + BigInt(nanosSinceMidnight(value)));
}

function packNanos(kind: PackedKind, nanos: bigint): Packed | undefined {
  const number = Number(nanos / 1000n);
  return BigInt(number) * 1000n === nanos ? { kind, number } : undefined;
}

export function unpack(kind: PackedKind, number: number): Value {
  if (Number.isNaN(number)) return null;
  switch (kind) {
    case "integer":
      return BigInt(number);
    case "float":
      return number;
    case "boolean":
      return number !== 0;
    case "date":
      return new Temporal.PlainDate(...calendarAt(number));
    case "localTime":
      return new Temporal.PlainTime(...clockAt(number));
    case "localDatetime":
      return new Temporal.PlainDateTime(...calendarAt(number), ...clockAt(microsOfDay(number) * 1000));
    case "timestamp":
      return new Temporal.Instant(BigInt(number) * 1000n);
  }
}

export function microsOfDay(micros: number): number {
  const rest = micros % MICROS_PER_DAY;
  return rest < 0 ? rest + MICROS_PER_DAY : rest + 0;
}

/** The days from 1970 to a moment, rounded down. */
export function dayAt(micros: number): number {
  const day = Math.floor(micros / MICROS_PER_DAY);
  // The quotient of the last microsecond of a distant day may round up to the next.
  return day * MICROS_PER_DAY > micros ? day - 1 : day;
}

/** A day's date as `year * 512 + month * 32 + day`. Years are counted from March, so that a leap day comes last. */
export function dateOfDay(day: number): number {
  const shifted = day + DAYS_BEFORE_EPOCH;
  const era = Math.floor(shifted / DAYS_PER_ERA);
  const ofEra = (shifted - era * DAYS_PER_ERA) | 0;
  const year = ((ofEra - ((ofEra / 1460) | 0) + ((ofEra / 36_524) | 0) - ((ofEra / 146_096) | 0)) / 365) | 0;
  const ofYear = ofEra - (365 * year + (year >> 2) - ((year / 100) | 0));
  const month = ((5 * ofYear + 2) / 153) | 0;
  const ofMonth = ofYear - (((153 * month + 2) / 5) | 0) + 1;
  return (era * 400 + year + (month < 10 ? 0 : 1)) * 512 + (month < 10 ? month + 3 : month - 9) * 32 + ofMonth;
}

/** The days from 1970 to a date. */
export function daysOf({ year, month, day }: Readonly<Record<"year" | "month" | "day", number>>): number {
  const fromMarch = month > 2 ? year : year - 1;
  const era = Math.floor(fromMarch / 400);
  const ofEra = fromMarch - era * 400;
  const ofYear = Math.floor((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) + day - 1;
  return era * DAYS_PER_ERA + ofEra * 365 + (ofEra >> 2) - Math.floor(ofEra / 100) + ofYear - DAYS_BEFORE_EPOCH;
}

function calendarAt(micros: number): [year: number, month: number, day: number] {
  const date = dateOfDay(dayAt(micros));
  return [date >> 9, (date >> 5) & 15, date & 31];
}

function clockAt(nanos: number): [number, number, number, number, number, number] {
  const part = (unit: number, count: number): number => Math.floor(nanos / unit) % count;
  return [part(3600e9, 24), part(60e9, 60), part(1e9, 60), part(1e6, 1000), part(1e3, 1000), nanos % 1000];
}
