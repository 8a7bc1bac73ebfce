import fc from "fast-check";
import { type Database, open } from "hopgate";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import {
  characterCount,
  containsText,
  reverseCharacters,
  sliceCharacters,
  splitText,
  trimCharacters,
} from "../../src/model/values/characters.js";
import { LONG_TEXT_LENGTH } from "../../src/query/language/thread/parser-thread.js";

let database: Database;
beforeAll(async () => {
  database = await open("memory:");
});
afterAll(() => database.close());

const times = (count: number, make: (n: number) => string, separator = ", ") =>
  Array.from({ length: count }, (_, n) => make(n)).join(separator);
const rowsOf = async (text: string, params?: Record<string, unknown>) =>
  (await database.execute({ text, params })).tables[0]?.rows;
const MARKS = `a${"\u0301\u0316".repeat(64_000)}`;
const PADDING = `/*${" ".repeat(LONG_TEXT_LENGTH)}*/`;

test.each([
  ["RETURN normalize($s)", MARKS, "combining marks"],
  ["RETURN $s IS NFD NORMALIZED", MARKS, "combining marks"],
  ["RETURN normalize($s, NFKC)", "\uff9e\u0316".repeat(64_000), "combining marks"],
  ["RETURN normalize($s, NFKC)", "\ufdfa".repeat(1_200_000), "20000000 long at most"],
  ["RETURN 'a' =~ $s", "((a{10}){10}){10}".repeat(400), "repeats written out"],
  ["RETURN 'a' =~ $s", `(?i)${"[\\x{100}-\\x{10ff00}]".repeat(400)}`, "repeats written out"],
])("%s is refused by a stated limit (%#)", async (text, s, limit) => {
  await expect(rowsOf(text, { s })).rejects.toMatchObject({
    code: "LIMIT_EXCEEDED",
    message: expect.stringContaining(limit),
  });
});

test("what is within those limits works", async () => {
  const params = { s: "e\u0301".repeat(20_000), pattern: "(?i)[а-я]{3}[({]{1000}\\({2}(\\Q{9}\\E){0,1000}" };
  expect(await rowsOf("RETURN size(normalize($s)), 'Да' =~ $pattern", params)).toEqual([[20_000, false]]);
});

test("a long part is not looked for by V8's search, which takes the product of the lengths", async () => {
  const part = `${"a".repeat(16_000)}b${"a".repeat(16_000)}`;
  const searches = (["includes", "indexOf", "split"] as const).map((name) => vi.spyOn(String.prototype, name));
  onTestFinished(() => void vi.restoreAllMocks());
  const params = { s: `${"a".repeat(100_000)}b${"a".repeat(20_000)}`, part };
  const rows = await rowsOf("RETURN $s CONTAINS $part, size(split($s, $part)), size(replace($s, $part, ''))", params);
  expect(rows).toEqual([[true, 2, 88_000]]);
  expect(searches.some(({ mock }) => mock.calls.some(([sought]) => sought === part))).toBe(false);
});

test("the linear forms of the text functions agree with the plain ones", () => {
  const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });
  const [mixed, position] = [textOf("a", "b", "😀", "\ud83d", "\ude00"), fc.integer({ min: -14, max: 14 })];
  const byCharacter = fc.property(mixed, position, position, (text, start, end) => {
    const all = [...text];
    expect(characterCount(text)).toBe(all.length);
    expect(sliceCharacters(text, start, end)).toBe(all.slice(start, end).join(""));
    expect(reverseCharacters(text)).toBe(all.toReversed().join(""));
    expect(trimCharacters(text, "a😀", "both")).toBe(text.replace(/^[a😀]+|[a😀]+$/gu, ""));
  });
  const long = textOf("a".repeat(130), "a".repeat(260), "b");
  const searched = fc.property(long, long, long, (before, part, after) => {
    fc.pre(part !== "");
    for (const text of [before + after, before + part + after + part]) {
      expect([containsText(text, part), splitText(text, part)]).toEqual([text.includes(part), text.split(part)]);
    }
  });
  fc.assert(byCharacter, { seed: 1, numRuns: 500 });
  fc.assert(searched, { seed: 1, numRuns: 300 });
});

test("a long text means what a short one does, and fails alike", async () => {
  const literals =
    "1.50M, 0.1234567890123456789012, DATE '2024-02-29', X'00FF', INTERVAL '3' DAY, ZONED TIME '10:00:00+01:00'";
  const text = `RETURN ${literals}, CAST(0.1234567890123456789012 AS DECIMAL(30, 22)), 9007199254740993, -0.0`;
  expect(await rowsOf(text + PADDING)).toEqual(await rowsOf(text));
  const failureOf = (wrong: string) => rowsOf(wrong).catch(({ code, message, at }) => ({ code, message, at }));
  for (const wrong of [
    "RETURN 1 +\n )",
    "CREATE USER ann PASSWORD hunter2 x",
    "INSERT (:A) RETURN 1 AS a NEXT RETURN a UNION RETURN a",
  ]) {
    expect(await failureOf(wrong + PADDING)).toEqual(await failureOf(wrong));
  }
});

test("parsing a long text lets other requests through, and ends at the time limit or when it is cancelled", async () => {
  const hurried = await open("memory:", { timeoutMs: 1 });
  onTestFinished(() => hurried.close());
  const text = `LET x = 1 RETURN ${times(60_000, (n) => `x = ${n}`, " OR ")}`;
  await expect(hurried.query({ text })).rejects.toMatchObject({
    code: "TIMEOUT",
    message: expect.stringContaining("Reading the text"),
  });

  const controller = new AbortController();
  const long = database.query({ text, signal: controller.signal });
  expect(await rowsOf("RETURN 1")).toEqual([[1]]);
  controller.abort(new Error("Enough"));
  await expect(long).rejects.toThrow("Enough");
  expect(await rowsOf(`RETURN 2 ${PADDING}`)).toEqual([[2]]);
});

test("a statement of many items binds, and one whose scopes multiply is refused", async () => {
  const items = times(1000, (n) => `x + ${n}, sum(x * ${n})`);
  const [row] = await rowsOf(`FOR x IN [2, 2] RETURN ${items} ORDER BY sum(x * 999)`);
  expect(row.slice(-2)).toEqual([1001, 3996]);
  const crowded = `LET ${times(2000, (n) => `v${n} = 1`)} RETURN [${times(1001, () => "[x IN v0 | x]")}]`;
  await expect(rowsOf(crowded)).rejects.toThrow("limit of 2000000");
  await expect(rowsOf(`CREATE PROCEDURE p () AS 'RETURN 1 ${PADDING.repeat(4)}'`)).rejects.toThrow("100000 characters");
});
