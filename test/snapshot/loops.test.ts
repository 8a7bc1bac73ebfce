import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { afterEach, describe, expect, it, vi } from "vitest";
import { outcomeOf } from "../pushdown/outcome.js";
import { CHAIN, graph, isCompiled, openRoads, planOf, randomEdges } from "./site.js";

const ALWAYS = { snapshot: "always" } as const;
const ENDLESS = "MATCH REPEATABLE ELEMENTS (a)-[]-(b)-[]-(c)-[]-(d)-[]-(e)-[]-(f)-[]-(g)-[]-(a)";

afterEach(() => vi.unstubAllGlobals());

describe("compiled loops", () => {
  it("let a small read pass, and stop when they are cancelled", async () => {
    const database = await openRoads(150, randomEdges(150, 5000), ALWAYS);
    const request = { graph, text: `${ENDLESS} RETURN count(*)` };
    expect(await isCompiled(database, request)).toBe(true);
    const stopping = new AbortController();
    const endless = database.query({ ...request, signal: stopping.signal }).catch((error) => error);
    await new Promise((resolve) => setTimeout(resolve, 50));
    expect(await outcomeOf(database, { graph, text: "MATCH (n) RETURN count(*)" })).toEqual(["[150]"]);
    stopping.abort();
    expect(await endless).toBeInstanceOf(Error);
  });

  it("keep to the time limit", async () => {
    const database = await openRoads(150, randomEdges(150, 5000), { ...ALWAYS, timeoutMs: 2000 });
    const request = { graph, text: `${ENDLESS} RETURN count(*)` };
    await expect(database.query(request)).rejects.toMatchObject({ code: "TIMEOUT" });
  });

  it.each([
    "RETURN DISTINCT a, b, c, d, e NEXT RETURN count(*)",
    "RETURN a, b, c, d, e, count(*) AS n GROUP BY a, b, c, d, e ORDER BY n LIMIT 1",
    "ORDER BY a.size SKIP 1000000000 RETURN a",
    "RETURN size(collect_list(b._id))",
  ])("keep to the memory limit in %s", async (rest) => {
    const database = await openRoads(150, randomEdges(150, 5000), {
      ...ALWAYS,
      maxMemoryBytes: 20_000_000,
    });
    const request = { graph, text: `MATCH (a)-[]-(b)-[]-(c)-[]-(d)-[]-(e) ${rest}` };
    expect(await isCompiled(database, request)).toBe(true);
    await expect(database.query(request)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
  });

  it("count as the store does when a condition fails only on a node that is in no match", async () => {
    const database = await openRoads(12, CHAIN, ALWAYS);
    const text = "MATCH (a WHERE a._id < '1')-[]->()-[]->(c) WHERE 4 % (2 - c.size) = 0 RETURN count(*)";
    expect(await outcomeOf(database, { graph, text })).toEqual(["[1]"]);
  });

  it("count the trails of a dense graph with loops and parallel edges as the row operators do", async () => {
    const edges = randomEdges(12, 130);
    const [compiled, plain] = [await openRoads(12, edges, ALWAYS), await openRoads(12, edges, { cacheBytes: 0 })];
    for (const pattern of [
      "()->()->()->()",
      "()-()-()",
      "(a)->{3}()",
      "(a)->(), (a)->(), (a)<-()",
      "(a)->()->()->(a)",
    ]) {
      const request = { graph, text: `MATCH ${pattern} RETURN count(*)` };
      expect(await outcomeOf(compiled, request), pattern).toEqual(await outcomeOf(plain, request));
    }
  });

  it("count cycles through hubs, and notice the graph's first loop", async () => {
    const hubs = Array.from(
      { length: 150 },
      (_, node) =>
        [
          [0, node + 3, 1],
          [1, node + 3, 1],
          [1, node + 3, 1],
          [node + 3, 2, 1],
        ] as const,
    );
    const edges = [...hubs.flat(), ...randomEdges(160, 900).filter(([from, to]) => from !== to)];
    const databases = [await openRoads(160, edges, ALWAYS), await openRoads(160, edges, { cacheBytes: 0 })];
    for (const write of ["RETURN 1", 'MATCH (n {_id: "2"}) INSERT (n)-[:Road]->(n), (n)-[:Road]->(n)']) {
      for (const database of databases) await database.execute({ graph, text: write });
      for (const pattern of ["(a)->()->()->(a)", "(a)-()-()-(a)", "(a)->()->()<-(a)", "(a)->()->()", "(a)->()->(a)"]) {
        const request = { graph, text: `MATCH ${pattern} RETURN a._id, count(*) GROUP BY a` };
        const [compiled, plain] = await Promise.all(databases.map((database) => outcomeOf(database, request)));
        expect(compiled, pattern).toEqual(plain);
      }
    }
  });

  it("call the evaluator for an expression that has no fast form, and stay whole", async () => {
    const database = await openRoads(5, CHAIN, ALWAYS);
    const request = { graph, text: 'MATCH (a)->(b) WHERE a._id =~ "[02]" RETURN a._id || b._id AS pair ORDER BY pair' };
    expect(await planOf(database, request)).toMatch(/^SNAPSHOT(?!.*ROWS)/s);
    expect(await outcomeOf(database, request)).toEqual(['["01"]', '["23"]']);
  });

  it("have no name or value of the user's in their source", async () => {
    const sources: string[] = [];
    const database = await openRoads(0, [], ALWAYS);
    await database.execute({
      graph,
      text: `ALTER GRAPH ${graph} ADD NODE {Zebra ({zebra_name string, zebra_age int32})};
             INSERT (:Zebra {_id: "zebra1", zebra_name: "zebra", zebra_age: 987651})-[:Road]->(:Town)`,
    });
    const spy = new Proxy(Function, {
      construct(target, args) {
        sources.push(args.at(-1));
        return new target(...args);
      },
    });
    vi.stubGlobal("Function", spy);
    const text = `MATCH (zebra:Zebra {_id: "zebra1"})-[zebras]->() WHERE zebra.zebra_age > 98765 AND zebra.zebra_name IN ["zebra", $zebra]
                  RETURN zebra.zebra_name AS zebra_column, sum(zebra.zebra_age + 98765) AS total LIMIT 98765`;
    expect(await outcomeOf(database, { graph, text, params: { zebra: "zebra2" } })).toEqual(['["zebra",1086416]']);
    expect(sources).toHaveLength(1);
    expect(sources[0]).not.toMatch(/zebra|98765/i);
  });

  it("give way to the row operators where code generation is forbidden", async () => {
    const flags = ["--disallow-code-generation-from-strings", "--import", "tsx"];
    const { stdout } = await promisify(execFile)(process.execPath, [...flags, "test/snapshot/without-code.ts"]);
    expect(JSON.parse(stdout)).toEqual({ rows: [["b", 2]], isLoaded: true });
  });
});

describe("planning", () => {
  const nested = (depth: number): string =>
    depth === 0 ? "true" : `EXISTS { MATCH (n${depth})-[]-(n${depth - 1}) WHERE ${nested(depth - 1)} }`;

  it.each([{}, ALWAYS])("gets through deep subqueries and long patterns with %j", async (options) => {
    const database = await openRoads(2, [[0, 1, 1]], { ...options, maxPathDepth: 200 });
    expect(await outcomeOf(database, { graph, text: `MATCH (n22) WHERE ${nested(22)} RETURN count(*)` })).toEqual([
      "[2]",
    ]);
    const hops = `MATCH REPEATABLE ELEMENTS ()${"-[]-()".repeat(160)} RETURN count(*)`;
    expect(await outcomeOf(database, { graph, text: hops })).toEqual(["[2]"]);
  });

  it("refuses a statement that would take minutes to plan", async () => {
    const database = await openRoads(2, []);
    const patterns = Array.from({ length: 3000 }, (_, place) => `(n${place} {size: 1})`);
    const text = `MATCH ${patterns.join(", ")} RETURN count(*)`;
    await expect(database.query({ graph, text })).rejects.toThrow("too large to plan");
  });

  it.each([{}, ALWAYS])("keeps a long trail from taking an early edge again with %j", async (options) => {
    const ring = Array.from({ length: 20 }, (_, node) => [node, (node + 1) % 20, 1] as const);
    const database = await openRoads(20, ring, options);
    const trails = (hops: number) =>
      outcomeOf(database, { graph, text: `MATCH ()${"-[]-()".repeat(hops)} RETURN count(*)` });
    expect([await trails(20), await trails(21), await trails(60)]).toEqual([["[40]"], ["[0]"], ["[0]"]]);
  });
});
