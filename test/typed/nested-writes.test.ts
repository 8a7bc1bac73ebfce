import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { STORES } from "../support/stores.js";
import { openSite, type Site } from "./site.js";
import { WORK } from "./work.js";

describe.each(STORES.slice(0, 2))("on $name", (store) => {
  let site: Site;
  beforeEach(async () => {
    site = await openSite("work", WORK, await store.open());
  });
  afterEach(() => site.close());

  async function edges(schema: string) {
    const name = (node: string) => `coalesce(${node}.title, ${node}.name, ${node}.text)`;
    const { tables } = await site.execute(`MATCH (a)-[e:${schema}]->(b) RETURN ${name("a")}, ${name("b")}, e.lag`);
    return tables[0].rows.map((row) => row.join(" ").trim()).sort();
  }

  test("an insert creates and connects to any depth, in one statement", async () => {
    await site.execute(`CREATE TRIGGER owned ON NODE Task AFTER INSERT
      CALL "$t CALL { ASSERT EXISTS { MATCH (t)-[:assignedTo]->() } ELSE 'A task needs an assignee.' }"`);
    const { insertTask } = await site.data(`mutation { insertTask(input: {
      title: "Sell", assignedTo: {connect: "cy"}, aboutOf: {create: {text: "Hush"}},
      dependsOn: {connect: ["c", "c"], properties: {lag: 1}, edges: [
        {connect: "d", properties: {lag: 2}},
        {create: {title: "Price", assignedTo: {create: {name: "Di"}}, dependsOn: {connect: ["a"]}}}
      ]}
    }) { title blockers assignedTo { name } } }`);
    expect(insertTask).toEqual({ title: "Sell", blockers: 5, assignedTo: { name: "Cy" } });
    expect((await edges("dependsOn")).filter((edge) => /^(Sell|Price)/.test(edge))).toEqual([
      "Price Plan",
      "Sell Price 1",
      "Sell Rest 2",
      "Sell Ship 1",
    ]);
    expect(await edges("assignedTo")).toContain("Price Di");
    expect(await edges("about")).toContain("Hush Sell");
    expect(await site.error('mutation { insertTask(input: {title: "Lone"}) { _id } }')).toMatch(/needs an assignee/);
  });

  test("updates and upserts replace a to-one edge, and keep the edges that are connected again", async () => {
    await site.data(`mutation {
      a: updateTask(_id: "a", set: {assignedTo: {connect: "cy"}}) { _id }
      b: updateTask(_id: "b", set: {assignedTo: null, dependsOn: {connect: ["a", "d"]}}) { _id }
      c: upsertTask(input: {_id: "c", assignedTo: {create: {name: "Di"}},
                            dependsOn: {disconnectAll: true, connect: ["b"], properties: {lag: 3}}}) { _id }
      n: updateNote(_id: "n", set: {about: {disconnect: ["a"], create: {User: {name: "Ed"}}}}) { _id }
      none: updateTask(_id: "none", set: {assignedTo: {create: {name: "Nobody"}}}) { _id }
    }`);
    expect(await edges("assignedTo")).toEqual(["Plan Cy", "Ship Di"]);
    expect(await edges("dependsOn")).toEqual(["Build Plan 7", "Build Rest", "Ship Build 3"]);
    expect(await edges("about")).toEqual(["Soon Ann", "Soon Ed"]);
    expect((await site.data("{ User { totalCount } }")).User.totalCount).toBe(5);

    const many = await site.data(
      `mutation { updateTaskMany(where: {not: {assignedTo: {}}}, set: {team: "new", assignedTo: {connect: "bob"}}) { count } }`,
    );
    expect(many.updateTaskMany.count).toBe(2);
    expect(await edges("assignedTo")).toEqual(["Build Bob", "Plan Cy", "Rest Bob", "Ship Di"]);
  });

  test("a refusal anywhere leaves nothing written", async () => {
    const before = await edges("assignedTo");
    const refusals = {
      'assignedTo: {connect: "nobody"}': /nobody/,
      'assignedTo: {connect: "b"}': /^CONSTRAINT_VIOLATION/,
      'assignedTo: {connect: "cy", create: {name: "Di"}}': /either connect or create/,
      'assignedTo: {create: {name: "Di", assignedToOf: {connect: ["b"]}}}': /^CONSTRAINT_VIOLATION/,
      'assignedTo: {create: {name: "Di"}}, dependsOn: {create: {team: "red"}}': /^CONSTRAINT_VIOLATION.*title/,
      "dependsOn: null": /disconnectAll/,
      "dependsOn: {properties: {lag: 1}}": /no connect or create/,
    };
    for (const [set, error] of Object.entries(refusals)) {
      expect(await site.error(`mutation { updateTask(_id: "a", set: {${set}}) { _id } }`)).toMatch(error);
    }
    const widened =
      'mutation ($n: String) { deleteTaskMany(where: {team: {eq: "red"}, assignedTo: {name: {eq: $n}}}, detach: true) { count } }';
    expect(await site.error(widened)).toMatch(/where.assignedTo is left empty/);
    expect(await edges("assignedTo")).toEqual(before);
    expect((await site.data("{ User { totalCount } }")).User.totalCount).toBe(3);
  });

  test("increments that race all count", async () => {
    await Promise.all(
      [1, 2, 3, 4, 5].map(() => site.data('mutation { updateTask(_id: "d", increment: {points: 1}) { _id } }')),
    );
    const { updateTaskMany } = await site.data(`mutation {
      updateTaskMany(where: {_id: {in: ["d"]}}, set: {team: "x"}, increment: {points: -2}) { nodes { points team } } }`);
    expect(updateTaskMany.nodes).toEqual([{ points: 3, team: "x" }]);
    const refusal = (edits: string) => site.error(`mutation { updateTask(_id: "d" ${edits}) { _id } }`);
    expect(await refusal("set: {points: 1}, increment: {points: 1}")).toMatch(/both set and incremented/);
    expect(await refusal("increment: {points: null}")).toMatch(/must be a number/);
    expect(await refusal("increment: {points: 2147483647}")).toMatch(/points/);
    expect(await refusal("")).toMatch(/needs set or increment/);
  });
});
