import { expect, test } from "vitest";
import { parse, warmParsers } from "../../src/query/language/parse.js";

test.each([
  ["RETURN 1", "GQL"],
  ["return 1", "GQL"],
  ["insert (:A)", "GQL"],
  ["INSERT ()", "GQL"],
  ["-- find().nodes()\nmatch(n) return n", "GQL"],
  ["optional match (n) return n", "GQL"],
  ["EXEC { MATCH (n) RETURN n } ON g", "GQL"],
  ["TRY CREATE GRAPH g", "GQL"],
  ["/* MATCH (n) */ // RETURN\n find().nodes() as n return n", "UQL"],
  ["insert().into(@A).nodes({})", "UQL"],
  ["explain n().e().n() as p return p", "UQL"],
  ["try create().graph('g')", "UQL"],
  ["exec{ find().nodes() as n return n } on g", "UQL"],
  ["uncollect [1] as x return x", "UQL"],
  ["with 1 as x find().nodes({y == x}) as n return n", "UQL"],
  ["with [1, 2] as x return x[0:1]", "UQL"],
  ["return 1 == 1", "UQL"],
])("%j is %s", (text, language) => expect(parse(text).language).toBe(language));

test("a named language is not second-guessed", () => {
  expect(parse("return 1", "UQL").language).toBe("UQL");
  expect(() => parse("return 1 == 1", "GQL")).toThrow('Unexpected "="');
});

test("text that is valid in neither language gets the error of the likelier one", () => {
  expect(() => parse("MATCH (n)")).toThrow("expected RETURN");
  expect(() => parse("find().nodes({x >}) as n")).toThrow('Unexpected "}"');
});

test("the warm-up statements are valid", () => expect(warmParsers).not.toThrow());
