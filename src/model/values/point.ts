import { asNumeric, parseNumber, toFloat } from "./numeric.js";
import { isRecord, Point, Point3d, type Value } from "./value.js";

/** A point from itself, from a record of its coordinates, or from text such as `POINT(51.5 -0.1)`. */
export function toPoint(value: Value): Point | undefined {
  if (value instanceof Point) return value;
  const [latitude, longitude] = coordinatesOf(value, ["latitude", "longitude"]);
  if (latitude === undefined || longitude === undefined) return undefined;
  return new Point(latitude, longitude);
}

export function toPoint3d(value: Value): Point3d | undefined {
  if (value instanceof Point3d) return value;
  const [x, y, z] = coordinatesOf(value, ["x", "y", "z"]);
  return x === undefined || y === undefined || z === undefined ? undefined : new Point3d(x, y, z);
}

function coordinatesOf(value: Value, names: readonly string[]): (number | undefined)[] {
  if (isRecord(value) && value.size === names.length) return names.map((name) => coordinate(value.get(name)));
  if (typeof value !== "string") return [];
  const [, inner = ""] = /^point(?:3d)? ?\(([^()]*)\)$/i.exec(value.trim()) ?? [];
  const parts = inner.trim().split(/[\s,]+/);
  return parts.length === names.length ? parts.map((part) => coordinate(parseNumber(part))) : [];
}

function coordinate(value: Value | undefined): number | undefined {
  const number = toFloat(asNumeric(value ?? null) ?? Number.NaN);
  return Number.isFinite(number) ? number : undefined;
}
