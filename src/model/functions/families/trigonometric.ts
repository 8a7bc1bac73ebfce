import { type Family, scalar } from "../define.js";
import { float } from "../operand.js";
import { realFunction } from "./mathematical.js";

export const RADIANS_PER_DEGREE = Math.PI / 180;

export const TRIGONOMETRIC: Family = {
  title: "Trigonometric",
  notes: "Angles are in radians.",
  functions: [
    realFunction("sin", Math.sin, "The sine.", ["sin(pi() / 2)", 1]),
    realFunction("cos", Math.cos, "The cosine.", ["cos(pi())", -1]),
    realFunction("tan", Math.tan, "The tangent.", ["round(tan(1), 3)", 1.557]),
    realFunction("cot", (x) => 1 / Math.tan(x), "The cotangent.", ["round(cot(1), 3)", 0.642]),
    realFunction("asin", Math.asin, "The angle with this sine.", ["degrees(asin(1))", 90]),
    realFunction("acos", Math.acos, "The angle with this cosine.", ["degrees(acos(-1))", 180]),
    realFunction("atan", Math.atan, "The angle with this tangent.", ["degrees(atan(-1))", -45]),
    scalar({
      name: "atan2",
      summary: "The angle from the x axis to the point (`x`, `y`).",
      operands: [float("y"), float("x")],
      example: ["degrees(atan2(1, -1))", 135],
      evaluate: ([y, x]) => Math.atan2(y, x),
    }),
    realFunction("sinh", Math.sinh, "The hyperbolic sine.", ["round(sinh(1), 3)", 1.175]),
    realFunction("cosh", Math.cosh, "The hyperbolic cosine.", ["round(cosh(1), 3)", 1.543]),
    realFunction("tanh", Math.tanh, "The hyperbolic tangent.", ["round(tanh(1), 3)", 0.762]),
    realFunction("degrees", (x) => x / RADIANS_PER_DEGREE, "Radians as degrees.", ["degrees(2 * pi())", 360]),
    realFunction("radians", (x) => x * RADIANS_PER_DEGREE, "Degrees as radians.", ["radians(90) / pi()", 0.5]),
  ],
};
