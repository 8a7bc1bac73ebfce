import { Temporal } from "temporal-polyfill";
import { durationParts, NANOS_PER_SECOND, parseDuration } from "./duration.js";
import { EdgeValue, type ElementValue, isElement, NodeValue, PathValue } from "./element.js";
import {
  asNumeric,
  compareNumbers,
  isSafeInteger,
  type Numeric,
  parseExactNumber,
  parseNumber,
  toDecimal,
  toWhole,
} from "./numeric.js";
import { epochNanos, isMoment, isTimeOfDay, type Moment, nanosOfDay } from "./temporal.js";
import { parseMoment, parseTimeOfDay } from "./temporal-text.js";
import {
  DecimalValue,
  isList,
  isRecord,
  kindOf,
  type ListValue,
  Point,
  Point3d,
  type RecordValue,
  type Value,
  type ValueKind,
} from "./value.js";

/** Kinds of one rank compare with each other. Kinds of different ranks sort in this order. */
const RANKS: Readonly<Record<ValueKind, number>> = {
  record: 0,
  node: 1,
  edge: 2,
  list: 3,
  path: 4,
  point: 5,
  point3d: 6,
  blob: 7,
  date: 8,
  localDatetime: 8,
  zonedDatetime: 8,
  timestamp: 8,
  localTime: 9,
  zonedTime: 9,
  duration: 10,
  string: 11,
  boolean: 12,
  integer: 13,
  float: 13,
  decimal: 13,
  uuid: 13,
  null: 14,
};

const rankOf = (value: Value): number => RANKS[kindOf(value)];

/** By code point, which is also the order of UTF-8 bytes. JavaScript's own `<` goes by UTF-16 unit. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const left = a.charCodeAt(i);
    const right = b.charCodeAt(i);
    if (left !== right) return unitWeight(left) < unitWeight(right) ? -1 : 1;
  }
  return a.length < b.length ? -1 : 1;
}

/** A surrogate stands for a code point above every other unit. */
function unitWeight(unit: number): number {
  return unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit;
}

/** `=`. It converts across kinds (`"1" = 1`), so it is looser than having the same {@link groupKey}. */
export function equals(a: Value, b: Value): boolean | null {
  if (a === null || b === null) return null;
  if (typeof a === typeof b && (typeof a === "string" || typeof a === "bigint")) return a === b;
  if (isPlainNumber(a) && isPlainNumber(b)) return compareNumbers(a, b) === 0;
  if (isElement(a)) return isElement(b) && a.uuid === b.uuid && a.kind === b.kind;
  if (isList(a) && isList(b)) return a.length === b.length && allEqual(a, b);
  if (isRecord(a) && isRecord(b)) return recordsEqual(a, b);
  return (rankOf(a) === rankOf(b) ? sortOrder(a, b) : compareAcrossKinds(a, b)) === 0;
}

function allEqual(a: ListValue, b: ListValue): boolean | null {
  let result: boolean | null = true;
  for (let i = 0; i < a.length; i++) {
    const equal = equals(a[i] ?? null, b[i] ?? null);
    if (equal === false) return false;
    if (equal === null) result = null;
  }
  return result;
}

function recordsEqual(a: RecordValue, b: RecordValue): boolean | null {
  const names = [...a.keys()];
  if (a.size !== b.size || !names.every((name) => b.has(name))) return false;
  const others = names.map((name) => b.get(name) ?? null);
  return allEqual([...a.values()], others);
}

/** For `<` and its kin: negative, zero or positive, or null where the two have no order. */
export function compare(a: Value, b: Value): number | null {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (isPlainNumber(a) && isPlainNumber(b)) return compareNumbers(a, b);
  if (a === null || b === null) return null;
  if (rankOf(a) !== rankOf(b)) return compareAcrossKinds(a, b);
  if (isList(a) && isList(b)) return compareLists(a, b, compare);
  if (a instanceof Temporal.Duration && b instanceof Temporal.Duration) return compareDurations(a, b);
  return rankOf(a) >= RANKS.blob ? sortOrder(a, b) : null;
}

function isPlainNumber(value: Value): value is bigint | number {
  return typeof value === "bigint" || typeof value === "number";
}

function compareLists<Order extends number | null>(
  a: ListValue,
  b: ListValue,
  compareItems: (a: Value, b: Value) => Order,
): Order | number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compareItems(a[i] ?? null, b[i] ?? null);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** A month is neither more nor less than 30 days. */
function compareDurations(a: Temporal.Duration, b: Temporal.Duration): number | null {
  const [left, right] = [durationParts(a), durationParts(b)];
  const byMonths = compareNumbers(left.months, right.months);
  const byNanos = compareNumbers(left.nanos, right.nanos);
  return byMonths * byNanos < 0 ? null : byMonths || byNanos;
}

function compareAcrossKinds(a: Value, b: Value): number | null {
  const left = convertLike(a, b);
  if (left !== undefined) return compare(left, b);
  const right = convertLike(b, a);
  return right === undefined ? null : compare(a, right);
}

/** The implicit conversions of a comparison: `value` as something of the rank of `model`, or nearer to it. */
function convertLike(value: Value, model: Value): Value | undefined {
  const numeric = asNumeric(model) !== undefined;
  if (typeof value === "boolean") return numeric || typeof model === "string" ? BigInt(value) : undefined;
  if (value instanceof Temporal.Instant && numeric) {
    return new DecimalValue(toDecimal(value.epochNanoseconds).dividedBy(toDecimal(NANOS_PER_SECOND)), 9);
  }
  if (typeof value !== "string") return undefined;
  if (model instanceof DecimalValue) return parseExactNumber(value) ?? parseNumber(value) ?? 0n;
  if (numeric) return parseNumber(value) ?? 0n;
  if (isMoment(model)) return parseRecentMoment(value);
  if (isTimeOfDay(model)) return parseTimeOfDay(value);
  return model instanceof Temporal.Duration ? parseDuration(value) : undefined;
}

const MAX_RECENT_MOMENTS = 64;
const recentMoments = new Map<string, Moment>();

/** A filter compares the same few literals with every row. */
function parseRecentMoment(text: string): Moment | undefined {
  const known = recentMoments.get(text);
  if (known) return known;
  const moment = parseMoment(text);
  if (recentMoments.size >= MAX_RECENT_MOMENTS) recentMoments.clear();
  if (moment) recentMoments.set(text, moment);
  return moment;
}

/** A total order with no conversions, for sorting. Null is the largest value. */
export function sortOrder(a: Value, b: Value): number {
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (isPlainNumber(a) && isPlainNumber(b)) return compareNumbers(a, b);
  if (isElement(a) && isElement(b) && a.kind === b.kind) return a.uuid - b.uuid;
  const byRank = rankOf(a) - rankOf(b);
  if (byRank !== 0) return byRank;
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  const [left, right] = [asNumeric(a), asNumeric(b)];
  if (left !== undefined && right !== undefined) return compareNumbers(left, right);
  return compareLists(componentsOf(a), componentsOf(b), sortOrder);
}

/** What identifies and orders a value among those of its rank. */
function componentsOf(value: Value): ListValue {
  if (isList(value)) return value;
  if (typeof value === "boolean") return [BigInt(value)];
  if (value instanceof PathValue) return elementsOf(value);
  if (isRecord(value)) return [...value].sort(([a], [b]) => compareText(a, b)).flat();
  if (isMoment(value)) return [epochNanos(value)];
  if (isTimeOfDay(value)) return [nanosOfDay(value)];
  if (value instanceof Point) return [value.latitude, value.longitude];
  if (value instanceof Point3d) return [value.x, value.y, value.z];
  if (value instanceof Uint8Array) return [Buffer.from(value).toString("latin1")];
  if (!(value instanceof Temporal.Duration)) return [];
  const { months, nanos } = durationParts(value);
  return [months, nanos];
}

/** A path's nodes and edges, alternating. */
export function elementsOf(path: PathValue): ElementValue[] {
  return path.nodes.flatMap((node, i) => {
    const edge = path.edges[i];
    return edge ? [node, edge] : [node];
  });
}

export type GroupKey = string | number | bigint | boolean | null;

/** Starts every string key that does not stand for that very string. */
const TAG = "\u0000";
/** Below this, a double still has room for the fraction that tells a node and an edge from an integer. */
const MAX_FRACTIONAL_UUID = 2 ** 50;

/** A `Map` key that two values share exactly when {@link sortOrder} ties them. */
export function groupKey(value: Value): GroupKey {
  if (typeof value === "string") return value.charCodeAt(0) === 0 ? `${TAG}s${value}` : value;
  if (typeof value === "bigint") return isSafeInteger(value) ? Number(value) : value;
  if (value instanceof NodeValue) return value.uuid < MAX_FRACTIONAL_UUID ? value.uuid + 0.25 : `${TAG}n${value.uuid}`;
  if (value instanceof EdgeValue) return value.uuid < MAX_FRACTIONAL_UUID ? value.uuid + 0.75 : `${TAG}e${value.uuid}`;
  if (value === null || typeof value === "boolean") return value;
  const numeric = asNumeric(value);
  if (numeric !== undefined) return numberKey(numeric);
  return `${TAG}${rankOf(value)}[${joinKeys(componentsOf(value))}`;
}

function numberKey(value: Numeric): GroupKey {
  const whole = toWhole(value);
  if (whole !== undefined) return groupKey(whole);
  return `${TAG}f${value instanceof DecimalValue ? toDecimal(value).toString() : value}`;
}

/** Like {@link groupKey}, for rows of one length. */
export function rowKey(values: readonly Value[]): GroupKey {
  return values.length === 1 ? groupKey(values[0] ?? null) : joinKeys(values);
}

function joinKeys(values: readonly Value[]): string {
  let joined = "";
  for (const value of values) {
    const key = groupKey(value);
    joined += typeof key === "string" ? `${key.length}:${key}` : `${key},`;
  }
  return joined;
}
