import type { Database } from "hopgate";
import { describe, expect, test } from "vitest";
import { openPostgres } from "../../adapters/postgres/index.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { ON_SNAPSHOT } from "../support/stores.js";
import { openForTest } from "./gateway.js";

const WORK = `
  CREATE GRAPH work {
    NODE User ({name STRING}), NODE Team ({name STRING}), NODE Task ({title STRING, team STRING, points INT32}), NODE Log ({text STRING}),
    EDGE memberOf (User)-[]->(Team), EDGE ownedBy (Task)-[]->(Team), EDGE dependsOn (Task)-[{note STRING}]->(Task)
  };
  USE work;
  INSERT (ann:User {_id: "ann", name: "ann"}), (bo:User {_id: "bo", name: "bo"}),
    (red:Team {_id: "red", name: "red"}), (blue:Team {_id: "blue", name: "blue"}),
    (r1:Task {_id: "r1", title: "Plan", team: "red", points: 1}), (r2:Task {_id: "r2", title: "Ship", team: "red", points: 2}),
    (b1:Task {_id: "b1", title: "Secret", team: "blue", points: 0}),
    (ann)-[:memberOf]->(red), (bo)-[:memberOf]->(blue), (r1)-[:ownedBy]->(red), (r2)-[:ownedBy]->(red), (b1)-[:ownedBy]->(blue),
    (r1)-[:dependsOn {note: "first"}]->(b1), (b1)-[:dependsOn {note: "second"}]->(r2);
  CREATE ROLE member; GRANT ["READ", "INSERT", "UPSERT", "UPDATE", "DELETE", "ALGO", "SHOW_SCHEMA"] ON work TO ROLE member;
  GRANT ["CALL_PROCEDURE"] TO ROLE member;
  CREATE USER ann; GRANT ROLE member TO ann; CREATE USER bo; GRANT ROLE member TO bo`;
const BY_CLAIM =
  "CREATE RULE own_team ON NODE Task FOR READ, INSERT, UPDATE, DELETE TO member USING (this.team = claim('team'))";
const BY_MEMBERSHIP = `CREATE RULE own_team ON NODE Task USING (
  EXISTS { (this)-[:ownedBy]->(:Team)<-[:memberOf]-(u:User WHERE u.name = SESSION_USER) })`;

const STORES = [
  { name: "memory", open: () => openForTest("memory:") },
  { name: "the snapshot", open: () => openForTest("memory:", ON_SNAPSHOT.options) },
  {
    name: "Postgres",
    open: async () => openForTest(await openPostgres(postgresUrl(), { namespace: freshNamespace() })),
  },
];

function usersOf(database: Database, graph = "work") {
  const as = (name?: string, claims?: Record<string, unknown>) => {
    const execute = (text: string) =>
      database.execute({ text, graph, principal: name ? { kind: "user", name, claims } : undefined });
    const rows = async (text: string) => (await execute(text)).tables[0]?.rows;
    const failure = (text: string) =>
      execute(text).then(
        () => "done",
        (error) => `${error.code}: ${error.message}`,
      );
    return { execute, rows, failure, column: async (text: string) => (await rows(text))?.map(([value]) => value) };
  };
  return { as, root: as(), ann: as("ann", { team: "red" }), bo: as("bo", { team: "blue" }) };
}

const TASKS = "MATCH (t:Task) RETURN t._id ORDER BY t._id";

describe.each(STORES)("on $name", ({ open }) => {
  async function work(...statements: string[]) {
    const database = await open();
    await database.execute({ text: [WORK, ...statements].join(";") });
    return usersOf(database);
  }

  test.each([BY_CLAIM, BY_MEMBERSHIP])("users share a plan and get their own elements: %s", async (rule) => {
    const { root, ann, bo } = await work(rule);
    expect(await ann.column(TASKS)).toEqual(["r1", "r2"]);
    expect(await bo.column(TASKS)).toEqual(["b1"]);
    expect(await root.column(TASKS)).toEqual(["b1", "r1", "r2"]);
    expect(await ann.column("MATCH ()-[e:dependsOn]->() RETURN count(e)")).toEqual([0]);
    expect(await ann.column('MATCH ({_id: "r1"})-[:dependsOn]->+(t) RETURN t._id')).toEqual([]);
    expect(
      await ann.column('khop().src({_id == "r1"}).edge_filter({@dependsOn}).depth(1:2) as n return n._id'),
    ).toEqual([]);
    expect(await ann.column("MATCH (t:Task) WHERE 2 / t.points > 1 RETURN t._id")).toEqual(["r1"]);
    expect(await ann.column("MATCH ()-[e:dependsOn]->() WHERE CAST(e.note AS INT64) > 1 RETURN e")).toEqual([]);
  });

  test("a user with no rule for an action gets nothing, and rules add up", async () => {
    const { root, ann, as } = await work(BY_CLAIM, 'CREATE USER guest; GRANT ["READ", "INSERT"] ON work TO guest');
    expect(await as("guest", { team: "red" }).column(TASKS)).toEqual([]);
    expect(await as("guest").failure('INSERT (:Task {team: "red"})')).toBe(
      "FORBIDDEN: No row rule lets you insert this Task node.",
    );
    expect(await as("ann").column(TASKS)).toEqual([]);
    await root.execute("CREATE RULE trivial ON NODE Task FOR READ TO USER ann, guest USING (this.points = 0)");
    expect(await ann.column(TASKS)).toEqual(["b1", "r1", "r2"]);
    expect(await as("guest").column(TASKS)).toEqual(["b1"]);
  });

  test("a write passes over what it may not change, and is checked afterwards", async () => {
    const { root, ann } = await work(BY_CLAIM, "CREATE RULE everything ON NODE Task FOR READ USING (true)");
    expect(await ann.column("MATCH (t:Task) SET t.points = 9 RETURN t._id ORDER BY t._id")).toEqual(["r1", "r2"]);
    expect(await ann.failure('MATCH (t {_id: "r1"}) SET t.team = "blue"')).toMatch(
      /^FORBIDDEN: No row rule lets you make/,
    );
    expect(await ann.failure('INSERT (:Task {team: "blue"})')).toMatch(/^FORBIDDEN/);
    expect(await ann.failure('INSERT (t:Task {team: "blue"}) DELETE t')).toMatch(/^FORBIDDEN/);
    expect(await ann.failure('upsert().into(@Task).nodes({_id: "b1", team: "red"})')).toMatch(/^FORBIDDEN/);
    expect(await ann.failure('INSERT OVERWRITE (:Task {_id: "b1", team: "red"})')).toMatch(/^FORBIDDEN/);
    expect(await ann.failure("MATCH p = (:Task)-[:dependsOn]->() DETACH DELETE p")).toMatch(/^FORBIDDEN/);
    await ann.execute("MATCH (t:Task) DETACH DELETE t");
    expect(await root.rows("MATCH (t:Task) RETURN t._id, t.team, t.points")).toEqual([["b1", "blue", 0]]);
  });

  test("MERGE does not insert a twin of what it may read but not update", async () => {
    const { ann } = await work(BY_CLAIM, "CREATE RULE everything ON NODE Task FOR READ USING (true)");
    const merge = 'MERGE (t:Task {title: "Secret"}) ON MATCH SET t.points = 5 ON INSERT SET t.team = "red"';
    expect(await ann.failure(merge)).toMatch(/^FORBIDDEN: No row rule lets you update/);
  });

  test("a delete cascades only along the edges that its user can see", async () => {
    const { root, ann } = await work(
      BY_CLAIM,
      'MATCH (a {_id: "r1"}), (b {_id: "r2"}) INSERT (a)-[:dependsOn]->(b)',
      "ALTER EDGE dependsOn ADD CONSTRAINT ON DELETE CASCADE TO _to",
    );
    await ann.execute('MATCH (t {_id: "r1"}) DETACH DELETE t');
    expect(await root.column(TASKS)).toEqual(["b1"]);
  });

  test("WITH CHECK takes the place of USING after a write", async () => {
    const { root, ann } = await work(
      "CREATE RULE hand_on ON NODE Task USING (this.team = claim('team')) WITH CHECK (this.points > 0)",
    );
    expect(await ann.failure('MATCH (t {_id: "r1"}) SET t.points = 0')).toMatch(/^FORBIDDEN/);
    await ann.execute('MATCH (t {_id: "r1"}) SET t.team = "blue"');
    expect(await root.column('MATCH (t {_id: "r1"}) RETURN t.team')).toEqual(["blue"]);
  });

  test("a hidden node is no end for an edge, and its edges keep nothing from being deleted", async () => {
    const { ann } = await work(BY_CLAIM);
    const link = (to: string) => ann.failure(`insert().into(@dependsOn).edges({_from: "r1", _to: "${to}"})`);
    expect(await link("b1")).toBe((await link("zz")).replace("zz", "b1"));
    const { counts } = await ann.execute('MATCH (t {_id: "r1"})-[e]->() DELETE e, t');
    expect(Object.values(counts ?? {}).filter(Boolean)).toEqual([1, 1]);
  });

  test("a new node is checked with the edges of its clause, and a membership cannot vouch for itself", async () => {
    const { ann } = await work(
      BY_MEMBERSHIP,
      "CREATE RULE listed ON EDGE memberOf FOR READ USING (true)",
      `CREATE RULE invited ON EDGE memberOf FOR INSERT USING (
        EXISTS { ()-[this]->(team)<-[:memberOf]-(u:User WHERE u.name = SESSION_USER) })`,
    );
    const add = (team: string) =>
      ann.failure(`MATCH (g:Team {name: "${team}"}) INSERT (:Task {_id: "for ${team}"})-[:ownedBy]->(g)`);
    expect([await add("red"), await add("blue")]).toEqual(["done", expect.stringMatching(/^FORBIDDEN/)]);
    const join = (user: string, team: string, edges = "(u)-[:memberOf]->(g)") =>
      ann.failure(`MATCH (u {_id: "${user}"}), (g {_id: "${team}"}) INSERT ${edges}`);
    expect(await join("ann", "blue")).toMatch(/^FORBIDDEN/);
    expect(await join("ann", "blue", "(u)-[:memberOf]->(g), (u)-[:memberOf]->(g)")).toMatch(/^FORBIDDEN/);
    expect(await join("bo", "red")).toBe("done");
  });

  test("a condition sees what its user cannot: hidden elements and denied properties", async () => {
    const { root, ann } = await work(BY_MEMBERSHIP, "CREATE RULE nobody ON NODE Team USING (false)");
    expect(await ann.column(TASKS)).toEqual(["r1", "r2"]);
    await root.execute(`CREATE OR REPLACE RULE own_team ON NODE Task USING (this.team IS NULL OR this.team = claim('team'));
      GRANT ["DENY"] ON NODE Task (team) TO ROLE member`);
    expect(await ann.column("MATCH (t:Task) SET t.points = 5 RETURN properties(t) ORDER BY t._id")).toEqual([
      { title: "Plan", points: 5 },
      { title: "Ship", points: 5 },
    ]);
  });

  test("a trigger has its user's rules, and fires even for what they cannot read", async () => {
    const { root, ann } = await work(
      BY_CLAIM,
      "CREATE RULE inbox ON NODE Task FOR INSERT USING (true)",
      `CREATE TRIGGER audit ON NODE Task AFTER INSERT CALL "$t CALL { LET n = COUNT { (:Task) } INSERT (:Log {text: t.title || CAST(n AS STRING)}) }"`,
    );
    await ann.execute('INSERT (:Task {title: "Tip", team: "blue"})');
    expect(await root.column("MATCH (l:Log) RETURN l.text")).toEqual(["Tip2"]);
  });

  test("a procedure has its caller's rights, or with SECURITY DEFINER its creator's", async () => {
    const body = "AS 'MATCH (t:Task) RETURN count(t) AS tasks, SESSION_USER AS caller'";
    const { root, ann, as } = await work(
      BY_CLAIM,
      `CREATE PROCEDURE mine() ${body}; CREATE PROCEDURE everyones() SECURITY DEFINER ${body}`,
      `CREATE PROCEDURE report($title STRING) SECURITY DEFINER AS 'INSERT (:Task {title: $title, team: "blue"})'`,
      `CREATE TRIGGER audit ON NODE Task AFTER INSERT CALL "$t CALL { INSERT (:Log {text: t.title}) }"`,
      'CREATE USER guest; GRANT ["CALL_PROCEDURE"] TO guest; GRANT ["SHOW_JOB"] ON work TO guest',
    );
    expect(await ann.rows("CALL mine()")).toEqual([[2, "ann"]]);
    expect(await ann.rows("CALL everyones()")).toEqual([[3, "ann"]]);
    expect(await ann.failure("CALL everyones() YIELD tasks MATCH (t:Task) RETURN t")).toMatch(/^UNSUPPORTED/);
    expect(await ann.failure('CALL report(VALUE { MATCH (t {_id: "b1"}) RETURN t.title })')).toMatch(/^UNSUPPORTED/);
    await as("guest").execute('CALL report("Bug")');
    expect(await root.column("MATCH (l:Log) RETURN l.text")).toEqual(["Bug"]);

    await root.execute('GRANT ["CREATE_PROCEDURE"] TO bo');
    await as("bo").execute(`CREATE PROCEDURE bos() SECURITY DEFINER ${body}`);
    expect(await ann.rows("CALL bos()")).toEqual([[2, "ann"]]);
    await root.execute("DROP USER bo");
    expect(await ann.failure("CALL bos()")).toMatch(/^FORBIDDEN.*no longer a user/);
  });

  test("in an open graph every label of an element must allow it", async () => {
    const database = await open();
    await database.execute({
      text: `CREATE GRAPH loose ANY; USE loose; CREATE USER ann; GRANT * ON loose TO ann;
        INSERT (:Doc {_id: "a", owner: "ann"}), (:Doc {_id: "b", owner: "bo"}), (:Doc&Secret {_id: "c", owner: "ann"}), (:Note {_id: "d"});
        CREATE RULE own ON NODE Doc USING (this.owner = SESSION_USER); CREATE RULE own ON NODE Secret USING (claim('level.of') > 3)`,
    });
    const { ann, as } = usersOf(database, "loose");
    const all = "MATCH (n) RETURN n._id ORDER BY n._id";
    expect(await ann.column(all)).toEqual(["a", "d"]);
    expect(await as("ann", { level: { of: 4 } }).column(all)).toEqual(["a", "c", "d"]);
    expect(await ann.column("SHOW NODE LABEL")).toEqual(["Doc", "Note"]);
    expect(await ann.failure('MATCH (n {_id: "a"}) REMOVE n:Doc')).toMatch(/^FORBIDDEN/);
    expect(await ann.failure('MATCH (n {_id: "d"}) SET n:Doc')).toMatch(/^FORBIDDEN/);
    expect(await ann.failure('MATCH (n {_id: "d"}) SET n:Doc, n.owner = "ann"')).toBe("done");
  });
});

async function inMemory(...statements: string[]) {
  const database = await openForTest("memory:");
  await database.execute({ text: [WORK, ...statements].join(";") });
  return { database, ...usersOf(database) };
}

test("a request cannot give itself another user or other claims", async () => {
  const { database, ann } = await inMemory(BY_CLAIM);
  expect(await ann.failure(`SESSION SET VALUE $\`~claims\` = {team: "blue"}; ${TASKS}`)).toMatch(/^INVALID_STATEMENT/);
  const params = { "~claims": { team: "blue" }, "~user": "bo" };
  const text = "RETURN claim('team'), SESSION_USER";
  const { tables } = await database.execute({ text, params, principal: { kind: "user", name: "ann" } });
  expect(tables[0]?.rows).toEqual([[null, "ann"]]);
});

test("claim() follows dots, and finds a name that holds them", async () => {
  const { as } = await inMemory();
  const user = as("ann", { org: { id: 7 }, "https://app.example/claims": { teams: ["red"] } });
  expect(
    await user.rows(
      "RETURN claim('org.id'), claim('https://app.example/claims.teams'), claim('org.id.x'), claim(null)",
    ),
  ).toEqual([[7, ["red"], null, null]]);
  expect(await user.rows("return claim('org.id')")).toEqual([[7]]);
});

test.each([
  ["CREATE RULE bad ON NODE Task USING (this.tema = 'red')", /^UNKNOWN_NAME.*tema/],
  ["CREATE RULE bad ON NODE Tsak USING (true)", /^UNKNOWN_NAME.*Task/],
  ["CREATE RULE bad ON NODE Task USING (this.team = $team)", /^INVALID_STATEMENT.*no parameters/],
  ["CREATE RULE bad ON NODE Task USING (rand() > 0.5)", /^INVALID_STATEMENT.*same answer/],
  ["CREATE RULE bad ON NODE Task USING (EXISTS { (u:User WHERE u.nmae IS NULL) })", /^INVALID_STATEMENT.*nmae/],
  ["CREATE RULE bad ON NODE Task FOR READ USING (true) WITH CHECK (true)", /^INVALID_STATEMENT.*WITH CHECK/],
  [BY_CLAIM, /^ALREADY_EXISTS/],
  ["DROP RULE own_tema", /^UNKNOWN_NAME.*own_team/],
  ["CREATE RULE own_team ON NODE Team USING (true); DROP RULE own_team", /^INVALID_STATEMENT.*Several/],
  ["ALTER NODE Task DROP PROPERTY team", /^IN_USE.*own_team/],
  ["ALTER NODE Task PROPERTY team RENAME TO crew", /^IN_USE.*own_team/],
  ["DROP ROLE member", /^IN_USE.*own_team/],
  ["ALTER ROLE member RENAME TO staff", /^IN_USE.*own_team/],
])("%s is refused", async (text, error) => {
  const { root } = await inMemory(BY_CLAIM);
  expect(await root.failure(text)).toMatch(error);
});

test("a rule is listed, outlasts renames, and ends with a warning", async () => {
  const { database, root } = await inMemory(BY_CLAIM, "ALTER NODE Task RENAME TO Job");
  expect(await root.rows("SHOW RULES")).toEqual([
    [
      "own_team",
      "node",
      "Job",
      ["READ", "INSERT", "UPDATE", "DELETE"],
      ["member"],
      [],
      "this.team = claim('team')",
      null,
    ],
  ]);
  await root.execute("ALTER GRAPH work RENAME TO labour");
  const renamed = usersOf(database, "labour");
  expect(await renamed.ann.column("MATCH (j:Job) RETURN count(j)")).toEqual([2]);
  expect((await renamed.root.execute("DROP RULE own_team ON NODE Job")).warnings).toEqual([
    expect.stringContaining("no rule left"),
  ]);
  expect(await renamed.ann.column("MATCH (j:Job) RETURN count(j)")).toEqual([3]);
});

test.each([
  "EXPLAIN MATCH (t:Task) RETURN t",
  "PROFILE MATCH (t:Task) RETURN t",
  "TRUNCATE GRAPH work",
  "CREATE GRAPH twin LIKE work AS COPY OF work",
  "ALTER NODE Task ADD CONSTRAINT UNIQUE ON title",
  'CALL algo.degree.write({}, {db: {property: "points"}})',
  "CREATE RULE mine ON NODE Task USING (true)",
  "GRANT ROLE boss TO ann",
  'ALTER USER bo SET PASSWORD "taken over"',
])("%s is not for a user with rules", async (text) => {
  const { ann } = await inMemory(
    BY_CLAIM,
    'CREATE ROLE boss; GRANT * TO ann; GRANT ["CREATE_CONSTRAINT"] ON work TO ann',
  );
  expect(await ann.failure(text)).toMatch(/^FORBIDDEN/);
});
