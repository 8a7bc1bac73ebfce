import { propertyOf } from "../../elements/access.js";
import { HopgateError } from "../../errors/error.js";
import { toPoint, toPoint3d } from "../../values/point.js";
import { Point, Point3d } from "../../values/value.js";
import { type Family, scalar } from "../define.js";
import { oneOf, operandKind } from "../operand.js";
import { RADIANS_PER_DEGREE } from "./trigonometric.js";

export const EARTH_RADIUS_METRES = 6_371_000;

const anyPoint = operandKind("a point", (value) =>
  value instanceof Point || value instanceof Point3d ? value : undefined,
);
const geographic = operandKind("a record of the numbers latitude and longitude", toPoint, { parsesText: true });
const cartesian = operandKind("a record of the numbers x, y and z", toPoint3d, { parsesText: true });

function haversine(degrees: number): number {
  return Math.sin((degrees * RADIANS_PER_DEGREE) / 2) ** 2;
}

function greatCircle(a: Point, b: Point): number {
  const narrowing = Math.cos(a.latitude * RADIANS_PER_DEGREE) * Math.cos(b.latitude * RADIANS_PER_DEGREE);
  const total = haversine(b.latitude - a.latitude) + narrowing * haversine(b.longitude - a.longitude);
  return 2 * EARTH_RADIUS_METRES * Math.asin(Math.sqrt(Math.max(0, Math.min(total, 1))));
}

function distance(a: Point | Point3d, b: Point | Point3d): number {
  if (a instanceof Point && b instanceof Point) return greatCircle(a, b);
  if (a instanceof Point3d && b instanceof Point3d) return Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z);
  throw new HopgateError("TYPE_ERROR", "distance() cannot measure between a POINT and a POINT3D.");
}

export const SPATIAL: Family = {
  title: "Spatial",
  functions: [
    scalar({
      name: "point",
      summary: "A place on the Earth, in degrees.",
      operands: [geographic("coordinates")],
      example: ["point({latitude: 51.1, longitude: 1.3})", { latitude: 51.1, longitude: 1.3 }],
      evaluate: ([point]) => point,
    }),
    scalar({
      name: "point3d",
      summary: "A point in Cartesian space.",
      operands: [cartesian("coordinates")],
      example: ["point3d({x: 1, y: 2, z: 3})", { x: 1, y: 2, z: 3 }],
      evaluate: ([point]) => point,
    }),
    scalar({
      name: "point_get",
      summary: "One coordinate of a point.",
      operands: [anyPoint("point"), oneOf("coordinate", ["latitude", "longitude", "x", "y", "z"])],
      example: ["point_get(point3d({x: 1, y: 2, z: 3}), 'y')", 2],
      evaluate: ([point, coordinate]) => propertyOf(point, coordinate),
    }),
    scalar({
      name: "distance",
      summary: "Between places, metres along a sphere of radius 6,371 km. Between 3D points, the straight line.",
      operands: [anyPoint("from"), anyPoint("to")],
      example: ["round(distance(point({latitude: 0, longitude: 0}), point({latitude: 1, longitude: 0})))", 111195],
      evaluate: ([from, to]) => distance(from, to),
    }),
  ],
};
