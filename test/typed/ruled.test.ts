import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openForTest } from "../access/gateway.js";
import { teamGateway } from "../access/rules-site.js";
import { STORES } from "../support/stores.js";
import { take } from "./site.js";

const FOLDER = "examples/tasks/migrations";
const files = readdirSync(FOLDER).map((name) => ({ name, text: readFileSync(`${FOLDER}/${name}`, "utf8") }));

describe.each(STORES.slice(0, 2))("under row rules, on $name", (store) => {
  async function openTeams() {
    const database = await openForTest(await store.open());
    await database.migrate({ files });
    const asRoot = (text: string) => database.execute({ graph: "work", text });
    await asRoot(`INSERT (p:Project {_id: 'p', name: 'P', team: 'red'}), (bob:User {_id: 'bob', name: 'Bob', team: 'blue'}),
      (r:Task {_id: 'r', title: 'Red', team: 'red'})-[:partOf]->(p), (b:Task {_id: 'b', title: 'Blue', team: 'blue'})-[:partOf]->(p),
      (s:Task {_id: 's', title: 'Spare', team: 'red'}), (r)-[:dependsOn]->(b)-[:dependsOn]->(s), (r)-[:assignedTo]->(bob)`);
    return { asRoot, ann: await (await teamGateway(database, "work"))("ann", "red") };
  }

  test("relationships, counts, groups, computed fields and entities leave out what is hidden", async () => {
    const { ann } = await openTeams();
    const { data, errors } = await ann.typed(`{
      TaskById(_id: "r") { blockers assignedTo { name } dependsOn { totalCount } project { tasks { groups(by: team) { key { team } } } } }
      Task(where: {or: [{assignedTo: {}}, {dependsOn: {count: {gt: 0}}}, {blockers: {gt: 0}}]}) { totalCount }
      _entities(representations: [{__typename: "Task", _id: "b"}]) { __typename }
    }`);
    expect(errors).toBeUndefined();
    expect(data).toEqual({
      TaskById: {
        blockers: 0,
        assignedTo: null,
        dependsOn: { totalCount: 0 },
        project: { tasks: { groups: [{ key: { team: "red" } }] } },
      },
      Task: { totalCount: 0 },
      _entities: [null],
    });
  });

  test("a nested write can neither reach a hidden node nor make one", async () => {
    const { ann, asRoot } = await openTeams();
    const refusal = async (set: string) =>
      (await ann.typed(`mutation { updateTask(_id: "s", set: {${set}}) { _id } }`)).errors?.[0].message;
    expect(await refusal('dependsOn: {connect: ["b"]}')).toBe(
      (await refusal('dependsOn: {connect: ["x"]}')).replace('"x"', '"b"'),
    );
    expect(await refusal('dependsOn: {create: {title: "T", team: "blue"}}')).toMatch(/rule/);
    expect(await refusal("dependsOnOf: {disconnectAll: true}")).toBeUndefined();
    expect((await asRoot("MATCH ()-[e:dependsOn]->() RETURN count(e)")).tables[0].rows).toEqual([[2]]);
  });

  test("a filter on neighbours follows only what is visible", async () => {
    const { ann, asRoot } = await openTeams();
    const { _changeCursor } = (await ann.typed("{ _changeCursor }")).data;
    await asRoot("MATCH (t:Task) SET t.points = 2");
    const results =
      ann.subscribe(`subscription { TaskChanges(after: "${_changeCursor}", where: {project: {_id: {eq: "p"}}}) {
      type matches after { title blockers } } }`);
    const next = (count: number) => take({ [Symbol.asyncIterator]: () => ({ next: () => results.next() }) }, count);
    expect(await next(2)).toMatchObject([{ type: "UPDATED", after: { title: "Red", blockers: 0 } }, { type: "BULK" }]);
    await asRoot(
      "MATCH (p:Project), (s {_id: 's'}) INSERT (:Task {title: 'Hidden', team: 'blue'})-[:partOf]->(p), (s)-[:partOf]->(p)",
    );
    expect(await next(1)).toEqual([{ type: "UPDATED", matches: true, after: { title: "Spare", blockers: 0 } }]);
    await asRoot("MATCH (r {_id: 'r'}) SET r.team = 'blue'");
    expect(await next(1)).toEqual([{ type: "DELETED", matches: false, after: null }]);
  });
});
