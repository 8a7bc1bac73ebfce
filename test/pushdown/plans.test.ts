import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { openPostgres } from "../../adapters/postgres/index.js";
import { Database } from "../../src/database/engine/database.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";

const PEOPLE = 3000;
/** Everyone in the club knows everyone else, so it has billions of paths of eight edges. */
const CLUB = 25;

let database: Database;

const run = (text: string, params = {}) => database.execute({ text, params, graph: "people" });
const rowsOf = async (text: string, params = {}) => (await run(text, params)).tables[0]?.rows ?? [];
const planOf = async (text: string, params = {}) => (await rowsOf(`EXPLAIN ${text}`, params)).flat().join("\n");

beforeAll(async () => {
  database = await Database.open(await openPostgres(postgresUrl(), { namespace: freshNamespace() }), {
    timeoutMs: 20_000,
    // The snapshot would take searches over from SQL whenever its load in the background happened to end.
    cacheBytes: 0,
  });
  await database.execute({
    text: `CREATE GRAPH people {
      NODE Person ({name string, bio text, town int32, age int32, born date, home point}), EDGE Knows ()-[{note string}]->() }`,
  });
  const people = Array.from({ length: PEOPLE }, (_, n) => ({
    id: `p${n}`,
    name: `${n} with a long surname`,
    bio: `Keeps bees and hive${n}`,
    town: n % 500,
    age: n,
    born: `${1000 + n}-01-01`,
  }));
  await run(
    "FOR p IN $people INSERT (:Person {_id: p.id, name: p.name, bio: p.bio, town: p.town, age: p.age, born: p.born, home: point({latitude: p.age / 50, longitude: 0})})",
    { people },
  );
  await run(
    `MATCH (a:Person WHERE a.age < ${CLUB}), (b:Person WHERE b.age < ${CLUB}) FILTER a <> b INSERT (a)-[:Knows]->(b)`,
  );
  await run(
    `create().node_index(@Person.name(4), "by_name").node_index(@Person(town, age), "by_town").node_index(@Person.born, "by_birth")`,
  );
  await run("CREATE SPATIAL INDEX by_home ON NODE Person (home)");
  await run("CREATE INDEX by_case ON NODE Person (upper(bio)); CREATE INDEX by_year ON NODE Person (year(born))");
  await run("CREATE INDEX by_size ON NODE Person (abs(age))");
  await run("CREATE FULLTEXT bios ON NODE Person (bio)");
  await run("COMPACT GRAPH people");
});

afterAll(() => database.close());

describe("Postgres's own plan", () => {
  it.each([
    ["by_name", "n.name = '1234 with a long surname'", ["p1234"]],
    ["by_name", "n.name = '1234 with another surname'", []],
    ["by_name", "n.name IN ['7 with a long surname', 'nobody']", ["p7"]],
    ["by_name", "n.name > '1234 with a' AND n.name < '1235 with a'", ["p1234"]],
    ["by_name", "starts_with(n.name, '1234 w')", ["p1234"]],
    ["by_town", "n.town = 7 AND n.age > 2500", ["p2507"]],
    ["by_birth", "n.born = '2234-01-01'", ["p1234"]],
    ["by_case", "upper(n.bio) = 'KEEPS BEES AND HIVE77'", ["p77"]],
    ["by_year", "year(n.born) = 2234", ["p1234"]],
    ["by_size", "abs(n.age) = 12", ["p12"]],
    ["by_home", "distance(n.home, point({latitude: 20, longitude: 0})) < 1000", ["p1000"]],
    ["bios", "~bios CONTAINS 'HIVE1234 bees'", ["p1234"]],
    ["bios", "~bios CONTAINS 'hive2999*'", ["p2999"]],
  ])("uses %s for %s", async (index, condition, ids) => {
    const text = `MATCH (n:Person WHERE ${condition}) RETURN n._id`;
    expect(await planOf(text)).toContain(`uses index ${index}`);
    expect((await rowsOf(text)).flat()).toEqual(ids);
  });

  it("uses an index for a date that a parameter spells", async () => {
    const text = "MATCH (n:Person WHERE n.born = $day) RETURN n._id";
    expect(await planOf(text, { day: "2234-01-01" })).toContain("uses index by_birth");
    expect(await rowsOf(text, { day: "2234-01-01" })).toEqual([["p1234"]]);
    expect(await planOf(text, { day: "soon" })).toContain("leaves these parameters to the engine");
    expect(await rowsOf(text, { day: "soon" })).toEqual([]);
  });

  it("names no index for a condition that has none", async () => {
    expect(await planOf("MATCH (n:Person) WHERE n.bio = 'x' RETURN n._id")).not.toContain("uses index");
  });
});

describe("the plan for a tiny table", () => {
  const planAt = async (text: string) =>
    (await database.execute({ text: `EXPLAIN ${text}`, graph: "tiny" })).tables[0]?.rows.flat().join("\n");

  beforeAll(() =>
    database.execute({
      text: `CREATE GRAPH tiny { NODE Cat ({name string, age int32, bio text}), EDGE Likes ()-[{since int32}]->() };
        USE tiny; INSERT (:Cat {name: "Tom", age: 3, bio: "naps"})-[:Likes {since: 1}]->(:Cat {name: "Kit", age: 1});
        CREATE INDEX by_name ON NODE Cat (name(8), age); CREATE INDEX by_since ON EDGE Likes (since);
        CREATE FULLTEXT bios ON NODE Cat (bio)`,
    }),
  );

  it.each([
    ["by_name", "MATCH (n:Cat {name: 'Tom'}) RETURN n.age"],
    ["by_name", "MATCH (a:Cat)-[:Likes]->(b:Cat {name: 'Kit', age: 1}) RETURN a.name"],
    ["by_since", "MATCH ()-[e:Likes WHERE e.since > 0]->() RETURN count(e)"],
    ["bios", "MATCH (n:Cat WHERE ~bios CONTAINS 'nap*') RETURN n.name"],
  ])("names %s for %s", async (index, text) => {
    expect(await planAt(text)).toContain(`index ${index}`);
  });

  it("names no composite index for a condition that skips its first property", async () => {
    expect(await planAt("MATCH (n:Cat {age: 1}) RETURN n.name")).not.toContain("by_name");
  });
});

describe("the SQL", () => {
  it("is a recursive query for a bounded path", async () => {
    expect(await planOf("MATCH ({_id: 'p0'})-[:Knows]->{1,3}(b) RETURN b.name")).toContain("WITH RECURSIVE");
  });

  it.each([
    ["", CLUB],
    ["WHERE b <> a", CLUB - 1],
  ])("finds distinct ends by frontiers %s", async (condition, count) => {
    const text = `MATCH (a {_id: 'p0'})-[:Knows]->{1,8}(b) ${condition} RETURN count(DISTINCT b)`;
    expect(await planOf(text)).toContain("AS frontier");
    expect(await rowsOf(text)).toEqual([[count]]);
  });

  it("holds none of the user's text", async () => {
    const plan = await planOf("MATCH (n:Person) WHERE n.bio = 'secret' RETURN n.age");
    const sql = plan.match(/^ *\|.*/gm)?.join("\n");
    expect(sql).toMatch(/WHERE .*\$1/);
    expect(sql).not.toMatch(/secret|Person|bio|age/);
  });

  it.each([
    "MATCH p = ({_id: 'p0'})-[:Knows]->{1,8}(:Person) RETURN p LIMIT 10",
    "MATCH p = ({_id: 'p0'})-[:Knows]->{8}() RETURN p LIMIT 10",
    "MATCH p = ({_id: 'p0'})-[:Knows]-{7,9}(b WHERE b.age > 3) RETURN b.name LIMIT 10",
    "MATCH (a:Person)-[:Knows]->{1,8}(b)-[:Knows]->(c WHERE c.age = 3) RETURN a, c LIMIT 10",
    "MATCH ({_id: 'p0'})-[:Knows]->{1,8}(b) RETURN DISTINCT b.name LIMIT 10",
    "MATCH (a:Person WHERE a.age < 10) WHERE EXISTS { MATCH (a)-[:Knows]->{6,8}() } RETURN a._id",
    "n({_id == 'p0'}).re()[:8].n() as p limit 10 return p",
  ])("stops early in %s", async (text) => {
    expect(await rowsOf(text)).toHaveLength(10);
  });
});
