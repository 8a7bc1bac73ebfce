import { type Numeric, toFloat } from "../../values/numeric.js";
import {
  Average,
  Collection,
  Count,
  Extreme,
  FRACTION,
  NUMBER,
  Percentile,
  StandardDeviation,
  SUMMAND,
  Sum,
} from "../accumulators.js";
import { aggregate, type Family } from "../define.js";
import { material, optional } from "../operand.js";

function interpolate(sorted: readonly Numeric[], position: number): number {
  const below = toFloat(sorted[Math.floor(position)] as Numeric);
  const above = toFloat(sorted[Math.ceil(position)] as Numeric);
  return below === above ? below : below + (position % 1) * (above - below);
}

export const AGGREGATE: Family = {
  title: "Aggregate",
  notes:
    "Each skips nulls and takes `DISTINCT` before its operand. Over no values, `count` gives 0, `collect_list` an " +
    "empty list, and the others null.",
  given: "FOR x IN [1, 3, null, 8]",
  functions: [
    aggregate({
      name: "count",
      summary: "How many values there are. `count(*)` counts rows.",
      operands: [optional(material("value"))],
      example: ["count(x)", 3],
      start: () => new Count(),
    }),
    aggregate({
      name: "sum",
      summary: "The total. That of integers is exact.",
      operands: [SUMMAND],
      example: ["sum(x)", 12],
      start: () => new Sum("sum()"),
    }),
    aggregate({
      name: "avg",
      summary: "The mean.",
      operands: [SUMMAND],
      example: ["avg(x)", 4],
      start: () => new Average("avg()"),
    }),
    aggregate({
      name: "min",
      summary: "The least value. Among numbers, a string counts as the number that it spells, or else 0.",
      operands: [material("value")],
      example: ["min(x)", 1],
      ignoresDuplicates: true,
      start: () => new Extreme(-1),
    }),
    aggregate({
      name: "max",
      summary: "The greatest value, reading strings as `min` does.",
      operands: [material("value")],
      example: ["max(x)", 8],
      ignoresDuplicates: true,
      start: () => new Extreme(1),
    }),
    aggregate({
      name: "collect_list",
      aliases: ["collect"],
      summary: "The values as a list, in the order of their rows.",
      operands: [material("value")],
      example: ["collect_list(x)", [1, 3, 8]],
      retainsValues: true,
      start: () => new Collection(),
    }),
    aggregate({
      name: "stddev_pop",
      summary: "The standard deviation of a whole population.",
      operands: [NUMBER],
      example: ["round(stddev_pop(x), 2)", 2.94],
      start: () => new StandardDeviation("stddev_pop()", 0),
    }),
    aggregate({
      name: "stddev_samp",
      aliases: ["stddev"],
      summary: "The standard deviation of a sample; null for one value.",
      operands: [NUMBER],
      example: ["round(stddev_samp(x), 2)", 3.61],
      start: () => new StandardDeviation("stddev_samp()", 1),
    }),
    aggregate({
      name: "percentile_cont",
      summary:
        "The value at `fraction` of the way from the least to the greatest, interpolated between its neighbours.",
      operands: [NUMBER, FRACTION],
      example: ["percentile_cont(x, 0.75)", 5.5],
      retainsValues: true,
      start: () => new Percentile("percentile_cont()", interpolate),
    }),
    aggregate({
      name: "percentile_disc",
      summary: "The value whose rank is nearest to `fraction` of the way from the least to the greatest.",
      operands: [NUMBER, FRACTION],
      example: ["percentile_disc(x, 0.6)", 3],
      retainsValues: true,
      start: () => new Percentile("percentile_disc()", (sorted, position) => sorted[Math.round(position)] ?? null),
    }),
  ],
};
