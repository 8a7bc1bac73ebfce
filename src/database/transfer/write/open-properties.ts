import { INTEGER_RANGES } from "../../../model/values/convert.js";
import type { ElementRecord } from "../../../model/values/element.js";
import { kindOf, type Value, type ValueKind } from "../../../model/values/value.js";
import { ANY_TYPE, type Column } from "../batch.js";

/** A `string` is sure to hold text of this length. */
const SHORT_TEXT = 20_000;

/** The types that hold every value of their kind as it is. */
const TYPES: Readonly<Partial<Record<ValueKind, string>>> = {
  boolean: "bool",
  float: "double",
  date: "date",
  localTime: "local time",
  zonedTime: "zoned time",
  localDatetime: "local datetime",
  zonedDatetime: "zoned datetime",
  point: "point",
  point3d: "point3d",
  blob: "blob",
  record: "record",
};

/** An open graph declares no properties, and a header must list them, so its elements are read once to find them. */
export async function propertiesInUse(batches: AsyncIterable<readonly ElementRecord[]>): Promise<Column[]> {
  const types = new Map<string, string>();
  for await (const records of batches) {
    for (const { properties } of records) {
      for (const [name, value] of properties) {
        const type = typeOf(value);
        types.set(name, (types.get(name) ?? type) === type ? type : ANY_TYPE);
      }
    }
  }
  return [...types].map(([name, type]) => ({ name, type }));
}

function typeOf(value: Value): string {
  if (typeof value === "string") return value.length <= SHORT_TEXT ? "string" : "text";
  if (typeof value === "bigint") return value <= INTEGER_RANGES.int64[1] ? "int64" : "uint64";
  return TYPES[kindOf(value)] ?? ANY_TYPE;
}
