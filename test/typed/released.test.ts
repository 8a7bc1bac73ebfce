import { readFileSync } from "node:fs";
import { buildClientSchema, buildSchema, findBreakingChanges, getIntrospectionQuery } from "graphql";
import { afterAll, beforeAll, expect, test } from "vitest";
import { post } from "../gateway/client.js";
import { openSite, type Site } from "./site.js";

// The .sdl files are what the release served for graphs.gql. They are never printed again.
const released = (file: string) => readFileSync(`test/typed/released/${file}`, "utf8");

let site: Site;
beforeAll(async () => {
  site = await openSite("typed", released("graphs.gql"));
});
afterAll(() => site.close());

test.each([
  ["statements", ""],
  ["typed", "/typed"],
  ["loose", "/loose"],
])("nothing in the released schema %s is broken", async (name, path) => {
  const { data } = await post(site.gateway.url + path, { query: getIntrospectionQuery() });
  expect(findBreakingChanges(buildSchema(released(`${name}.sdl`)), buildClientSchema(data))).toEqual([]);
});

test("fragments may still select one name that only some of their types declare NOT NULL", async () => {
  await site.execute("ALTER NODE Tag ADD PROPERTY {name STRING}; INSERT (:User {name: 'Ann'}), (:Tag)");
  const { _nodes } = await site.data("{ _nodes { nodes { ... on User { name } ... on Tag { name } } } }");
  expect(_nodes.nodes).toEqual([{ name: "Ann" }, { name: null }]);
  expect(await site.error("{ _nodes { nodes { ... on User { name } ... on Task { name: points } } } }")).toMatch(
    /conflict/,
  );
});
