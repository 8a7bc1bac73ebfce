/**
 * Builds two graphs that differ only in what one user may not see, and asks each the same as that user. The first has no
 * hidden element and no rule, so it also shows that nothing is hidden that should not be.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exportGraph } from "hopgate";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/algorithms/framework/random.js";
import { scratchDirectory } from "../support/scratch.js";
import { ON_SNAPSHOT, STORES } from "../support/stores.js";
import { take } from "../typed/site.js";
import { openForTest } from "./gateway.js";
import { teamGateway } from "./rules-site.js";

const TYPED = `{
  NODE Person ({name STRING}), NODE Team ({name STRING}), NODE Note ({text STRING}),
  NODE Task ({title STRING, team STRING, points INT32, spot LIST<DOUBLE>}),
  EDGE memberOf ()-[]->(), EDGE ownedBy (Task)-[]->(Team), EDGE assignedTo (Task)-[]->(Person),
  EDGE dependsOn (Task)-[{cost INT32, note STRING, private BOOL}]->(Task)
}`;
const INDEXES = `CREATE FULLTEXT words ON NODE Task (title); CREATE INDEX by_points ON NODE Task (points);
  CREATE VECTOR INDEX near ON NODE Task (spot) OPTIONS {dimensions: 2};
  CREATE FIELD blockers ON NODE Task RETURNS INT64 AS 'MATCH (this)-[:dependsOn]->+(t) RETURN count(DISTINCT t)'`;
const ROUTINES = `
  CREATE PROCEDURE heavy($least INT32) AS 'MATCH (t:Task) WHERE t.points >= $least RETURN t._id AS id ORDER BY id';
  CREATE TRIGGER tally ON NODE Note BEFORE INSERT CALL "$n CALL { LET n.text = CAST(COUNT { (:Task) } AS STRING) }";
  CREATE TRIGGER grave ON EDGE dependsOn AFTER DELETE CALL "$e CALL { MATCH (n:Note) SET n.text = CAST(CAST(n.text AS INT64) + 1 AS STRING) }";
  CREATE TRIGGER guard ON EDGE dependsOn BEFORE DELETE CALL "$e CALL { FILTER SESSION_USER = 'root' OR e.note IS NULL OR e.note <> 'secret' }";
  CREATE PROJECTION whole;
  CREATE ROLE member; GRANT * ON work TO ROLE member; GRANT ["CALL_PROCEDURE", "SHOW_GRAPH"] TO ROLE member`;

const PRIVATE_EDGES = "CREATE RULE shared ON EDGE dependsOn USING (NOT this.private)";
const RULES = {
  "a claim": "CREATE RULE own ON NODE Task TO member USING (this.team = claim('team'))",
  "a subquery": `CREATE RULE own ON NODE Task TO member USING (
    EXISTS { (this)-[:ownedBy]->(:Team)<-[:memberOf]-(p:Person WHERE 'jwt:' || p.name = SESSION_USER) })`,
};

const WORDS = ["plan", "build", "test", "ship", "fix", "sell"];
const [OWN_TASKS, OWN_EDGES] = [14, 22];

/** Statements that make what the user may see, and then what they may not, so that the first have the same `_uuid`s. */
function elementsOf(seed: number, hasHidden = false): string[] {
  const task = (random: Random, id: string, team: string, points: number) => {
    const title = `${WORDS[random.below(6)]} ${WORDS[random.below(6)]}`;
    return `MATCH (g {_id: "${team}"}), (p {_id: "${random.below(2) ? "ann" : "bo"}"}) INSERT (g)<-[:ownedBy]-
      (:Task {_id: "${id}", title: "${title}", team: "${team}", points: ${points}, spot: [${random.next()}, ${random.next()}]})-[:assignedTo]->(p)`;
  };
  const edge = (from: string, to: string, cost: number, note: string, isPrivate: boolean) =>
    `MATCH (a {_id: "${from}"}), (b {_id: "${to}"}) INSERT (a)-[:dependsOn {cost: ${cost}, note: "${note}", private: ${isPrivate}}]->(b)`;
  const times = (count: number, make: (index: number) => string) =>
    Array.from({ length: count }, (_, index) => make(index));

  const own = new Random(seed);
  const visible = [
    `INSERT (:Person {_id: "ann", name: "ann"})-[:memberOf]->(:Team {_id: "red"}), (:Person {_id: "bo", name: "bo"})-[:memberOf]->(:Team {_id: "blue"})`,
    ...times(OWN_TASKS, (index) => task(own, `t${index}`, "red", 1 + own.below(5))),
    ...times(OWN_EDGES, (index) =>
      edge(`t${own.below(OWN_TASKS)}`, `t${own.below(OWN_TASKS)}`, 2 + own.below(50), `${index}`, false),
    ),
  ];
  if (!hasHidden) return visible;
  // Their values make a division, a cast and a weighted search fail.
  const other = new Random(seed, 1);
  const count = 4 + other.below(8);
  const [mine, theirs] = [() => `t${other.below(OWN_TASKS)}`, () => `h${other.below(count)}`];
  return [
    ...visible,
    ...times(count, (index) => task(other, `h${index}`, "blue", index % 2 ? 0 : other.below(9))),
    ...times(8, () => edge(mine(), theirs(), -1, "secret", false)),
    ...times(8, () => edge(theirs(), mine(), 0, "secret", false)),
    ...times(4, () => edge(theirs(), theirs(), 1, "secret", false)),
    ...times(6, () => edge(mine(), mine(), 0, "secret", true)),
  ];
}

const READS = [
  "MATCH (n) RETURN n",
  "MATCH ()-[e]->() RETURN e",
  "MATCH (n) RETURN count(*)",
  "MATCH ()-[e]-() RETURN count(*)",
  'MATCH (n {_id: "h0"}) RETURN n',
  "MATCH (n) WHERE n._id IN ['h0', 'h1', 't1'] RETURN n._id",
  "MATCH (t:Task) RETURN t.team, sum(t.points), min(t.points) GROUP BY t.team",
  "MATCH (t:Task) WHERE t.points < 2 RETURN t._id",
  "MATCH (t:Task) RETURN t._id ORDER BY t.points, t._id LIMIT 3",
  "MATCH (p:Person) OPTIONAL MATCH (p)<-[:assignedTo]-(t) RETURN p._id, count(t) GROUP BY p._id",
  "MATCH (n) RETURN n._id, COUNT { (n)-() }, EXISTS { (n)<-[:ownedBy]-() }",
  "MATCH (g:Team) WHERE NOT EXISTS { (g)<-[:ownedBy]-() } RETURN g._id",
  "MATCH (a)-[:dependsOn]->()-[:dependsOn]->(b) RETURN a._id, b._id",
  "MATCH (a)-[:dependsOn]-(b)-[:dependsOn]-(c)-[:dependsOn]-(a) RETURN count(*)",
  "MATCH (a:Person)<-()->(g:Team) RETURN a._id, g._id, count(*) GROUP BY a._id, g._id",
  "MATCH (a:Task)-[:dependsOn]->+(b) RETURN a._id, count(DISTINCT b) GROUP BY a._id",
  'MATCH p = (a)-[:dependsOn]->{1,3}(b {_id: "t2"}) RETURN p',
  'MATCH p = ({_id: "t0"}) (()-[:dependsOn]->()-[:dependsOn]-()){1,2} () RETURN pnodeIds(p)',
  "MATCH p = ALL SHORTEST (a:Task)-[:dependsOn]-+(b:Task) RETURN a._id, b._id, count(p) GROUP BY a._id, b._id",
  'MATCH p = ANY SHORTEST ({_id: "bo"})-+({_id: "blue"}) RETURN path_length(p)',
  'MATCH p = ALL SHORTEST ({_id: "ann"})<-[:assignedTo]-()-[:dependsOn]->+()-[:ownedBy]->(g) RETURN pnodeIds(p)',
  "MATCH p = ALL CHEAPEST (a:Task)-[e:dependsOn COST e.cost]->+(b:Task) RETURN pnodeIds(p)",
  "MATCH (t:Task) WHERE 6 / t.points > 2 RETURN t._id",
  "MATCH (t:Task WHERE 6 / t.points > 2)-[:dependsOn]->{1,4}(u:Task WHERE 6 / u.points > 2) RETURN count(*)",
  "MATCH (t:Task) WITH DISTINCT t MATCH (t)-[:ownedBy]->(g) WHERE 6 / t.points > 2 RETURN count(*)",
  "MATCH (p:Person)<-[:assignedTo]-(t:Task) WHERE 6 / t.points > 2 RETURN DISTINCT p._id",
  "MATCH p = ALL SHORTEST (a:Person)-(m)-+(g:Team) WHERE m:Team OR m:Task RETURN a._id, g._id, count(p) GROUP BY a._id, g._id",
  "MATCH p = ALL SHORTEST (a:Task)-(m)-+(b:Task) WHERE m:Person RETURN a._id, b._id, count(p) GROUP BY a._id, b._id",
  "MATCH (t)-[e]->() WHERE e._uuid IS NOT NULL AND 6 / t.points IS NULL AND t:Person RETURN t._id",
  "MATCH (t:Task) LET x = 1 FILTER 6 / t.points > 2 RETURN t._id",
  "MATCH (a:Task), (b:Task) WHERE 6 / a.points = b.points RETURN count(*)",
  "MATCH (a WHERE 6 / b.points > 1), (b:Task) RETURN count(*)",
  "MATCH ()-[e:dependsOn]->() WHERE CAST(e.note AS INT64) > 5 RETURN e.note",
  "MATCH ()-[e:dependsOn]->() WHERE EXISTS { LET n = CAST(e.note AS INT64) FILTER n > 5 } RETURN e.note",
  "MATCH ()-[e:dependsOn]->() WHERE VALUE { RETURN count(*) + CAST(e.note AS INT64) } > 5 RETURN e.note",
  "MATCH (a)-[e:dependsOn WHERE CAST(e.note AS INT64) > 3]->{1,3}(b) RETURN count(*)",
  "MATCH p = (a)-[:dependsOn]->{1,2}(b) WHERE all(e IN pedges(p) WHERE CAST(e.note AS INT64) > 3) RETURN count(*)",
  "MATCH (t:Task) ASSERT t.team = 'red' ELSE t.title RETURN count(*)",
  "MATCH (t:Task) RETURN CAST(t.title AS INT64) ORDER BY t._id LIMIT 0",
  "MATCH (t:Task) RETURN t._id AS id UNION MATCH (p:Person) RETURN p._id AS id",
  "CALL heavy(0)",
  "EXEC{ MATCH (n) RETURN n._id } ON whole",
  "EXEC{ MATCH (a)-[:dependsOn]->{1,2}(b) RETURN count(*) } ON whole",
  "find().nodes() as n return n{*}",
  "find().edges() as e return e{*}",
  "find().edges({@dependsOn && cost < 3}) as e return count(e)",
  'n({_id == "t0"}).e()[:2].n() as p return pnodeIds(p)',
  'n({_id == "bo"}).e().nf({points >= 0})[2].n(as m) return m._id',
  'khop().src({_id == "blue"}).depth(1:3) as n return n._id',
  'khop().n({_id == "bo"}).e().n().e({@dependsOn})[:2].n(as m) return m._id',
  'ab().src({_id == "t0"}).dest({_id == "t5"}).depth(:3) as p return pnodeIds(p)',
  "autonet().src({@Task && points > 3}).depth(:2) as p return pnodeIds(p)",
  'spread().src({_id == "bo"}).depth(2) as p return pnodeIds(p)',
  "CALL algo.degree.run({}) YIELD r RETURN r",
  'CALL algo.degree.run({ids: ["t1", "h0"]}) YIELD r RETURN r',
  'CALL algo.degree.run({edge_schema_property: "cost"}) YIELD r RETURN r',
  "CALL algo.page_rank.run({}) YIELD r RETURN r",
  "CALL algo.connected_component.stats({}) YIELD r RETURN r",
  'CALL algo.degree.run("whole", {}) YIELD r RETURN r',
  "algo(triangle_counting).params({}).stream() as r return r",
  "show().graph().more()",
  "SHOW LABEL",
];

const READS_OF_TYPED = [
  "show().schema()",
  'MATCH (t:Task WHERE ~words CONTAINS "plan") RETURN t._id, score(t)',
  'CALL vector.queryNodes("near", 3, [0.5, 0.5]) YIELD _uuid, score RETURN _uuid, score',
];

/** What they return has no new `_uuid`, which counts the elements that were made before. */
const WRITES = [
  "MATCH (t:Task) SET t.points = t.points + 1 RETURN t._id, t.points",
  'MATCH (t {_id: "h0"}) SET t.points = 7 RETURN t._id',
  'MATCH (t {_id: "h1"}) DETACH DELETE t',
  'insert().into(@dependsOn).edges({_from: "t0", _to: "h0", private: false})',
  'INSERT (n:Note {_id: "note"}) RETURN n.text',
  'MATCH (g {_id: "red"}) INSERT (t:Task {_id: "new", team: "red", points: 1})-[:ownedBy]->(g) RETURN t._id',
  'MATCH (t {_id: "t3"}) DELETE t',
  'MATCH (a {_id: "t1"}), (b:Task) MERGE (a)-[e:dependsOn]->(b) ON INSERT SET e.private = false RETURN b._id, e.cost',
  'MATCH (t {_id: "t4"})-[e]-() DELETE e, t',
  'MATCH (t {_id: "t5"}) DETACH DELETE t',
  "MATCH ()-[e:dependsOn]->() WHERE e.cost < 10 DELETE e",
  'MATCH (g {_id: "blue"})<-[e:memberOf]-() DELETE e, g',
  "MATCH (n) RETURN n._id, n.points, n.text, COUNT { (n)-() }",
];

const BOTH_ENDS = "_from _to _fromNode { _id _values } _toNode { _id _values }";
const OPERATIONS = [
  '{ _entities(representations: [{__typename: "Task", _id: "h0"}, {__typename: "Task", _id: "t0"}]) { ... on Task { title } } }',
  "{ Person(orderBy: [{name: ASC}]) { nodes { assignedToOf(first: 2) { totalCount nodes { title ownedBy { totalCount } } } } } }",
  "{ Task(orderBy: [{blockers: DESC}]) { nodes { _id blockers dependsOnOf { totalCount nodes { title } } } } heavy(least: 0) { id } }",
  "{ Task(orderBy: [{points: ASC}], first: 3) { totalCount nodes { _id } pageInfo { hasNextPage } aggregate { points { min sum } } } }",
  '{ TaskById(_id: "h0") { _id } _node(_id: "h1") { _id } }',
  "{ Person { nodes { assignedToIn { totalCount edges { node { _id } } } } } }",
  "{ Team(where: {ownedByIn: {some: {}}}) { nodes { _id } } }",
  `{ dependsOnEdges { totalCount edges { ${BOTH_ENDS} } } }`,
  '{ Task(where: {_search: {index: "words", query: "plan"}}) { totalCount } }',
  '{ PersonById(_id: "bo") { _neighbours(maxHops: 3) { totalCount } _paths(to: "blue", maxHops: 3) { length } } }',
  '{ TaskById(_id: "t0") { _shortestPaths(to: "t7", weight: "cost") { nodes { _id } } } }',
  'mutation { updateTask(_id: "h0", set: {points: 1}) { _id } }',
  'mutation { insertDependsOnEdge(input: {_from: "t0", _to: "h0", private: false}) { _to } }',
];

const principal = {
  kind: "external",
  name: "jwt:ann",
  policies: ["member"],
  claims: { team: "red" },
  expiresAt: Infinity,
} as const;

interface Variant {
  readonly store: (typeof STORES)[number];
  readonly isOpen: boolean;
  readonly rule: string;
  readonly seed: number;
}

async function answersOf({ store, isOpen, rule, seed }: Variant, hasHidden = false) {
  const database = await openForTest(await store.open(), store.options);
  const asRoot = (text: string) => database.execute({ text, graph: "work" });
  await database.execute({ text: `CREATE GRAPH work ${isOpen ? "ANY" : `${TYPED}; USE work; ${INDEXES}`}` });
  await asRoot(`START TRANSACTION; ${elementsOf(seed, hasHidden).join(";")}; COMMIT; ${ROUTINES}`);
  if (hasHidden) await asRoot(`${rule}; ${PRIVATE_EDGES}`);

  const answers = new Map<string, unknown>();
  const ask = async (text: string) => {
    const answer = await database.execute({ text, graph: "work", principal }).then(
      ({ tables, warnings, counts }) => {
        // The version of the catalog counts the statements that made the rules.
        const shown = tables.map(({ columns, rows }) =>
          rows.map((row) => row.filter((_, at) => columns[at] !== "meta_version")),
        );
        return { rows: shown.map((rows) => rows.map((row) => JSON.stringify(row)).sort()), warnings, counts };
      },
      ({ code, message }) => ({ code, message }),
    );
    answers.set(text, answer);
  };
  for (const text of [...READS, ...(isOpen ? [] : READS_OF_TYPED)]) await ask(text);

  const { job } = await database.execute({
    text: "CALL algo.connected_component.write({}, {stats: {}})",
    graph: "work",
    principal,
  });
  const { result } = await database.jobs.get(job?.id ?? "", AbortSignal.timeout(60_000));
  answers.set("job", result);

  const out = join(scratchDirectory(), "work.jsonl");
  await exportGraph(database, { graph: "work", out, principal });
  answers.set("export", readFileSync(out, "utf8").split("\n").slice(1).sort());

  const ann = await (await teamGateway(database, "work"))("ann", "red");
  const bodyOf = ({ data, errors }: Awaited<ReturnType<typeof ann.typed>>) => ({ data, errors });
  answers.set(
    "counts",
    bodyOf(await ann.untyped('{ graph(name: "work") { nodeSchemas { count } edgeSchemas { count } } }')),
  );
  for (const query of isOpen ? [] : OPERATIONS) answers.set(query, bodyOf(await ann.typed(query)));

  const { _changeCursor } = (await ann.typed("{ _changeCursor }")).data;
  await asRoot(`MATCH (t:Task {team: "blue"}) SET t.title = "renamed"; MATCH ()-[e {note: "secret"}]->() SET e.cost = 99;
    MATCH (t {_id: "h2"}) DETACH DELETE t; MATCH (t {_id: "t1"}) SET t.title = "seen"`);
  answers.set(
    "changes",
    await take(ann.subscribe(`subscription { _changes(after: "${_changeCursor}") { type after { _values } } }`), 1),
  );

  answers.set("stream", await take(ann.subscribe("subscription { degree { degree_centrality node { _id } } }"), 1));

  for (const text of WRITES) await ask(text);
  return answers;
}

/** The only statements that are meant to fail. Any other that did would be alike on all graphs, and prove nothing. */
const REFUSED = [READS.find((text) => text.includes("ids:")), WRITES[3], WRITES[6], OPERATIONS.at(-1)];

/** Each store has both rules and both kinds of graph, though not in every pairing. */
const VARIANTS = [...STORES.slice(0, 2), ON_SNAPSHOT].flatMap((store, position) =>
  Object.entries(RULES).map(([name, rule], index) => ({
    store,
    name,
    rule,
    isOpen: index !== position % 2,
    seed: 1 + 2 * position + index,
  })),
);

describe.each(VARIANTS)("on $store.name, by $name, open: $isOpen, seed $seed", (variant) => {
  test("no answer depends on what is hidden", { timeout: 120_000 }, async () => {
    const bare = await answersOf(variant);
    const failed = [...bare].filter(([, answer]) => /"(code|errors)":/.test(JSON.stringify(answer)));
    expect(failed.filter(([text]) => !REFUSED.includes(text))).toEqual([]);
    const answers = await answersOf(variant, true);
    for (const [question, answer] of bare) expect.soft(answers.get(question), question).toEqual(answer);
  });
});
