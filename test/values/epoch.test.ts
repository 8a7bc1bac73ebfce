import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import { expect, it } from "vitest";
import { datetimeAt, nanosOfDatetime } from "../../src/model/values/epoch.js";

const [min, max] = ["-009999-01-01T00:00Z", "9999-12-31T23:59Z"].map(
  (text) => Temporal.Instant.from(text).epochNanoseconds,
);
const firstCentury = Temporal.Instant.from("0004-02-29T00:00Z").epochNanoseconds;

it("counts nanoseconds as Temporal does, in all the years that a value may have", () => {
  const property = fc.property(fc.bigInt({ min, max }), (nanos) => {
    const expected = new Temporal.Instant(nanos).toZonedDateTimeISO("UTC").toPlainDateTime();
    expect([datetimeAt(nanos).toString(), nanosOfDatetime(expected)]).toEqual([expected.toString(), nanos]);
  });
  fc.assert(property, { seed: 1, numRuns: 300, examples: [[-1n], [0n], [firstCentury]] });
});
