import fc from "fast-check";
import { expect, it } from "vitest";
import { makeUuid } from "../../src/model/values/element.js";
import { ascendingOrder, UuidIndex } from "../../src/storage/arrays/uuid-index.js";
import { randomGraph } from "../algorithms/graphs.js";
import { projectionOf } from "../algorithms/harness.js";

const uuid = fc.tuple(fc.nat(3), fc.integer({ min: 1, max: 30 })).map(([schema, serial]) => makeUuid(schema, serial));

it("finds exactly the uuids that are there, whatever their gaps", () => {
  const property = fc.property(fc.uniqueArray(uuid, { maxLength: 60 }), uuid, (uuids, sought) => {
    const sorted = Array.from(ascendingOrder(Float64Array.from(uuids)), (position) => uuids[position] as number);
    expect(sorted).toEqual(uuids.toSorted((a, b) => a - b));
    expect(new UuidIndex(Float64Array.from(sorted)).rankOf(sought)).toBe(sorted.indexOf(sought));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it("gives back every value of a column, packed or not", () => {
  const value = fc.oneof(
    fc.constant(null),
    fc.bigInt({ min: -9n, max: 9n }),
    fc.bigInt(),
    fc.double({ noInteger: true }),
    fc.string(),
  );
  const property = fc.property(fc.array(value, { maxLength: 4 }), (values) => {
    const projection = projectionOf({ nodeCount: values.length, edges: [], nodeProperties: { p: values } });
    expect(values.map((_, index) => projection.valueAt("node", index, "p"))).toEqual(values);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

it("holds both directions in under 32 bytes an edge, all shared", () => {
  const { incoming, ...rest } = projectionOf(randomGraph(1, 1000, 8000)).topology;
  const buffers = [...Object.values(incoming), ...Object.values(rest)].map(({ buffer }) => buffer);
  expect(buffers.every((buffer) => buffer instanceof SharedArrayBuffer)).toBe(true);
  expect(buffers.reduce((bytes, { byteLength }) => bytes + byteLength, 0) / 8000).toBeLessThan(32);
});
