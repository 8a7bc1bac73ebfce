import type { PropertyType, ScalarType, SimpleTypeName } from "./type.js";

type Kind = ScalarType["kind"];

const WIDER: Partial<Record<Kind, readonly SimpleTypeName[]>> = {
  int32: ["int64", "double"],
  uint32: ["int64", "uint64", "double"],
  float: ["double"],
  string: ["text"],
};

const INTEGER_DIGITS: Partial<Record<Kind, number>> = { int32: 10, uint32: 10, int64: 19, uint64: 20 };

/** Whether `to` holds every value of `from`, with its meaning unchanged. */
export function widens(from: PropertyType, to: PropertyType): boolean {
  if ("element" in from || "element" in to) {
    if (!("element" in from && "element" in to)) return false;
    return (from.kind === to.kind || to.kind === "list") && widens(from.element, to.element);
  }
  if (to.kind !== "decimal") return from.kind === to.kind || (WIDER[from.kind]?.includes(to.kind) ?? false);
  const whole = to.precision - to.scale;
  if (from.kind === "decimal") return to.scale >= from.scale && whole >= from.precision - from.scale;
  return whole >= (INTEGER_DIGITS[from.kind] ?? Infinity);
}

/** Whether the values of `from` are, as they stand, values of the wider type `to`. */
export function keepsValues(from: PropertyType, to: PropertyType): boolean {
  if ("element" in from && "element" in to) return keepsValues(from.element, to.element);
  if (to.kind === "decimal") return from.kind === "decimal" && from.scale === to.scale;
  return to.kind !== "double" || from.kind === "double";
}
