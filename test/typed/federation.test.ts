import { composeServices } from "@apollo/composition";
import { parse } from "graphql";
import { afterAll, beforeAll, expect, test } from "vitest";
import { openSite, type Site } from "./site.js";
import { WORK } from "./work.js";

let site: Site;
beforeAll(async () => {
  site = await openSite("work", `${WORK}; CREATE GRAPH loose ANY; USE loose; INSERT (:Thing {_id: 'x'})`);
});
afterAll(() => site.close());

test.each([
  ["work", "Task"],
  ["loose", "OpenNode"],
])("Apollo composes %s with a subgraph that adds to %s", async (graph, type) => {
  const { data } = await site.send("{ _service { sdl } }", {}, graph);
  const reviews = `
    extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])
    type ${type} @key(fields: "_id") { _id: ID!  stars: Int }
    type PageInfo @shareable { hasNextPage: Boolean!  hasPreviousPage: Boolean!  startCursor: String  endCursor: String }
    type Query { best: ${type}  page: PageInfo }`;
  const { errors, supergraphSdl } = composeServices([
    { name: "graph", typeDefs: parse(data._service.sdl) },
    { name: "reviews", typeDefs: parse(reviews) },
  ]);
  expect(errors?.map(({ message }) => message)).toBeUndefined();
  expect(supergraphSdl).toContain('@join__type(graph: GRAPH, key: "_id")');
});

const ENTITIES = (selection: string) =>
  `query ($keys: [_Any!]!) { _entities(representations: $keys) { __typename ${selection} } }`;

test("_entities gives the nodes in order, and null for a key that names none of its type", async () => {
  const keys = [
    ["Task", "b"],
    ["User", "ann"],
    ["User", "b"],
    ["Task", "none"],
    ["Task", "b"],
  ].map(([__typename, _id]) => ({ __typename, _id }));
  const { _entities } = await site.data(ENTITIES("... on Task { title assignedTo { name } } ... on User { name }"), {
    keys,
  });
  const build = { __typename: "Task", title: "Build", assignedTo: { name: "Ann" } };
  expect(_entities).toEqual([build, { __typename: "User", name: "Ann" }, null, null, build]);
  const open = await site.send(
    ENTITIES("... on OpenNode { _labels }"),
    { keys: [{ __typename: "OpenNode", _id: "x" }] },
    "loose",
  );
  expect(open.data._entities).toEqual([{ __typename: "OpenNode", _labels: ["Thing"] }]);
});

test.each([{ __typename: "PageInfo", _id: "a" }, { __typename: "Task" }, "a"])(
  "%j is no representation",
  async (key) => {
    expect(await site.error(ENTITIES(""), { keys: [key] })).toMatch(/^INVALID_VALUE: A representation needs/);
  },
);
