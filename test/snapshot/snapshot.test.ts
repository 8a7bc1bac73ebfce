import { describe, expect, it, vi } from "vitest";
import type { Database } from "../../src/database/engine/database.js";
import { graphNamed } from "../../src/model/catalog/lookup.js";
import { outcomeOf } from "../pushdown/outcome.js";
import { addGraph, CHAIN, graph, isCompiled, openRoads, randomEdges, warmUp } from "./site.js";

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

const nothing = () => [];

describe("the snapshot", () => {
  it("loads in the background while the store answers, and later only the column that a filter needs", async () => {
    const database = await openRoads(5, CHAIN);
    const { cache } = database.services;
    expect(await isCompiled(database, within())).toBe(false);
    await cache.settled();
    expect(await isCompiled(database, within())).toBe(true);
    const { loads } = cache;

    expect(await outcomeOf(database, within(" WHERE e.w < 5"))).toEqual(["[1]"]);
    expect(await warmUp(database, within(" WHERE e.w < 5"))).toBe(true);
    expect(await outcomeOf(database, within(" WHERE e.w < 5"))).toEqual(["[1]"]);
    expect(await outcomeOf(database, within())).toEqual(["[3]"]);
    expect(cache.loads).toBe(loads + 1);
  });

  it("has a count wait for the load if that is the quicker way", async () => {
    const database = await openRoads(100, randomEdges(100, 3000));
    const { tables } = await database.query({ graph, text: "PROFILE MATCH ()->()->()->() RETURN count(*)" });
    expect(tables[1]?.rows.map(([, operator]) => operator)).toContain("SNAPSHOT");
  });

  it("is not loaded for a look-up, one hop or a few paths", async () => {
    const database = await openRoads(5, CHAIN);
    for (const pattern of ["", "-[]->()", "-[]->{1,3}()"]) {
      expect(await warmUp(database, { graph, text: `MATCH p = ({_id: "0"})${pattern} RETURN p` })).toBe(false);
    }
    expect(database.services.cache.bytes).toBe(0);
  });

  it("follows new nodes and edges without loading again", async () => {
    const database = await openRoads(2, [[0, 1, 1]]);
    await warmUp(database, within());
    const { loads } = database.services.cache;
    for (let node = 2; node < 150; node++) {
      await database.execute({ graph, text: `INSERT (:Town {_id: "${node}"})` });
      await database.execute(link(0, node));
      expect(await outcomeOf(database, within())).toEqual([`[${node}]`]);
    }
    expect(await isCompiled(database, within())).toBe(true);
    expect(database.services.cache.loads).toBe(loads);
  });

  it("gives each transaction its own version, or none", async () => {
    const database = await openRoads(5, CHAIN);
    const sizeFor = async (access: Awaited<ReturnType<typeof begin>>) => {
      const snapshot = await database.services.cache.acquire(nothing, access);
      if (!snapshot) return undefined;
      const tables = [...snapshot.tables("node"), ...snapshot.tables("edge")];
      return tables.flatMap((table) => [...Array(table.count).keys()].filter((row) => snapshot.has(table, row))).length;
    };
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
    expect(await warmUp(database, within())).toBe(true);
    expect(await outcomeOf(database, within())).toEqual(["[0]"]);
  });

  it.each([0, 200])("leaves the work to the store with a budget of %i bytes", async (cacheBytes) => {
    const database = await openRoads(100, CHAIN, { cacheBytes });
    expect(await warmUp(database, within())).toBe(false);
    expect(await outcomeOf(database, within())).toEqual(["[3]"]);
    expect(database.services.cache.bytes).toBeLessThanOrEqual(cacheBytes);
  });

  it("logs a load that fails, and tries again at once when it is cleared", async () => {
    const warn = vi.fn();
    const database = await openRoads(5, CHAIN, { logger: { debug() {}, info() {}, warn, error() {} } });
    const position = vi.spyOn(database.services.adapter.changeLog, "position").mockRejectedValue(new Error("no disk"));
    expect(await warmUp(database, within())).toBe(false);
    expect(warn).toHaveBeenCalledWith({ reason: "no disk" }, "snapshot not loaded");
    position.mockRestore();
    await database.execute({ graph, text: "cache.graph.clear()" });
    expect(await warmUp(database, within())).toBe(true);
  });

  it("keeps what is used of a graph that does not fit whole", async () => {
    const database = await openRoads(100, CHAIN, { cacheBytes: 100_000, snapshot: "always" });
    await database.execute({
      graph,
      text: `ALTER NODE Town ADD PROPERTY {story text};
             MATCH (t:Town) SET t.story = t._id || $filler`,
      params: { filler: "x".repeat(5000) },
    });
    const stories = { graph, text: 'MATCH (t:Town) WHERE t.story CONTAINS "7x" RETURN count(*)' };
    expect(await outcomeOf(database, stories)).toEqual(["[10]"]);
    expect(await isCompiled(database, stories)).toBe(false);
    expect(await isCompiled(database, within())).toBe(true);
    expect(database.services.cache.bytes).toBeLessThanOrEqual(100_000);
  });

  it("does not let a second graph push out one that is in use", async () => {
    const alone = await openRoads(100, CHAIN);
    await warmUp(alone, within());
    await alone.query(within());
    const database = await openRoads(100, CHAIN, { cacheBytes: 1.3 * alone.services.cache.bytes });
    await addGraph(database, "other", 100, CHAIN);
    expect(await warmUp(database, within())).toBe(true);
    await database.query(within());
    expect(await warmUp(database, { ...within(), graph: "other" })).toBe(false);
    expect(await isCompiled(database, within())).toBe(true);
  });

  it("holds a graph with its lists in both directions in at most 32 bytes an edge", async () => {
    const database = await openRoads(500, randomEdges(500, 8000), { snapshot: "always" });
    await database.query({ graph, text: "MATCH ()-[]->()<-[]-() RETURN count(*)" });
    await database.query({ graph, text: "MATCH ()<-[]-()-[]->() RETURN count(*)" });
    expect(database.services.cache.bytes).toBeGreaterThan(16 * 8000);
    expect(database.services.cache.bytes).toBeLessThanOrEqual(32 * 8000);
  });

  it("shows a user no property that is denied", async () => {
    const database = await openRoads(5, CHAIN, { snapshot: "always" });
    await database.execute({
      text: `create().user("guest", "a long password");
             grant().user("guest").params({graph_privileges: {"${graph}": ["READ"]},
               property_privileges: {edge: {read: [["${graph}", "*", "*"]], deny: [["${graph}", "Road", "w"]]}}})`,
    });
    const principal = { kind: "user", name: "guest" } as const;
    for (const text of [
      'MATCH p = ANY SHORTEST ({_id: "0"})-[e]->+({_id: "2"}) RETURN p',
      "MATCH ()-[e]->() RETURN e",
      "MATCH ()-[e]->() RETURN collect_list(e)",
    ]) {
      expect(String(await outcomeOf(database, { graph, text }))).toContain('"w":5');
      expect(await isCompiled(database, { graph, text, principal })).toBe(true);
      expect(String(await outcomeOf(database, { graph, text, principal }))).toMatch(/^(?!.*"w":5).*Road/);
    }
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
      expect(await warmUp(cached, request), text).toBe(true);
      expect(await outcomeOf(cached, request), text).toEqual(await outcomeOf(plain, request));
    }
  });
});
