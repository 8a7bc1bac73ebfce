import { join } from "node:path";
import { exportGraph, importFiles } from "hopgate";
import { describe, expect, test } from "vitest";
import { scratchDirectory, scratchFile } from "../support/scratch.js";
import { ON_SNAPSHOT, STORES, type Store } from "../support/stores.js";
import { take } from "../typed/site.js";
import { codeOf, openForTest } from "./gateway.js";
import { teamGateway } from "./rules-site.js";

const WORK = `
  CREATE GRAPH work {
    NODE Person ({name STRING}), NODE Team (), NODE Task ({title STRING, team STRING}),
    EDGE memberOf (Person)-[]->(Team), EDGE ownedBy (Task)-[]->(Team), EDGE dependsOn (Task)-[]->(Task)
  };
  USE work;
  INSERT (ann:Person {_id: "ann", name: "jwt:ann"})-[:memberOf]->(red:Team {_id: "red"}), (blue:Team {_id: "blue"}),
    (r1:Task {_id: "r1", title: "Plan", team: "red"})-[:ownedBy]->(red), (r2:Task {_id: "r2", title: "Ship", team: "red"})-[:ownedBy]->(red),
    (b1:Task {_id: "b1", title: "Secret", team: "blue"})-[:ownedBy]->(blue), (r1)-[:dependsOn]->(r2);
  CREATE ROLE member; GRANT ["READ", "INSERT", "UPDATE", "DELETE"] ON work TO ROLE member`;
const BY_CLAIM = "CREATE RULE own ON NODE Task TO member USING (this.team = claim('team'))";
const BY_MEMBERSHIP = `CREATE RULE own ON NODE Task TO member USING (
  EXISTS { (this)-[:ownedBy]->(:Team)<-[:memberOf]-(p:Person WHERE p.name = SESSION_USER) })`;

async function work(store: Store, ...statements: string[]) {
  const database = await openForTest(await store.open(), store.options);
  await database.execute({ text: [WORK, ...statements].join(";") });
  const ann = await (await teamGateway(database, "work"))("ann", "red");
  const cursor = async (): Promise<string> => (await ann.typed("{ _changeCursor }")).data._changeCursor;
  const changes = async (field: string, selection: string, after?: string) => {
    const results = ann.subscribe(`subscription { ${field}(after: "${after ?? (await cursor())}") { ${selection} } }`);
    return (count = 1) => take({ [Symbol.asyncIterator]: () => ({ next: () => results.next() }) }, count);
  };
  return { database, ann, cursor, changes, asRoot: (text: string) => database.execute({ text, graph: "work" }) };
}

const MEMORY = STORES[0] as Store;
const TITLES = "type before { title } after { title }";
const event = (type: string, before?: string, after?: string) => ({
  type,
  before: before ? { title: before } : null,
  after: after ? { title: after } : null,
});
const set = (id: string, edits: string) => `MATCH (t {_id: "${id}"}) SET ${edits}`;
const JOIN_BLUE = 'MATCH (p {_id: "ann"}), (g {_id: "blue"}) INSERT (p)-[:memberOf]->(g)';
const LEAVE_RED = 'MATCH (:Person)-[e:memberOf]->({_id: "red"}) DELETE e';

describe.each([...STORES.slice(0, 2), ON_SNAPSHOT])("on $name", (store) => {
  test("an element that enters a view is inserted, and one that leaves it is deleted", async () => {
    // Another schema's subquery must not make these changes be judged by what is stored later.
    const { asRoot, changes } = await work(
      store,
      BY_CLAIM,
      "CREATE RULE own ON NODE Team USING (EXISTS { (this)-() })",
    );
    const next = await changes("TaskChanges", TITLES);
    await asRoot(`START TRANSACTION; ${set("b1", 't.title = "Top secret"')}; ${set("b1", 't.title = "Shared", t.team = "red"')};
      ${set("r1", 't.title = "Taken", t.team = "blue"')}; ${set("r1", 't.title = "Back", t.team = "red"')}; ${set("r2", 't.title = "Sail"')}; COMMIT`);
    expect(await next(4)).toEqual([
      event("INSERTED", undefined, "Shared"),
      event("DELETED", "Plan"),
      event("INSERTED", undefined, "Back"),
      event("UPDATED", "Ship", "Sail"),
    ]);
  });

  test("a change of membership brings and takes elements that did not change", async () => {
    const { asRoot, changes } = await work(store, BY_MEMBERSHIP);
    const next = await changes("TaskChanges", TITLES);
    await asRoot(`${set("b1", 't.title = "Hidden"')}; ${set("r2", 't.title = "Sail"')}`);
    expect(await next()).toEqual([event("UPDATED", "Ship", "Sail")]);
    await asRoot(JOIN_BLUE);
    expect(await next()).toEqual([event("INSERTED", undefined, "Hidden")]);
    await asRoot('MATCH (t {_id: "r1"}) DETACH DELETE t');
    expect(await next()).toEqual([event("DELETED", "Plan")]);
    await asRoot(`START TRANSACTION; ${LEAVE_RED}; ${set("r2", 't.title = "After ann"')}; COMMIT`);
    expect(await next()).toEqual([event("DELETED", "Sail")]);
  });

  test("going on from a cursor tells how the view has changed since", async () => {
    const { asRoot, changes, cursor } = await work(store, BY_MEMBERSHIP);
    const start = await cursor();
    await asRoot(
      `${LEAVE_RED}; ${set("r2", 't.title = "After ann"')}; ${set("b1", 't.title = "Public"')}; ${JOIN_BLUE}`,
    );
    const next = await changes("TaskChanges", TITLES, start);
    expect(await next(3)).toEqual([
      event("DELETED", "Ship"),
      event("INSERTED", undefined, "Public"),
      event("DELETED", "Plan"),
    ]);
  });

  test("an edge leaves with its end, which the event does not show", async () => {
    const { asRoot, changes } = await work(store, BY_CLAIM);
    const next = await changes("dependsOnEdgeChanges", "type before { _to _toNode { _values } }");
    await asRoot(set("r2", 't.title = "Taken", t.team = "blue"'));
    expect(await next()).toEqual([{ type: "DELETED", before: { _to: "r2", _toNode: null } }]);
  });

  test("a new rule holds for a subscription that is open", async () => {
    const { asRoot, changes } = await work(store);
    const next = await changes("TaskChanges", TITLES);
    await asRoot(set("b1", 't.title = "Open"'));
    expect(await next()).toEqual([event("UPDATED", "Secret", "Open")]);
    await asRoot(BY_CLAIM);
    expect(await next()).toEqual([event("BULK")]);
    await asRoot(`${set("b1", 't.title = "Closed"')}; ${set("r2", 't.title = "Sail"')}`);
    expect(await next()).toEqual([event("UPDATED", "Ship", "Sail")]);
  });
});

test("a nested write is checked as a whole", async () => {
  const { ann, asRoot } = await work(MEMORY, BY_MEMBERSHIP);
  const insert = async (team: string) =>
    codeOf(
      await ann.typed(`mutation { insertTask(input: {title: "New", ownedBy: {connect: ["${team}"]}}) { title } }`),
    );
  expect([await insert("red"), await insert("blue")]).toEqual(["done", "FORBIDDEN"]);
  const handOver =
    'mutation { updateTask(_id: "r1", set: {ownedBy: {disconnect: ["red"], connect: ["blue"]}}) { _id } }';
  expect(codeOf(await ann.typed(handOver))).toBe("FORBIDDEN");
  expect((await ann.typed("{ Task { totalCount } }")).data).toEqual({ Task: { totalCount: 3 } });
  await asRoot(JOIN_BLUE);
  expect(codeOf(await ann.typed(handOver))).toBe("done");
});

test("a procedure with its author's rights is given only a node that its caller can see", async () => {
  const { ann } = await work(
    MEMORY,
    BY_CLAIM,
    'MATCH (a {_id: "r1"}), (b {_id: "b1"}) INSERT (a)-[:dependsOn]->(b), (b)-[:dependsOn]->(a)',
    "CREATE PROCEDURE blockers($task NODE) RETURNS (n INT32) SECURITY DEFINER AS 'LET t = $task MATCH (t)-[:dependsOn]->(b) RETURN count(b) AS n'",
    'GRANT ["CALL_PROCEDURE"] TO ROLE member',
  );
  const { data, errors } = await ann.typed('{ own: blockers(task: "r1") { n } hidden: blockers(task: "b1") { n } }');
  expect(errors ?? data).toEqual({ own: [{ n: 2 }], hidden: [{ n: 0 }] });
});

test("a new projection does not tell its size to a user with rules", async () => {
  const { database } = await work(MEMORY, BY_CLAIM, "CREATE USER bo; GRANT * ON work TO bo");
  const { job } = await database.execute({
    text: "CREATE PROJECTION mine",
    graph: "work",
    principal: { kind: "user", name: "bo" },
  });
  const stored = await database.jobs.get(job?.id ?? "", AbortSignal.timeout(60_000));
  expect(stored.status).toBe("FINISHED");
  expect(JSON.stringify(stored)).not.toContain("node_count");
});

test("a role that is limited to the typed API has no other way in", async () => {
  const { ann, asRoot } = await work(MEMORY, BY_CLAIM, "ALTER ROLE member SET API TYPED");
  expect((await ann.typed("{ Task { totalCount } }")).data).toEqual({ Task: { totalCount: 2 } });
  expect(codeOf(await ann.typed('mutation { insertTask(input: {team: "red"}) { _id } }'))).toBe("done");
  const query = '{ query(text: "MATCH (t:Task) RETURN count(t)", graph: "work") { tables { rows } } }';
  expect((await ann.untyped(query)).errors[0].message).toContain("limited to the typed API");
  expect(codeOf(await ann.untyped('mutation { execute(text: "SHOW ALGO") { warnings } }'))).toBe("FORBIDDEN");
  const exported = await fetch(new URL("/export/work", ann.url), { headers: ann.headers });
  expect(await exported.text()).toContain("limited to the typed API");
  expect((await asRoot("SHOW ROLE member")).tables[0]?.rows[0]?.at(-1)).toBe("TYPED");

  await asRoot("ALTER ROLE member SET API ALL");
  expect((await ann.untyped(query)).data.query.tables).toEqual([{ rows: [[3]] }]);
});

test("a backup keeps its rules, and a user who has rules cannot import", async () => {
  const definer = "CREATE PROCEDURE total() SECURITY DEFINER AS 'MATCH (t:Task) RETURN count(t) AS n'";
  const { database, asRoot } = await work(MEMORY, BY_MEMBERSHIP, definer, "CREATE USER bo; GRANT ROLE member TO bo");
  const out = join(scratchDirectory(), "work.jsonl");
  await exportGraph(database, { graph: "work", out });
  await importFiles(database, { graph: "restored", files: [out] });
  for (const text of ["SHOW RULE", "SHOW PROCEDURE"]) {
    expect((await database.execute({ text, graph: "restored" })).tables).toEqual((await asRoot(text)).tables);
  }
  const nodes = [scratchFile("tasks.csv", "~id,~label\nx,Task")];
  await expect(
    importFiles(database, { graph: "work", nodes, principal: { kind: "user", name: "bo" } }),
  ).rejects.toThrow("row rules");
});
