import { asNumeric, toFloat } from "../../values/numeric.js";
import { Point, Point3d, type Value } from "../../values/value.js";
import { EARTH_RADIUS_METRES } from "../families/spatial.js";
import { RADIANS_PER_DEGREE } from "../families/trigonometric.js";
import { binary, type OperatorTable, unary } from "./table.js";

/** Short enough for an index entry to hold 32 of them. It is a stored format. */
export const FOLDED_KEY_LENGTH = 64;
const POLE = 90;
/** Far more than `distance()` can lose to rounding. */
const SLACK = 1e-5;

/** A latitude beyond a pole can be stored, and may lie anywhere. What has no band gets one that holds everything. */
function coordinateBand(centre: Value, radius: Value): number[] {
  const number = asNumeric(radius);
  const reach = number === undefined ? Number.NaN : toFloat(number);
  if (centre instanceof Point3d && Number.isFinite(reach)) return [...around(centre.x, reach), -Infinity, Infinity];
  if (centre instanceof Point && Number.isFinite(reach) && Math.abs(centre.latitude) <= POLE) {
    return [...around(centre.latitude, reach / EARTH_RADIUS_METRES / RADIANS_PER_DEGREE), -POLE, POLE];
  }
  return [-Infinity, Infinity, -Infinity, Infinity];
}

function around(middle: number, reach: number): number[] {
  const width = reach + SLACK * (1 + Math.abs(reach) + Math.abs(middle));
  return [middle - width, middle + width];
}

function foldedKey(text: Value): Value {
  if (typeof text !== "string") return null;
  return /^\p{ASCII}*$/u.test(text) ? text.slice(0, FOLDED_KEY_LENGTH).toLowerCase() : "";
}

/** What the planner adds to a condition so that an index can narrow it down. */
export const INDEX_KEY_OPERATORS = {
  coordinateBand: binary(coordinateBand),
  foldedKey: unary(foldedKey),
} satisfies OperatorTable;
