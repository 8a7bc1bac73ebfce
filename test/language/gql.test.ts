import { describe, expect, test } from "vitest";
import { parse } from "../../src/query/language/parse.js";

const statement = (text) => parse(text, "GQL").statements[0];
const command = (text) => statement(text).commands[0];
const item = (text) => statement(`RETURN ${text}`).plan.items[0].value;
const path = (text) => statement(`MATCH ${text} RETURN 1`).plan.input.paths[0];
const many = (count, make, separator) => Array.from({ length: count }, (_, index) => make(index)).join(separator);

function refusal(text) {
  try {
    parse(text, "GQL");
  } catch (error) {
    return error;
  }
  throw new Error(`Accepted: ${text}`);
}

/** An expression in prefix form, which shows how it was grouped. */
function grouping(expression) {
  if (expression.kind === "variable") return expression.name;
  if (expression.kind === "literal") return String(expression.value);
  return `${expression.operator ?? expression.name}(${expression.operands.map(grouping).join(" ")})`;
}

describe("expressions", () => {
  test.each([
    ["a + b * c ^ d ^ e", "add(a multiply(b power(c power(d e))))"],
    ["-a ^ 2", "negate(power(a 2))"],
    ["a - b - c || d", "concatenate(subtract(subtract(a b) c) d)"],
    ["a<-1", "less(a -1)"],
    ["NOT a = b AND c OR d OR e", "or(and(not(equal(a b)) c) d e)"],
    ["a OR b XOR c OR d", "or(xor(or(a b) c) d)"],
    ["a > b IS NOT TRUE", "not(isTrue(greater(a b)))"],
    ["a NOT BETWEEN b AND c AND d", "and(not(and(greaterOrEqual(a b) lessOrEqual(a c))) d)"],
    ["a[b:c]", "slice(a b c)"],
    ["a[:c][0]", "index(slice(a null c) 0)"],
    ["[a IN b]", "list(in(a b))"],
    ["trim(LEADING a FROM b)", "ltrim(b a)"],
    ["trim(leading)", "trim(leading)"],
    ["day_of_week(a) + dayOfWeek(a)", "add(day_of_week_from_zero(a) dayOfWeek(a))"],
  ])("%s", (text, expected) => expect(grouping(item(text))).toBe(expected));

  test.each([
    ["-9223372036854775808", -(2n ** 63n)],
    ["18446744073709551615", 2n ** 64n - 1n],
    ["18446744073709551616", 2 ** 64],
    ["1_000", 1000n],
    ["0xfF", 255n],
    ["0b101", 5n],
    ["0o17", 15n],
    [".5e1", 5],
    ["2d", 2],
    [String.raw`'it''s "" \' \u00e9\U01F600\n'`, `it's "" ' é😀\n`],
    [String.raw`"\d\."`, String.raw`\d\.`],
    [String.raw`@'a\n'`, String.raw`a\n`],
    ["X'0a FF'", Uint8Array.of(10, 255)],
  ])("the literal %s", (text, value) => expect(item(text).value).toEqual(value));

  test("a column is named by its text as typed, beyond the basic plane too", () => {
    const { items } = statement("RETURN '😀' ||  a.b, `x y`, 1 AS `return`").plan;
    expect(items.map(({ variable }) => variable)).toEqual(["'😀' ||  a.b", "x y", "return"]);
  });
});

describe("patterns", () => {
  test.each([
    ["(a)-[e]->(b)", "out"],
    ["(a)<-(b)", "in"],
    ["(a)<-[e]->(b)", "both"],
    ["(a)-(b)", "both"],
  ])("%s goes %s", (text, direction) => expect(path(text).elements[1].direction).toBe(direction));

  test.each([
    ["ALL", undefined],
    ["ANY", { paths: 1 }],
    ["ANY 3 PATHS", { paths: 3 }],
    ["ALL SHORTEST", { lengths: 1 }],
    ["SHORTEST 2", { paths: 2 }],
    ["SHORTEST 2 ACYCLIC GROUPS", { lengths: 2 }],
  ])("the selector %s", (prefix, selector) => expect(path(`${prefix} ()->+()`).selector).toEqual(selector));

  test("the match mode sets the default path mode", () => {
    expect(path("()->()").mode).toBe("trail");
    expect(path("REPEATABLE ELEMENTS ()->()").mode).toBe("walk");
    expect(path("REPEATABLE ELEMENTS ()->() KEEP SIMPLE").mode).toBe("simple");
  });
});

describe("commands", () => {
  test.each([
    ["CREATE GRAPH type", { kind: "createGraph", name: "type" }],
    [
      "CREATE GRAPH g ANY COMMENT 'c' SHARDS [2]",
      { shape: { kind: "open" }, description: "c", placement: { shards: [2] } },
    ],
    ["CREATE GRAPH g COMMENT 'c'", { shape: { kind: "inline" }, description: "c" }],
    ["CREATE GRAPH g {} EDGE KEY k COMMENT 'c'", { shape: { type: { edgeKey: [{ name: "k" }] } }, description: "c" }],
    ["CREATE GRAPH g { (:Port {code :: STRING}) }", { shape: { type: { schemas: [{ name: "Port" }] } } }],
    ["ALTER NODE Session comment COMMENT 'c'", { kind: "alterProperty", schema: "Session", property: "comment" }],
    ["SHOW NODE Schema PROPERTY", { kind: "showProperties", schema: "Schema" }],
    ["ALTER EDGE * DROP CONSTRAINT IF EXISTS EDGE KEY", { constraint: { type: "edgeKey" }, ifExists: true }],
    ["CREATE FULLTEXT f ON NODE A|B (x)", { fields: [{ schema: "A" }, { schema: "B", property: "x" }] }],
    [
      "CREATE INDEX i ON EDGE R (x(8), LOWER(y))",
      { fields: [{ prefixBytes: 8 }, { property: "y", transform: "lower" }] },
    ],
    ["DELETE JOB *", { kind: "clearJobs", id: undefined }],
    ["GRANT * ON * TO ROLE r", { grantee: { type: "policy" }, grant: { level: "graph", privileges: "*", graph: "*" } }],
    ["GRANT ROLE r TO u", { grantee: { type: "user", name: "u" }, grant: { policies: ["r"] } }],
    ["REVOKE ['DENY'] ON NODE A (x, y) FROM u", { kind: "revoke", grant: { schema: "A", properties: ["x", "y"] } }],
    ["ALTER USER u SET PASSWORD $p", { settings: { fields: [{ name: "password", value: { name: "p" } }] } }],
    ["CALL algo.degree.write('p', {}, {stats: {}})", { kind: "writeAlgorithm", algorithm: "degree", projection: "p" }],
    ["CALL algo.degree({return_params: {db: {}}})", { kind: "writeAlgorithm", projection: undefined }],
    ["SHOW BACKUP", { kind: "unsupported" }],
    ["CREATE TRIGGER t ON NODE A BEFORE INSERT CALL ''", { kind: "createTrigger", event: "insert" }],
  ])("%s", (text, expected) => expect(command(text)).toMatchObject(expected));
});

describe("refusals", () => {
  test.each([
    ["MATCH (n)\n  RETRUN n", 2, 3, /Unexpected "RETRUN": expected .*RETURN.* Did you mean "RETURN"\?/],
    ["MATCH (n WHERE n.x >) RETURN n", 1, 21, /^Unexpected "\)": expected an expression\.$/],
    ["RETURN [1, 2", 1, 13, /ends too soon: expected an operator, "," or "]"/],
    ["RETURN 'open", 1, 8, /never closed/],
    ["RETURN 1 /* open", 1, 10, /never closed/],
    ["RETURN #", 1, 8, /Unexpected character "#"/],
    ["RETURN 1 < 2 < 3", 1, 14, /join them with AND/],
    ["MATCH (n)", 1, 9, /expected RETURN/],
  ])("%j is a syntax error", (text, line, column, message) => {
    expect(refusal(text)).toMatchObject({ code: "SYNTAX_ERROR", at: { line, column } });
    expect(refusal(text).message).toMatch(message);
  });

  test.each([
    "MATCH (a)~[e]~(b) RETURN a",
    "MATCH ANY (a)->(b) | (a)<-(b) RETURN a",
    "MATCH (()->{2}()){2} RETURN 1",
    "MATCH (q = (a)->(b)){2} RETURN q",
    "USE g RETURN 1 UNION USE h RETURN 1",
  ])("%s is unsupported", (text) => expect(refusal(text).code).toBe("UNSUPPORTED"));

  test.each([
    "MATCH (`~node1`) RETURN 1",
    "MATCH ()->{3,2}() RETURN 1",
    "RETURN {a: 1, a: 2}",
    "RETURN EXISTS { INSERT (:A) }",
    "CALL algo.degree.write({}, {stats: {}}) RETURN 1",
  ])("%s is invalid", (text) => expect(refusal(text).code).toBe("INVALID_STATEMENT"));
});

describe("limits", () => {
  test("long statements are fine", () => {
    expect(statement(`INSERT ${many(3000, (n) => `(:A {x: ${n}})`, ",")}`).plan.nodes).toHaveLength(3000);
    expect(item(many(3000, (n) => `a = ${n}`, " OR ")).operands).toHaveLength(3000);
  });

  test.each([
    ["length", `RETURN 1${" ".repeat(8_000_000)}`],
    ["tokens", `RETURN 1${";".repeat(500_000)}`],
    ["brackets", `RETURN ${"(".repeat(200)}1${")".repeat(200)}`],
    ["nesting without brackets", `RETURN ${"CASE WHEN ".repeat(5000)}`],
    ["a chain of operators", `RETURN ${many(1000, String, "+")}`],
    ["a plan that doubles at each step", many(40, () => "RETURN 1 UNION RETURN 1", " NEXT ")],
  ])("too much: %s", (_what, text) => expect(refusal(text).code).toBe("LIMIT_EXCEEDED"));
});
