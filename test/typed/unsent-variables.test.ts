import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { LIBRARY, openSite, type Site } from "./site.js";

let site: Site;
beforeAll(async () => {
  site = await openSite("library", LIBRARY);
});
afterAll(() => site.close());

const TYPES = { id: "ID", year: "Int", ids: "IDFilter", books: "BookWhereInput" };

function update(where: string, more = "") {
  const variables = Object.entries(TYPES).filter(([name]) => new RegExp(`\\$${name}\\b`).test(where));
  const header = variables.length > 0 ? `(${variables.map(([name, type]) => `$${name}: ${type}`)})` : "";
  return `mutation ${header} { updateBookMany(where: ${where}, set: {rating: 1} ${more}) { count } }`;
}

const SINCE_2001 = "year: {gte: 2001}";

test.each([
  ["{wroteIn: {some: {_from: {eq: $id}}}}", "where.wroteIn.some"],
  ["{wroteIn: {some: {_from: $ids}}}", "where.wroteIn.some"],
  ["{wroteIn: {some: {node: {Author: {born: {eq: $year}}}}}}", "where.wroteIn.some"],
  ["{wroteIn: {none: {and: [{_from: {eq: $id}}, {node: {}}]}}}", "where.wroteIn.none"],
  [`{${SINCE_2001}, wroteIn: {all: {share: {gt: $year}}}}`, "where.wroteIn.all"],
  [`{${SINCE_2001}, not: {_id: {eq: $id}}}`, "where.not"],
  [`{${SINCE_2001}, or: [{year: {eq: 1}}, {_id: {eq: $id}}]}`, "where.or.1"],
  [`{${SINCE_2001}, or: {_id: {eq: $id}}}`, "where.or"],
  [
    "{citesOut: {some: {pages: {eq: 1}, node: {_out: {some: {_to: {eq: $id}}}}}}}",
    "where.citesOut.some.node._out.some",
  ],
])("%s is refused without all: true", async (where, part) => {
  expect(await site.error(update(where))).toContain(`so ${part} is left empty. To mean that, add all: true.`);
  const { errors, extensions } = await site.send(update(where, "all: true"));
  expect([errors, extensions.warnings.length]).toEqual([undefined, 1]);
});

test("a delete is refused too, also where JSON has dropped the value, and nothing is lost", async () => {
  const remove = "mutation ($books: BookWhereInput) { deleteBookMany(where: $books, detach: true) { count } }";
  const books = { wroteIn: { some: { _from: { eq: undefined } } } };
  expect(await site.error(remove, { books })).toContain("No value was sent for where.wroteIn.some._from");
  expect((await site.data("{ book { totalCount } }")).book.totalCount).toBe(4);
});

test.each([
  [`{${SINCE_2001}, _id: {eq: $id}}`, "where._id.eq", 3],
  ["{year: {gte: 2001, lt: $year}}", "where.year.lt", 3],
  [`{${SINCE_2001}, not: $books}`, "where.not", 3],
  ["{wroteIn: {some: {share: {eq: 100}, _from: {eq: $id}}}}", "where.wroteIn.some._from.eq", 1],
])("%s works with a warning, unless filters are strict", async (where, dropped, count) => {
  const warning = `No value was sent for ${dropped}, so the filter has only its other conditions.`;
  expect(await site.send(update(where))).toMatchObject({
    data: { updateBookMany: { count } },
    extensions: { warnings: [warning] },
  });
  const strict = await openSite("library", LIBRARY, undefined, { strictFilters: true });
  onTestFinished(() => strict.close());
  expect(await strict.error(update(where))).toBe(`INVALID_VALUE: ${warning} To mean that, add all: true.`);
});

test.each([
  ["{wroteIn: {some: {}}}", 3],
  ["{wroteIn: {some: {node: {Author: {}}}}}", 3],
  ["{wroteIn: {some: {_from: {eq: $id}}}}", 2],
])("%s has lost nothing when its variables are sent", async (where, count) => {
  const { data, extensions } = await site.send(update(where), { id: "ada" });
  expect([data.updateBookMany.count, extensions]).toEqual([count, undefined]);
});
