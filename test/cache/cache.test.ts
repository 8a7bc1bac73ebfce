import { describe, expect, it } from "vitest";
import type { Database } from "../../src/database/engine/database.js";
import { graphNamed } from "../../src/model/catalog/lookup.js";
import { NO_COLUMNS } from "../../src/query/cache/arrays/view.js";
import { cacheMethods, outcomeOf, warmUp } from "../pushdown/outcome.js";
import { addGraph, type Edge, graph, openRoads, randomEdges } from "./site.js";

const CHAIN: Edge[] = [
  [0, 1, 1],
  [1, 2, 5],
  [2, 3, 1],
];
const COUNTING = ["breadth-first search, counting", "look-up by _id"];
const within = (filter = "") => ({ graph, text: `MATCH ({_id: "0"})-[e${filter}]->{1,9}(b) RETURN count(DISTINCT b)` });
const link = (from: number, to: number) => ({
  graph,
  text: `MATCH (a {_id: "${from}"}), (b {_id: "${to}"}) INSERT (a)-[:Road {w: 1}]->(b)`,
});

async function begin({ services }: Database) {
  const { signal } = new AbortController();
  const transaction = await services.adapter.begin({ access: "read" }, signal);
  return { transaction, graph: graphNamed(transaction.catalog, graph), signal };
}

describe("the adjacency cache", () => {
  it("loads in the background while the store answers, and again for a property that a filter needs", async () => {
    const database = await openRoads(5, CHAIN);
    const { cache } = database.services;
    expect(await cacheMethods(database, within())).toEqual([]);
    await cache.settled();
    expect(await cacheMethods(database, within())).toEqual(COUNTING);

    expect(await outcomeOf(database, within(" WHERE e.w < 5"))).toEqual(["[1]"]);
    expect(await warmUp(database, within(" WHERE e.w < 5"))).toEqual(COUNTING);
    expect(await outcomeOf(database, within(" WHERE e.w < 5"))).toEqual(["[1]"]);
    expect(await outcomeOf(database, within())).toEqual(["[3]"]);
    expect(cache.loads).toBe(2);
  });

  it("has a count over the whole graph wait for the load", async () => {
    const database = await openRoads(5, CHAIN);
    const { tables } = await database.query({ graph, text: "PROFILE MATCH ()->()->() RETURN count(*)" });
    expect(tables[1]?.rows.map(([, operator]) => operator)).toEqual(["PROJECT", "CACHE"]);
  });

  it("is not loaded for a look-up, one hop or a list of bounded paths", async () => {
    const database = await openRoads(5, CHAIN);
    for (const pattern of ["", "-[]->()", "-[]->{1,3}()"]) {
      expect(await warmUp(database, { graph, text: `MATCH p = ({_id: "0"})${pattern} RETURN p` })).toEqual([]);
    }
    expect(database.services.cache.bytes).toBe(0);
  });

  it("follows more writes than its spare room holds without loading again", async () => {
    const database = await openRoads(150, []);
    await warmUp(database, within());
    for (let node = 1; node < 150; node++) {
      await database.execute(link(0, node));
      expect(await outcomeOf(database, within())).toEqual([`[${node}]`]);
    }
    expect(await cacheMethods(database, within())).toEqual(COUNTING);
    expect(database.services.cache.loads).toBe(1);
  });

  it("gives each snapshot its own version, or none", async () => {
    const database = await openRoads(5, CHAIN);
    const sizeFor = async (access: Awaited<ReturnType<typeof begin>>) =>
      (await database.services.cache.acquire(NO_COLUMNS, access))?.size;
    const beforeLoad = await begin(database);
    await database.execute(link(3, 4));
    await warmUp(database, within());
    await database.execute(link(4, 0));
    const earlier = await begin(database);
    await database.execute({ graph, text: 'MATCH (n {_id: "1"}) DETACH DELETE n' });
    const later = await begin(database);
    expect(await sizeFor(later)).toBe(4 + 3);
    expect(await sizeFor(earlier)).toBe(5 + 5);
    expect(await sizeFor(beforeLoad)).toBeUndefined();
    expect(await sizeFor(later)).toBe(4 + 3);
  });

  it("stands aside after a bulk change, and then loads again", async () => {
    const database = await openRoads(5, CHAIN);
    await warmUp(database, within());
    await database.execute({ text: `truncate().graph("${graph}").edges("*")` });
    expect(await outcomeOf(database, within())).toEqual(["[0]"]);
    expect(await warmUp(database, within())).toEqual(COUNTING);
    expect(await outcomeOf(database, within())).toEqual(["[0]"]);
  });

  it.each([0, 2000])("leaves the work to the store with a budget of %i bytes", async (cacheBytes) => {
    const database = await openRoads(100, CHAIN, { cacheBytes });
    expect(await warmUp(database, within())).toEqual([]);
    expect(await outcomeOf(database, within())).toEqual(["[3]"]);
    expect(database.services.cache.bytes).toBe(0);
  });

  it("does not let a second graph push out one that is in use", async () => {
    const database = await openRoads(100, CHAIN, { cacheBytes: 20_000 });
    await addGraph(database, "other", 100, CHAIN);
    expect(await warmUp(database, within())).toEqual(COUNTING);
    expect(await warmUp(database, { ...within(), graph: "other" })).toEqual([]);
    expect(await cacheMethods(database, within())).toEqual(COUNTING);
  });

  it("holds the topology in at most 32 bytes an edge", async () => {
    const database = await openRoads(500, randomEdges(500, 4000));
    await warmUp(database, within());
    const view = await database.services.cache.acquire(NO_COLUMNS, await begin(database));
    expect(view?.topologyBytes).toBeLessThanOrEqual(32 * 4000);
  });

  it("stops a count that would run for hours when it is cancelled", async () => {
    const database = await openRoads(150, randomEdges(150, 5000));
    const request = {
      graph,
      text: "MATCH REPEATABLE ELEMENTS (a)-[]-()-[]-()-[]-()-[]-()-[]-()-[]-(a) RETURN count(*)",
    };
    expect(await warmUp(database, request)).toEqual(["pattern count"]);
    await expect(database.query({ ...request, signal: AbortSignal.timeout(100) })).rejects.toThrow();
  });

  it("counts as the store does when a condition fails only on a node that is in no match", async () => {
    const database = await openRoads(12, CHAIN);
    const request = {
      graph,
      text: "MATCH (a WHERE a._id < '1')-[]->()-[]->(c) WHERE 4 % (2 - c.size) = 0 RETURN count(*)",
    };
    expect(await warmUp(database, request)).toEqual(["pattern count"]);
    expect(await outcomeOf(database, request)).toEqual(["[1]"]);
  });

  it("shows a user no property that is denied", async () => {
    const database = await openRoads(5, CHAIN);
    await database.execute({
      text: `create().user("guest", "a long password");
             grant().user("guest").params({graph_privileges: {"${graph}": ["READ"]},
               property_privileges: {edge: {read: [["${graph}", "*", "*"]], deny: [["${graph}", "Road", "w"]]}}})`,
    });
    const request = { graph, text: 'MATCH p = ANY SHORTEST ({_id: "0"})-[e]->+({_id: "2"}) RETURN p' };
    const guest = { ...request, principal: { kind: "user", name: "guest" } } as const;
    const uncached = await outcomeOf(database, guest);
    await warmUp(database, within(" WHERE e.w < 5"));
    expect(await cacheMethods(database, guest)).toContain("breadth-first search from both ends");
    expect(await outcomeOf(database, guest)).toEqual(uncached);
    expect(String(uncached)).not.toContain('"w":5');
    expect(String(await outcomeOf(database, request))).toContain('"w":5');
  });
});

describe("searches on a graph with wide frontiers", () => {
  it("agree with the engine's", async () => {
    const edges = randomEdges(200, 1200);
    const [cached, plain] = [await openRoads(200, edges), await openRoads(200, edges, { cacheBytes: 0 })];
    const texts = [
      'MATCH (a {_id: "7"})-[e WHERE e.w > 2]->{1,4}(b) WHERE b <> a RETURN DISTINCT b._id',
      'MATCH ({_id: "7"})-[e WHERE 3 >= e.w]-{3}(b WHERE b._id <> "9") RETURN count(DISTINCT b)',
      'khop().src({_id == "7"}).depth(3).node_filter({size > 1}) as n return n._id',
      'khop().n({_id == "7"}).e().nf({size > 2})[2:4].n() as n return n._id',
      'MATCH p = ALL SHORTEST ({_id: "7"})-[]->+(b) RETURN p',
      'MATCH p = ALL SHORTEST ({_id: "7"})-[]-+(b WHERE b._id IN ["7", "8", "150"]) RETURN p',
      'ab().src({_id == "7"}).dest({_id in $ends}).depth(3).shortest(@Road.w) as p return p',
      'ab().src({_id == "7"}).dest({_id in $ends}).depth(4).direction(right).shortest(@Road.w) as p return p',
      "MATCH (a)-[]->(b)-[]->(c)-[]->(a) RETURN a._id, count(*) GROUP BY a",
    ];
    const params = { ends: Array.from({ length: 20 }, (_, node) => `${node}`) };
    for (const text of texts) {
      const request = { graph, text, params };
      expect(await warmUp(cached, request), text).not.toEqual([]);
      expect(await outcomeOf(cached, request), text).toEqual(await outcomeOf(plain, request));
    }
  });
});
