import { join } from "node:path";
import { buildClientSchema, getIntrospectionQuery, printSchema } from "graphql";
import { exportGraph, importFiles } from "hopgate";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { omitEmptyHops } from "../../src/interfaces/graphql/typed/types/shared-hops.js";
import { scratchDirectory } from "../support/scratch.js";
import { STORES } from "../support/stores.js";
import { idsOf, openSite, type Site } from "./site.js";
import { WORK } from "./work.js";

describe.each(STORES)("on $name", (store) => {
  let site: Site;
  beforeAll(async () => {
    site = await openSite("work", WORK, await store.open());
  });
  afterAll(() => site.close());
  const ids = async (field: string) => idsOf((await site.data(`{ found: ${field} { nodes { _id } } }`)).found.nodes);

  test("a relationship gives the other node, or a connection of its type", async () => {
    const data = await site.data(`{
      c: TaskById(_id: "c") {
        assignedTo { name assignedToOf(orderBy: {title: ASC}) { totalCount nodes { title } aggregate { points { sum } } } }
        dependsOn(edgeOrderBy: {lag: DESC}) { edges { edge { lag weeks _source { title } } node { title } } }
        slow: dependsOn(edgeWhere: {lag: {lt: 20}}, where: {team: {eq: "red"}}) { nodes { _id } }
      }
      d: TaskById(_id: "d") { assignedTo { name } }
      NoteById(_id: "n") { about(orderBy: {_id: ASC}) { nodes { __typename } } }
    }`);
    expect(data).toEqual({
      c: {
        assignedTo: {
          name: "Ann",
          assignedToOf: {
            totalCount: 2,
            nodes: [{ title: "Build" }, { title: "Ship" }],
            aggregate: { points: { sum: 7 } },
          },
        },
        dependsOn: {
          edges: [
            { edge: { lag: 21, weeks: 3, _source: { title: "Ship" } }, node: { title: "Plan" } },
            { edge: { lag: 14, weeks: 2, _source: { title: "Ship" } }, node: { title: "Build" } },
          ],
        },
        slow: { nodes: [{ _id: "b" }] },
      },
      d: { assignedTo: null },
      NoteById: { about: { nodes: [{ __typename: "Task" }, { __typename: "User" }] } },
    });
  });

  test.each([
    ['Task(where: {assignedTo: {name: {eq: "Ann"}}}', "b c"],
    ["Task(where: {not: {assignedTo: {}}}", "d"],
    ['Task(where: {dependsOn: {some: {assignedTo: {name: {eq: "Ann"}}}}}', "c"],
    ["Task(where: {dependsOn: {all: {points: {eq: 1}}}}", "a b d"],
    ["Task(where: {dependsOnOf: {count: {gte: 2}}}", "a"],
    ["Task(where: {dependsOnOut: {count: {eq: 0}}}", "a d"],
    ["Task(where: {blockers: {gt: 0}}", "b c"],
    ['Task(where: {upstream: {some: {title: {eq: "Build"}}}}', "c"],
    ['User(where: {biggest: {title: {eq: "Ship"}}}', ""],
    ['User(where: {biggest: {title: {eq: "Build"}}}', "ann"],
    ['User(where: {titles: {contains: "Plan"}}', "bob"],
  ])("filters: %s)", async (field, expected) => {
    expect((await ids(`${field}, orderBy: {_id: ASC})`)).join(" ")).toBe(expected);
  });

  test.each([
    ["Task", "[{assignedTo: {name: ASC}}, {title: DESC}]", "c b a d"],
    ["Task", "[{assignedTo: {_id: DESC}}, {_id: ASC}]", "d a b c"],
    ["Task", "[{assignedTo: {assignedToOf: {count: ASC}}}, {_id: ASC}]", "a b c d"],
    ["User", "{assignedToOf: {count: ASC}}", "cy bob ann"],
    ["Task", "[{assignedTo: {_uuid: ASC}}, {_id: ASC}]", "b c a d"],
    ["User", "{biggest: {points: DESC_NULLS_LAST}}", "ann bob cy"],
    ["Task", "[{blockers: DESC}, {_id: DESC}]", "c b d a"],
  ])("sorts and pages %s by %s", async (field, order, expected) => {
    const found: string[] = [];
    for (let page = { hasNextPage: true, endCursor: null }; page.hasNextPage; ) {
      const { all } = await site.data(
        `query ($after: String) { all: ${field}(orderBy: ${order}, first: 1, after: $after) {
          nodes { _id } pageInfo { hasNextPage endCursor } } }`,
        { after: page.endCursor },
      );
      found.push(...idsOf(all.nodes));
      page = all.pageInfo;
    }
    expect(found.join(" ")).toBe(expected);
  });

  test("computed fields give values, lists and nodes, in the order of their bodies", async () => {
    const data = await site.data(`{
      TaskById(_id: "c") { blockers upstream { totalCount nodes { title blockers } } }
      User(orderBy: {name: ASC}) { nodes { titles biggest { title } } }
    }`);
    expect(data.TaskById).toEqual({
      blockers: 2,
      upstream: {
        totalCount: 2,
        nodes: [
          { title: "Plan", blockers: 0 },
          { title: "Build", blockers: 1 },
        ],
      },
    });
    expect(data.User.nodes).toEqual([
      { titles: ["Build", "Ship"], biggest: { title: "Build" } },
      { titles: ["Plan"], biggest: { title: "Plan" } },
      { titles: [], biggest: null },
    ]);
  });

  test("groups by properties, computed fields and to-one relationships", async () => {
    const data = await site.data(`{
      Task {
        teams: groups(by: team) { key { team title } aggregate { _count points { sum } } }
        top: groups(by: assignedTo, orderBy: {count: DESC}, first: 1) { key { assignedTo { name } } aggregate { _count } }
        blocked: groups(by: [blockers]) { key { blockers } aggregate { _count } }
      }
      User(orderBy: {name: ASC}) { nodes { assignedToOf { groups(by: team) { key { team } } } } }
    }`);
    expect(
      data.Task.teams.map(({ key, aggregate }) => [key.team, key.title, aggregate._count, aggregate.points.sum]),
    ).toEqual([
      ["blue", null, 1, 2],
      ["red", null, 2, 6],
      [null, null, 1, expect.toBeOneOf([0, null])],
    ]);
    expect(data.Task.top).toEqual([{ key: { assignedTo: { name: "Ann" } }, aggregate: { _count: 2 } }]);
    expect(data.Task.blocked.map(({ key, aggregate }) => [key.blockers, aggregate._count])).toEqual([
      [0, 2],
      [1, 1],
      [2, 1],
    ]);
    expect(data.User.nodes.map((user) => user.assignedToOf.groups.map(({ key }) => key.team))).toEqual([
      ["blue", "red"],
      ["red"],
      [],
    ]);
  });

  test("a procedure is a query if it only reads, and else a mutation", async () => {
    await site.execute(`
      CREATE PROCEDURE tasksOf ($user NODE, $most INT32) RETURNS (task NODE, points INT32)
        AS 'LET u = $user MATCH (u)<-[:assignedTo]-(t) RETURN t, t.points ORDER BY t.points LIMIT $most';
      CREATE PROCEDURE links ($ids LIST<STRING>) AS 'MATCH (t)-[e:assignedTo]->() WHERE t._id IN $ids RETURN e, t.title';
      CREATE PROCEDURE jot ($text STRING) RETURNS (note NODE) AS 'INSERT (n:Note {text: $text}) RETURN n';
      CREATE PROCEDURE wipe ($text STRING) AS 'MATCH (n:Note {text: $text}) DELETE n'`);
    expect(
      await site.data(
        `{ tasksOf(user: "ann", most: 1) { points task { ... on Task { title } } } links(ids: ["a"]) { e t_2Etitle } }`,
      ),
    ).toEqual({
      tasksOf: [{ points: 2, task: { title: "Ship" } }],
      links: [{ e: expect.objectContaining({ from: "a", to: "bob" }), t_2Etitle: "Plan" }],
    });
    expect(await site.error('{ jot(text: "x") { note { _id } } }')).toMatch(/Cannot query field "jot"/);
    expect(await site.data('mutation { jot(text: "x") { note { _values } } wipe(text: "x") }')).toEqual({
      jot: [{ note: { _values: { text: "x" } } }],
      wipe: true,
    });
    await site.error('mutation { jot(text: "y") { note { _id } } insertUser(input: {}) { _id } }');
    expect(await ids("Note")).toEqual(["n"]);
  });
});

async function openWork(more = "") {
  const site = await openSite("work", `${WORK};${more}`);
  onTestFinished(() => site.close());
  return site;
}

test("the schema says what was declared", async () => {
  const site = await openWork("CREATE FIELD tasks ON NODE User AS DESTINATION OF assignedTo");
  const schema = buildClientSchema(await site.data(getIntrospectionQuery()));
  const fieldsOf = (type: string) => schema.getType(type).getFields();
  const [task, user] = [fieldsOf("Task"), fieldsOf("User")];
  const types = [task.title, task.team, task.assignedTo, task.aboutOf, user.tasks, user.assignedToOf];
  expect(types.map((field) => field?.type.toString())).toEqual([
    "String!",
    "String",
    "User",
    "NoteConnection!",
    "TaskConnection!",
    undefined,
  ]);
  expect([task.assignedToOut.deprecationReason, task.defaultIn.deprecationReason]).toEqual([null, null]);
  expect(task.assignedToIn.deprecationReason).toMatch(/Always empty/);
  omitEmptyHops(schema);
  expect(printSchema(schema)).not.toContain("@deprecated");
  expect(Object.keys(fieldsOf("TaskWhereInput")).filter((name) => name.startsWith("assignedTo"))).toEqual([
    "assignedTo",
    "assignedToOut",
  ]);
});

test("a new name yields to those that were there", async () => {
  const site = await openWork(
    "ALTER NODE Task ADD PROPERTY {assignedTo STRING}; ALTER GRAPH work ADD NODE {TaskGroup ()}",
  );
  const query =
    '{ TaskById(_id: "a") { assignedTo assignedTo_ { name } } TaskGroup { totalCount } Task { groups(by: team, first: 1) { __typename } } }';
  expect(await site.data(query)).toEqual({
    TaskById: { assignedTo: null, assignedTo_: { name: "Bob" } },
    TaskGroup: { totalCount: 0 },
    Task: { groups: [{ __typename: "TaskGroup_" }] },
  });
});

test("a field whose body no longer fits fails alone", async () => {
  const site = await openWork("CREATE FIELD wrong ON NODE Task RETURNS INT32 AS 'RETURN this.title'");
  const { data, errors } = await site.send('{ TaskById(_id: "a") { title wrong } }');
  expect(data).toEqual({ TaskById: { title: "Plan", wrong: null } });
  expect(errors[0].message).toMatch(/Plan/);
});

test("an enumeration is an enum, in results, inputs, filters and groups", async () => {
  const site = await openWork(
    `ALTER NODE Task ADD PROPERTY {status STRING ENUM ('todo', 'in progress', 'null'), tags LIST<STRING> ENUM ('x', 'y')}`,
  );
  await site.data('mutation { updateTask(_id: "a", set: {status: in_20progress, tags: [y]}) { _id } }');
  expect((await site.execute("MATCH (t {_id: 'a'}) RETURN t.status")).tables[0].rows).toEqual([["in progress"]]);
  const query = `query ($status: TaskStatus!) { Task(where: {status: {in: [$status, null_]}, tags: {contains: y}}) {
    nodes { status tags team } groups(by: status) { key { status } } } }`;
  expect((await site.data(query, { status: "in_20progress" })).Task).toEqual({
    nodes: [{ status: "in_20progress", tags: ["y"], team: "red" }],
    groups: [{ key: { status: "in_20progress" } }],
  });
  expect(await site.error('mutation { updateTask(_id: "a", set: {status: done}) { _id } }')).toMatch(/TaskStatus/);
});

test("fields come back from an export, and from SHOW CREATE GRAPH", async () => {
  const site = await openWork("CREATE FIELD tasks ON NODE User AS DESTINATION OF assignedTo");
  const fieldsOf = async ({ database }: Site, graph: string) =>
    (await database.execute({ graph, text: "SHOW FIELDS" })).tables[0].rows;
  const fields = await fieldsOf(site, "work");
  expect(fields).toHaveLength(6);
  const file = join(scratchDirectory(), "work.jsonl");
  await exportGraph(site.database, { graph: "work", format: "jsonl", out: file });
  await importFiles(site.database, { graph: "copy", files: [file] });
  expect(await fieldsOf(site, "copy")).toEqual(fields);

  const { tables } = await site.execute("SHOW CREATE GRAPH work");
  const other = await openSite("work", tables[0].rows.map((row) => row[tables[0].columns.indexOf("gql")]).join(";"));
  onTestFinished(() => other.close());
  expect(await fieldsOf(other, "work")).toEqual(fields);
});
