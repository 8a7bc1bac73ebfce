import { assertObjectType, buildClientSchema, getIntrospectionQuery, validateSchema } from "graphql";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { Pace } from "../../src/model/limits/pace.js";
import { post } from "../gateway/client.js";
import { LIBRARY, openSite, type Site } from "./site.js";

let site: Site;
beforeAll(async () => {
  site = await openSite("library", LIBRARY);
});
afterAll(() => site.close());

const times = (count: number, make: (n: number) => string) =>
  Array.from({ length: count }, (_, n) => make(n)).join(" ");
const hops = (count: number, args: string) =>
  `{ _node(_id: "maps") { ${times(count, () => `_out${args} { nodes {`)} _id ${"} }".repeat(count)} } }`;
const doubling = times(30, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`);

test.each([
  ["depth", hops(20, "(first: 1)")],
  ["depth", "{a".repeat(100_000) + "}".repeat(100_000)],
  ["alias", `{ ${times(1001, (n) => `a${n}: __typename`)} }`],
  ["field", `{ ...F0 } ${doubling} fragment F30 on Query { __typename }`],
  ["overlap", `{ ${times(1000, () => "__typename")} }`],
  ["overlap", `{ ${times(30, () => `book(where: {year: {in: [${times(1000, String)}]}}) { totalCount }`)} }`],
  ["input depth", `{ book(where: ${"{not: ".repeat(101)}{}${"}".repeat(101)}) { totalCount } }`],
  ["page size", "{ book(first: 10001) { totalCount } }"],
  ["page size", "query ($n: Int = 10001) { book { nodes { _paths(maxHops: 1, first: $n) { length } } } }"],
  ["cost", hops(3, "(first: 1000)")],
  ["cost", hops(5, "")],
])("a request past the %s limit is refused by name", async (limit, query) => {
  expect(await site.error(query)).toMatch(new RegExp(`^LIMIT_EXCEEDED: .* ${limit} limit of \\d+`));
});

test("what real clients send passes", async () => {
  await site.data(hops(4, ""));
  await site.data(hops(18, "(first: 2)"));
  await site.data(`{ ${times(300, (n) => `a${n}: bookById(_id: "maps") { title year __typename }`)} }`);
});

test("a document's tokens are counted while it is parsed, and its comments with them", async () => {
  const small = await openSite("library", LIBRARY, undefined, { maxTokens: 1000, maxMemoryBytes: 100_000 });
  onTestFinished(() => small.close());
  const among = (count: number) => `{ book(where: {year: {in: [${times(count, String)}]}}) { totalCount } }`;
  await small.data(among(900));
  for (const query of [among(1000), `${among(1000)} }}}`, `${"#\n".repeat(1000)}{ __typename }`]) {
    expect(await small.error(query)).toMatch(/^LIMIT_EXCEEDED: .*--max-tokens/);
  }
  await small.data("{ __typename }", { text: '\\"[{,'.repeat(1000) });
  expect(await small.error("{ __typename }", { rows: Array(1000).fill({}) })).toMatch(
    /^LIMIT_EXCEEDED: .*--max-memory/,
  );
});

test("the errors of a long document are not located, since each would take a reading of it", async () => {
  const locationsAfter = async (lines: number) =>
    (await site.send(`${"\n".repeat(lines)}{ missing }`)).errors[0].locations;
  expect([await locationsAfter(900), await locationsAfter(1000)]).toEqual([[{ line: 901, column: 3 }], undefined]);
});

test("a large schema is built and described with pauses, and is valid", async () => {
  const properties = times(100, (n) => `p${n} ${["STRING", "INT32", "LIST<DOUBLE>"][n % 3]} COMMENT 'Number ${n}',`);
  const large = await openSite(
    "large",
    `CREATE GRAPH large { ${times(20, (n) => `NODE kind${n} ({${properties}}),`)} }`,
  );
  onTestFinished(() => large.close());
  // Each reading of the clock is much later than the last, so that every chance to pause is taken.
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => ++now * 20);
  onTestFinished(() => clock.mockRestore());
  const turnsDuring = async (query: string) => {
    const counting = vi.spyOn(Pace.prototype, "pause");
    const data = await large.data(query);
    const turns = counting.mock.results.filter(({ value }) => value).length;
    counting.mockRestore();
    return { turns, data };
  };
  expect((await turnsDuring("{ __typename }")).turns).toBeGreaterThan(100);
  const { turns, data } = await turnsDuring(getIntrospectionQuery());
  expect(turns).toBeGreaterThan(100);
  const schema = buildClientSchema(data);
  expect(validateSchema(schema)).toEqual([]);
  const fields = Object.values(assertObjectType(schema.getType("Kind7")).getFields()).filter(({ name }) =>
    /^p\d/.test(name),
  );
  expect(fields.map(({ name, type, description }) => `${name} ${type} ${description}`).join(" ")).toBe(
    times(100, (n) => `p${n} ${["String", "Int", "[Float]"][n % 3]} Number ${n}`),
  );
});

test("variables have limits too", async () => {
  const query = "query ($where: BookWhereInput) { book(where: $where) { totalCount } }";
  const deep = `{"query": "${query}", "variables": {"where": ${'{"not":'.repeat(50_000)}{}${"}".repeat(50_000)}}}`;
  expect((await post(site.url, deep)).errors[0].message).toContain("input depth limit");
  const or = Array.from({ length: 1000 }, (_, eq) => ({ year: { eq } }));
  expect(await site.error(query, { where: { or } })).toMatch(/^LIMIT_EXCEEDED: .*1000 conditions/);
});

test("a response that grows too large is refused, once", async () => {
  await site.execute("INSERT (a:author {_id: 'loop'}) FOR n IN range(1, 120) INSERT (a)-[:cites]->(a)");
  const fields = times(100, (n) => `a${n}: _id`);
  const query = `{ _node(_id: "loop") { _out(first: 120) { nodes { _out { nodes { ${fields} } } } } } }`;
  expect(await site.error(query)).toMatch(/^LIMIT_EXCEEDED: .*size limit/);
});

test("an unknown graph is a coded error, and the limits of documents hold on /graphql", async () => {
  const missing = await site.send("{ __typename }", undefined, "libary");
  expect(missing).toMatchObject({ status: 404, errors: [{ extensions: { code: "UNKNOWN_NAME" } }] });
  const { errors } = await post(site.gateway.url, { query: `{ ${times(1001, (n) => `a${n}: __typename`)} }` });
  expect(errors).toMatchObject([{ extensions: { code: "LIMIT_EXCEEDED" } }]);
});

test("a response of too many bytes is refused, and its mutation undone", async () => {
  const small = await openSite("library", LIBRARY, undefined, { maxResultBytes: 10_000 });
  onTestFinished(() => small.close());
  const mutation = `mutation ($t: String) { insertBook(input: {title: $t}) { ${times(20, (n) => `a${n}: title`)} _values } }`;
  expect(await small.error(mutation, { t: "x".repeat(1000) })).toMatch(/^LIMIT_EXCEEDED: .*--max-result/);
  expect((await small.data("{ book { totalCount } }")).book.totalCount).toBe(4);
});
