import fc from "fast-check";
import { cast } from "../../src/model/values/coerce.js";
import { EdgeValue, NodeValue, PathValue } from "../../src/model/values/element.js";
import { parseType } from "../../src/model/values/type-name.js";
import { Uuid, type Value } from "../../src/model/values/value.js";

export const typed = (type: string, value: Value) => cast(value, parseType(type));
export const record = (fields: Record<string, Value>) => new Map(Object.entries(fields));

/** Few enough that random pairs often tie, and chosen to collide wherever keys could. */
const SCALARS: Value[] = [
  ...[null, true, false, 0n, 1n, -1n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 64n - 1n, new Uuid(1)],
  ...[0, -0, 1, 1.25, 1.75, 1e-7, 2 ** 53, Number.NaN, Number.POSITIVE_INFINITY],
  ...["", "1", "1,", "true", "null", "\u0000f1.25", "\u0000", "\uffff", "😀", "\ud800"],
  ...["1", "1.25", "0.0000001"].map((digits) => typed("decimal(10,8)", digits)),
  ...["date", "datetime", "timestamp", "zoned datetime"].map((type) => typed(type, "2024-02-29")),
  ...[
    typed("zoned datetime", "2024-02-29T01:00+01:00"),
    typed("zoned datetime", "-0044-03-15T12:00:00.000000001-09:30"),
  ],
  ...[typed("time", "23:30"), typed("zoned time", "00:30+01:00"), typed("zoned time", "00:30-01:00")],
  ...["P1M", "P30D", "PT720H", "-PT0.5S"].map((text) => typed("duration", text)),
  ...[typed("point", "POINT(1 2)"), typed("point3d", "POINT3D(1 2 3)"), typed("blob", "1"), typed("blob", "é")],
  ...[new NodeValue(1), new EdgeValue(1), new NodeValue(2 ** 53 - 1), new EdgeValue(2 ** 53 - 1)],
  new PathValue([new NodeValue(1), new NodeValue(2)], [new EdgeValue(1)]),
];

const scalar = fc.constantFrom(...SCALARS);
const fields = fc.array(fc.tuple(fc.constantFrom("a", "b", "__proto__"), scalar), { maxLength: 2 });

export const anyValue: fc.Arbitrary<Value> = fc.oneof(
  { weight: 4, arbitrary: scalar },
  fc.array(fc.oneof(scalar, fc.array(scalar, { maxLength: 1 })), { maxLength: 2 }),
  fields.map((entries) => new Map(entries)),
);

/** What a function throws, as `CODE: message`. */
export function failure(run: () => unknown): string {
  try {
    run();
  } catch (error) {
    const { code, message } = error as { code?: string; message: string };
    return `${code}: ${message}`;
  }
  return "no failure";
}
