import assert from "node:assert/strict";
import { Decimal } from "decimal.js";
import { Temporal } from "temporal-polyfill";
import type { PropertyType, ScalarType, SimpleTypeName } from "../../model/values/type.js";
import {
  DecimalValue,
  isList,
  isRecord,
  kindOf,
  Point,
  Point3d,
  type Value,
  ZonedTime,
} from "../../model/values/value.js";
import type { Check } from "./check.js";
import type { Fixture } from "./fixture.js";
import { DEFAULT_NODE, defineSchema, newNode, recordOf, type SchemaOf } from "./sample.js";

const TEXTS = ["", "10.5", "NULL", ` it's "q" \\ {a,b}\t\r\n`, "é 漢 😀"];
const DATETIMES = ["1000-01-01T00:00", "2024-02-29T23:59:59.999999"].map((text) => Temporal.PlainDateTime.from(text));
const PRECISE_TIME = Temporal.PlainTime.from("23:59:59.999999999");

const SAMPLES: Readonly<Record<SimpleTypeName, readonly Value[]>> = {
  int32: [-(2n ** 31n), 0n, 2n ** 31n - 1n],
  uint32: [0n, 2n ** 32n - 1n],
  int64: [-(2n ** 63n), 2n ** 53n + 1n, 2n ** 63n - 1n],
  uint64: [0n, 2n ** 64n - 1n],
  float: [0.1, -3, 3.4e38],
  double: [0.1 + 0.2, 1, Number.MIN_VALUE, -Number.MAX_VALUE],
  string: TEXTS,
  text: [...TEXTS, "long ".repeat(20_000)],
  bool: [true, false],
  date: ["0001-01-01", "2024-02-29", "9999-12-31"].map((text) => Temporal.PlainDate.from(text)),
  localTime: [Temporal.PlainTime.from("00:00"), PRECISE_TIME],
  zonedTime: [new ZonedTime(PRECISE_TIME, -570), new ZonedTime(Temporal.PlainTime.from("00:00"), 840)],
  localDatetime: [...DATETIMES, Temporal.PlainDateTime.from("1969-12-31T23:59:59.123456789")],
  zonedDatetime: [Temporal.ZonedDateTime.from("2024-03-01T01:02:03.123456789+05:45[+05:45]")],
  datetime: DATETIMES,
  timestamp: ["1970-01-01T00:00Z", "2100-01-01T00:00:01Z"].map((text) => Temporal.Instant.from(text)),
  yearMonthDuration: ["P1Y2M", "-P11M"].map((text) => Temporal.Duration.from(text)),
  dayTimeDuration: ["P3DT4H5M6.000000007S", "-PT1S"].map((text) => Temporal.Duration.from(text)),
  point: [new Point(-33.9, 151.2)],
  point3d: [new Point3d(0.1, -2, 3e100)],
  blob: [new Uint8Array(), new Uint8Array([0, 92, 255])],
  record: [recordOf({}), recordOf({ whole: 1n, float: 1, text: "1", nested: [recordOf({ a: null }), PRECISE_TIME] })],
};

const DECIMALS = ["12345678901234567890.1234", "-0.5000"].map((text) => new DecimalValue(new Decimal(text), 4));

const SCALARS: readonly (readonly [ScalarType, readonly Value[]])[] = [
  ...Object.entries(SAMPLES).map(([kind, values]) => [{ kind: kind as SimpleTypeName }, values] as const),
  [{ kind: "decimal", precision: 25, scale: 4 }, DECIMALS],
];

/** Plain data for `deepEqual`, which cannot see inside temporal values and tells a `Buffer` from its bytes. */
function comparable(value: Value): unknown {
  if (value === null || typeof value !== "object") return value;
  if (isList(value)) return value.map(comparable);
  if (isRecord(value)) return new Map([...value].map(([name, field]) => [name, comparable(field)]));
  if (value instanceof Uint8Array) return { blob: [...value] };
  if (value instanceof DecimalValue) return { decimal: value.value.toFixed(), scale: value.scale };
  return { [kindOf(value)]: JSON.stringify(value) };
}

/** A property for each scalar type and for a list and a set of it, with the values that each must give back. */
const COLUMNS = SCALARS.flatMap(
  ([element, values]): { name: string; type: PropertyType; values: readonly Value[] }[] => [
    { name: element.kind, type: element, values },
    { name: `${element.kind} list`, type: { kind: "list", element }, values: [[], [...values, null, ...values]] },
    { name: `${element.kind} set`, type: { kind: "set", element }, values: [values] },
  ],
);

const EVERYTHING = defineSchema(
  "node",
  1,
  "Everything",
  Object.fromEntries(COLUMNS.map(({ name, type }) => [name, type])),
);

/** The last row is null in every column. */
const HEIGHT = Math.max(...COLUMNS.map(({ values }) => values.length)) + 1;

async function addRows(fixture: Fixture, schema: SchemaOf<"node">, graph: string): Promise<void> {
  for (let row = 0; row < HEIGHT; row++) {
    const fields = Object.fromEntries(COLUMNS.map(({ name, values }) => [name, values[row] ?? null]));
    await fixture.run("write", (session) => session.add(schema, newNode(`n${row}`, fields)), graph);
  }
}

async function assertRoundTrip(fixture: Fixture, schema: SchemaOf<"node">, graph: string): Promise<void> {
  await addRows(fixture, schema, graph);
  const nodes = await fixture.run("read", (session) => session.all(schema), graph);
  for (const { name, values } of COLUMNS) {
    assert.deepEqual(
      { [name]: nodes.map(({ properties }) => comparable(properties.get(name) ?? null)) },
      { [name]: Array.from({ length: HEIGHT }, (_, row) => comparable(values[row] ?? null)) },
    );
  }
}

async function assertColumns(fixture: Fixture, schema: SchemaOf<"node">, graph: string): Promise<void> {
  await addRows(fixture, schema, graph);
  const session = await fixture.begin("read", graph);
  const nodes = await session.all(schema);
  for (const { name, values } of COLUMNS) {
    assert.deepEqual(
      { [name]: (await session.column(schema, name)).map(({ uuid, value }) => [uuid, comparable(value)]) },
      { [name]: values.map((value, row) => [nodes[row]?.uuid, comparable(value)]) },
    );
  }
}

export const VALUE_CHECKS: readonly Check[] = [
  {
    name: "gives back values of every type from a typed graph",
    async run(fixture) {
      await fixture.createGraph("typed", [EVERYTHING]);
      await assertRoundTrip(fixture, EVERYTHING, "typed");
    },
  },
  {
    name: "gives back values of every type from an open graph",
    async run(fixture) {
      await fixture.createGraph("open", []);
      await assertRoundTrip(fixture, DEFAULT_NODE, "open");
    },
  },
  {
    name: "scans columns of every type exactly from a typed graph",
    needs: "scanColumn",
    async run(fixture) {
      await fixture.createGraph("typed", [EVERYTHING]);
      await assertColumns(fixture, EVERYTHING, "typed");
    },
  },
  {
    name: "scans columns of every type exactly from an open graph",
    needs: "scanColumn",
    async run(fixture) {
      await fixture.createGraph("open", []);
      await assertColumns(fixture, DEFAULT_NODE, "open");
    },
  },
];
