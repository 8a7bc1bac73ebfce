import { expect, test } from "vitest";
import { matchesText } from "../../src/model/fulltext/match.js";
import { RelevanceScorer } from "../../src/model/fulltext/score.js";
import { parseTextQuery } from "../../src/model/fulltext/text-query.js";
import { tokenize } from "../../src/model/fulltext/tokenize.js";

test("tokens are folded words", () => {
  expect(tokenize("Night-ferry's ＴＩＭＥ: 23h, Straße/café")).toEqual([
    "night",
    "ferry",
    "s",
    "time",
    "23h",
    "strasse",
    "café",
  ]);
  expect(tokenize("x".repeat(5000))[0]).toHaveLength(200);
});

test.each([
  ["FERRY night", "The night ferry", true],
  ["ferry day", "The night ferry", false],
  ["fer", "The night ferry", false],
  ["fer* ni*", "The night ferry", true],
  ["ΟΔΟΣ*", "οδοστρωτήρας", true],
  ["北京", "我们明天去北京旅游", true],
  ["天気", "今日の天気は晴れです", true],
  ["", "The night ferry", false],
  ["* & !", "The night ferry", false],
])("%j in %j is %s", (query, text, expected) => {
  expect(matchesText(parseTextQuery(query), tokenize(text))).toBe(expected);
});

test("BM25 scores a text by the textbook formula", () => {
  const scorer = new RelevanceScorer(parseTextQuery("tide"));
  const texts = ["tide tide", "low tide at noon", "calm sea today"].map(tokenize);
  for (const tokens of texts) scorer.add(tokens);
  const [repeated, once, absent] = texts.map((tokens) => scorer.score(tokens));
  expect(repeated).toBeCloseTo((Math.log(1.6) * 4.4) / 2.9);
  expect(once).toBeCloseTo((Math.log(1.6) * 2.2) / 2.5);
  expect(absent).toBe(0);
});
