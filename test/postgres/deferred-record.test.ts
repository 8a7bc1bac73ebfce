import { expect, it, vi } from "vitest";
import { DeferredRecord } from "../../adapters/postgres/layout/deferred-record.js";

it("decodes a deferred property once, when it is first read, and keeps its place", () => {
  const decode = vi.fn(() => "late");
  const record = new DeferredRecord();
  record.defer("first", decode);
  record.set("second", "early");
  expect([record.get("second"), record.has("first"), record.size, decode.mock.calls.length]).toEqual([
    "early",
    true,
    2,
    0,
  ]);
  expect([...record]).toEqual([
    ["first", "late"],
    ["second", "early"],
  ]);
  expect([record.get("first"), decode.mock.calls.length]).toEqual(["late", 1]);
});
