import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { IdSample } from "../../src/database/transfer/read/id-sample.js";
import { scratchDirectory } from "../support/scratch.js";
import { type Files, Site, saved, WAYS } from "./site.js";

const PERSON = { "person.csv": "id,name\n1,Mara\n2,Otto\n" };
const TOWN = { "town.csv": "id,name\n1,Tarnby\n2,Selkirk\n" };
const LIVES = { "person_livesIn_town.csv": "Person.id|Town.id\n1|2\n2|1\n" };
const KNOWS = { "person_knows_person.csv": "Person.id|Person.id|since\n1|2|2020\n" };
const HOMES = "MATCH (p)-[]->(t) RETURN p.name, t.name ORDER BY p.name";
const RIGHT_HOMES = [
  ["Mara", "Selkirk"],
  ["Otto", "Tarnby"],
];

describe("nodes or edges", () => {
  const site = new Site();
  const keysOf = async (files: Files, options = {}) => Object.keys((await site.graphOf(files, options)).elements);
  const edgesOf = async (files: Files, options = {}) =>
    (await keysOf(files, options)).filter((key) => key.includes(">"));

  test.each<[Files, string[]]>([
    [{ ...PERSON, ...KNOWS }, ["1>2 knows"]],
    [{ "hops.csv": "start_id,end_id\n1,2\n2,1\n" }, ["1>2 hops", "2>1 hops"]],
    [{ "hops.csv": "id,start_id,end_id\n7,1,2\n" }, ["1>2 hops"]],
    [{ "friends.csv": "user_id,friend_id\n1,2\n2,1\n" }, ["1>2 friends", "2>1 friends"]],
    [{ "followers.csv": "follower_id,followee_id,since\n1,2,2020\n" }, ["1>2 followers"]],
    [{ "friends.jsonl": '{"user_id":1,"friend_id":2}\n' }, ["1>2 friends"]],
    [{ "hops.csv": "to_user_id,from_user_id,km\n1,2,5\n" }, ["2>1 hops"]],
    [{ "friends.csv": "friend_id,user_id\n1,2\n" }, ["2>1 friends"]],
    [{ "likes.csv": "at|PersonId|PostId\n5|1|2\n" }, ["1>2 likes"]],
    [{ "pairs.csv": "at|Person1Id|Person2Id\n5|1|2\n" }, ["1>2 pairs"]],
    [{ "lines.csv": "orderID,productID,quantity\n10,1,3\n10,2,5\n" }, ["10>1 lines", "10>2 lines"]],
    [{ ...PERSON, "calls.csv": "caller,callee,minutes\n2,1,2\n" }, ["2>1 calls"]],
    [{ "people.csv": "id\nann\nbo\n", "duels.csv": "day,winner,loser\n2024-01-31,bo,ann\n" }, ["bo>ann duels"]],
    [
      { "days.csv": "id\n2024-01-01\n2024-01-02\n", "next.csv": "from,to\n2024-01-01,2024-01-02\n" },
      ["2024-01-01>2024-01-02 next"],
    ],
  ])("finds the edges of %j", async (files, edges) => {
    expect(await edgesOf(files)).toEqual(edges);
  });

  test("says which columns it took for ends", async () => {
    await site.graphOf({ ...PERSON, "calls.csv": "a,b\n2,1\n" });
    expect(site.notes).toEqual([expect.stringContaining('edges from "a" (person) to "b" (person)')]);
  });

  test("takes two columns of one name for the two ends", async () => {
    const options = { source: ["Person.id"], target: ["Person.id"] };
    expect(await edgesOf({ ...PERSON, ...KNOWS }, options)).toEqual(["1>2 person_knows_person"]);
  });

  test.each<[string, string]>([
    ["staff.csv", "id,name,from,to\n1,Mara,2019-01-01,2021-01-01\n2,Otto,2020-01-01,\n"],
    ["staff.jsonl", '{"id":1,"from":"2019-01-01","to":"2021-01-01"}\n{"id":2,"from":"2020-01-01","to":null}\n'],
    ["staff.csv", "id,from,to\n1,09:00,17:00\n2,10:00,18:00\n"],
    ["staff.csv", "id,from,to\n1,2019-01,2021-03\n2,2020-01,present\n"],
    ["staff.csv", "id,from,to\n1,2019,2021\n2,2020,2024\n"],
    ["staff.csv", "employee_id,manager_id,salary\n1,2,7\n2,2,9\n"],
    ["staff.csv", "employee_id,team_id\n1,7\n2,7\n"],
  ])("reads %s %j as nodes, and says how to have edges", async (name, text) => {
    expect(await keysOf({ [name]: text })).toEqual(["1 staff", "2 staff"]);
    expect(site.notes).toEqual([expect.stringMatching(/--source \w+ --target \w+/)]);
  });

  test.each<[Files, string]>([
    [
      { "terms.csv": "who,from,to\nMara,2019-01-01,2021-01-01\n" },
      "hold dates. Name the column of the nodes with --id",
    ],
    [{ "ratings.csv": "userId,movieId,stars\n1,1,5\n1,2,3\n" }, "--source userId --target movieId"],
    [{ "sales.csv": "shop_id,item_id,day_id\n1,5,8\n1,6,9\n" }, "Name two with --source and --target"],
    [{ ...PERSON, ...TOWN, "links.csv": "source,target\n1,2\n" }, "--ends links.csv=person,town"],
  ])("stops at %j, and names the flag", async (files, message) => {
    await expect(site.graphOf(files)).rejects.toThrow(message);
  });

  test("keeps two kinds of end apart when it makes their nodes", async () => {
    const options = { source: ["userId"], target: ["movieId"], idSpaces: true };
    expect(await keysOf({ "ratings.csv": "userId,movieId\n1,1\n" }, options)).toEqual([
      "user:1 user",
      "movie:1 movie",
      "user:1>movie:1 ratings",
    ]);
    expect(await edgesOf(LIVES)).toEqual(["Person:1>Town:2 livesIn", "Person:2>Town:1 livesIn"]);
  });

  test("takes no user for a movie, though only the movies have a file", async () => {
    const movies = { "movies.csv": "movieId,title\n1,Heat\n2,Up\n" };
    const files = { ...movies, "ratings.csv": "userId,movieId\n1,1\n1,2\n" };
    await expect(site.graphOf(files)).rejects.toThrow("--ends ratings.csv=user,movies --create-nodes");
    const right = ["user:1>1 ratings", "user:1>2 ratings"];
    expect(await edgesOf(files, { ends: ["ratings.csv=user,movies"], createNodes: true })).toEqual(right);
    const more = { ...movies, "ratings.csv": `${files["ratings.csv"]}7,2\n` };
    await expect(site.graphOf(more)).rejects.toThrow('"user:1". --create-nodes');
    expect(await edgesOf(more, { createNodes: true })).toEqual([...right, "user:7>2 ratings"]);
  });

  test("loads a folder as LDBC's generator writes it", async () => {
    const directory = scratchDirectory();
    for (const [name, text] of Object.entries({
      "dynamic/person_0_0.csv": "id|firstName\n1|Mara\n",
      "dynamic/person_1_0.csv": "id|firstName\n2|Otto\n",
      "dynamic/person_isLocatedIn_place_0_0.csv": "Person.id|Place.id\n1|1\n",
      "dynamic/person_speaks_language_0_0.csv": "Person.id|language\n1|da\n1|en\n2|en\n",
      "static/Place/part-00000-c0.csv": "id|name\n1|Tarnby\n",
      "static/Place/_SUCCESS": "",
      "README.md": "About",
    })) {
      mkdirSync(dirname(join(directory, name)), { recursive: true });
      writeFileSync(join(directory, name), text);
    }
    await site.import({ graph: "ldbc", files: [directory] });
    expect((await site.contents("ldbc")).elements).toEqual({
      "person:1 person": { id: 1, firstName: "Mara" },
      "person:2 person": { id: 2, firstName: "Otto" },
      "Place:1 Place": { id: 1, name: "Tarnby" },
      "language:da language": { language: "da" },
      "language:en language": { language: "en" },
      "person:1>Place:1 isLocatedIn": {},
      "person:1>language:da speaks": {},
      "person:1>language:en speaks": {},
      "person:2>language:en speaks": {},
    });
    expect(site.notes).toContainEqual(expect.stringContaining("left out: README.md"));
  });

  test("loads a relational export", async () => {
    expect(
      await keysOf({
        "order-details.csv": "orderID,productID,quantity\n1,2,1\n",
        "categories.csv": "categoryID,categoryName\n1,Tea\n",
        "orders.csv": "orderID,customerID,shipVia\n1,ALF,1\n",
        "products.csv": "productID,productName,categoryID\n1,Chai,1\n2,Mate,1\n",
      }),
    ).toEqual([
      "categories:1 categories",
      "orders:1 orders",
      "products:1 products",
      "products:2 products",
      "orders:1>products:2 order-details",
    ]);
  });

  test("makes edges of foreign keys where asked, and otherwise says that it can", async () => {
    const files = { ...TOWN, "staff.csv": "id,name,town_id,manager_id\n1,Mara,2,NULL\n2,Otto,,1\n" };
    expect(await edgesOf(files)).toEqual([]);
    expect(site.notes).toContainEqual(expect.stringContaining('--foreign-keys would make edges of "town_id" (town)'));
    expect(await edgesOf(files, { foreignKeys: true })).toEqual(["staff:1>town:2 town", "staff:2>staff:1 manager"]);
  });

  test.each([
    ["from,to\nann,bo\nbo,Ann.\n", '"ann" and "Ann." are spelled differently'],
    ["from,to\nann,NULL\n", '"NULL" is read as the _id of a node'],
    ["from,to\n1.0,2.0\n", '"1.0" is not the same node as "1"'],
  ])("points out the doubtful ends of %j", async (text, note) => {
    await site.graphOf({ "knows.csv": text });
    expect(site.notes).toEqual([expect.stringContaining(note)]);
  });

  test("leaves ids as they are where they do not clash, or the files share a label", async () => {
    expect(await keysOf({ ...PERSON, "town.csv": "id\n3\n" })).toEqual(["1 person", "2 person", "3 town"]);
    expect(await keysOf({ ...PERSON, "person.tsv": "id\tage\n1\t5\n" }, { mode: "upsert" })).toEqual([
      "1 person",
      "2 person",
    ]);
  });

  test("leaves ids as they are beside Neo4j's id spaces, and where rows with their own labels are merged", async () => {
    expect(await keysOf({ ...PERSON, "films.csv": ":ID(Film)\n1\n" })).toContain("1 person");
    const files = { "a.csv": "id,kind\n1,Cat\n", "b.csv": "id,kind\n1,Cat\n" };
    expect(await keysOf(files, { labelColumn: ["kind"], mode: "upsert" })).toEqual(["1 Cat"]);
  });

  test("compares long columns by a sample", () => {
    const sampleOf = (first: number, count: number) => {
      const sample = new IdSample();
      for (let id = first; id < first + count; id++) sample.add(String(id));
      return sample;
    };
    const nodes = sampleOf(0, 250_000);
    expect(nodes.hasRepeats).toBe(false);
    expect([0, 300_000].map((first) => sampleOf(first, 50_000).shareIn([nodes]))).toEqual([1, 0]);
    expect(sampleOf(240_000, 20_000).shareIn([nodes])).toBeCloseTo(0.5, 1);
  });
});

describe.each(WAYS.slice(1, 3))("id spaces $name", (way) => {
  const site = new Site(way);
  const load = (graph: string, files: Files, options = {}) => site.import({ graph, files: saved(files), ...options });

  test.each([{}, { mode: "upsert", open: true }])(
    "keep tables apart that each number from 1, with %j",
    async (options) => {
      expect((await site.graphOf({ ...PERSON, ...TOWN }, options)).elements).toEqual({
        "person:1 person": { id: 1, name: "Mara" },
        "person:2 person": { id: 2, name: "Otto" },
        "town:1 town": { id: 1, name: "Tarnby" },
        "town:2 town": { id: 2, name: "Selkirk" },
      });
      expect(site.notes).toEqual([expect.stringContaining("id space")]);
    },
  );

  test.each<[Files, object?]>([
    [LIVES],
    [{ "homes.csv": "person_id,town_id\n1,2\n2,1\n" }],
    [{ "homes.csv": "id,person_id,town_id\n1,1,2\n2,2,1\n" }],
    [{ "homes.jsonl": '{"person":1,"town":2}\n{"person":2,"town":1}\n' }],
    [{ "person_in_town.csv": "from,to\n1,2\n2,1\n" }],
    [{ "homes.csv": "from,to\n1,2\n2,1\n" }, { ends: ["homes=person,town"] }],
  ])("are found by the edges of %j", async (edges, options) => {
    const graph = site.freshName();
    await load(graph, { ...edges, ...PERSON, ...TOWN }, options);
    expect(await site.rows(graph, HOMES)).toEqual(RIGHT_HOMES);
  });

  test("hold for later imports", async () => {
    const graph = site.freshName();
    await load(graph, { ...PERSON, ...TOWN });
    await expect(load(graph, { "homes.csv": "from,to\n1,2\n" })).rejects.toThrow("--ends homes.csv=person,town");
    await load(graph, LIVES);
    expect(await load(graph, PERSON, { mode: "overwrite" })).toMatchObject({ nodes: 2, updated: 2 });
    expect(await site.rows(graph, HOMES)).toEqual(RIGHT_HOMES);
    expect(await site.rows(graph, "MATCH (p:person {id: 2}) RETURN p.name")).toEqual([["Otto"]]);
  });

  test.each([{}, { mode: "upsert", open: true }])(
    "are advised for a table that comes later, with %j",
    async (options) => {
      const graph = site.freshName();
      await load(graph, PERSON, options);
      await expect(load(graph, TOWN, options)).rejects.toThrow("give --id-spaces");
      await load(graph, TOWN, { ...options, idSpaces: true });
      await load(graph, LIVES);
      expect(await site.rows(graph, HOMES)).toEqual(RIGHT_HOMES);
    },
  );

  test("rows that share an id are not sent to an upsert, and an upsert counts them", async () => {
    const files = { "people.csv": "id,age\na,1\nb,2\na,3\n", "knows.csv": "from,to\na,b\na,b\n" };
    const message = await site.graphOf(files).catch((error) => error.message);
    expect(message).toContain("another row of this import");
    expect(message).not.toContain("upsert");
    const summary = await load(site.freshName(), files, { mode: "upsert" });
    expect(summary).toMatchObject({ nodes: 2, edges: 1, merged: 2, schemas: [{ count: 2 }, { count: 1 }] });
    expect(summary.updated).toBeUndefined();
  });
});
