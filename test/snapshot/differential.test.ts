import fc from "fast-check";
import { describe, expect, it, onTestFinished } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { openPostgres } from "../../adapters/postgres/index.js";
import { Database } from "../../src/database/engine/database.js";
import { outcomeOf, sorted } from "../pushdown/outcome.js";
import { insertion, randomGraph, SCHEMAS } from "../pushdown/random-graph.js";
import { randomTraversal, randomWrite } from "../pushdown/random-traversal.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { warmUp } from "./site.js";

const seed = Number(process.env.HOPGATE_DIFFERENTIAL_SEED ?? 1);
const numRuns = Number(process.env.HOPGATE_DIFFERENTIAL_RUNS ?? 60);
const LONG_RUN_MS = 3_600_000;
const graph = "random";

const GRAPHS = fc.sample(randomGraph, { seed, numRuns: 2 }).map((elements, position) => ({
  elements,
  kind: position === 0 ? "typed" : "open",
}));

describe.each(GRAPHS)("the snapshot of a random $kind graph", ({ elements, kind }) => {
  async function create(database: Database) {
    await database.execute({ text: `CREATE GRAPH ${graph} ${kind === "open" ? "ANY" : SCHEMAS}` });
    await database.execute({ ...insertion(elements), graph });
  }

  async function openPair(openStore: () => Parameters<typeof Database.open>[0] | ReturnType<typeof openPostgres>) {
    const cached = await Database.open(await openStore(), { snapshot: "always" });
    const plain = await Database.open(await openStore(), { cacheBytes: 0 });
    onTestFinished(async () => void (await Promise.all([cached.close(), plain.close()])));
    return { cached, plain };
  }

  it(
    "gives the engine's rows while the graph changes",
    async () => {
      const { cached, plain } = await openPair(openMemory);
      await Promise.all([create(cached), create(plain)]);
      let compiled = 0;
      const steps = fc.sample(fc.tuple(randomTraversal, fc.option(randomWrite, { freq: 2 })), {
        seed,
        numRuns: 3 * numRuns,
      });
      for (const [position, [{ text, language, runs }, write]] of steps.entries()) {
        const request = { text, language, graph, params: runs[0] };
        if (await warmUp(cached, request)) compiled++;
        // Edges would pile up, and with them the paths to list.
        const change = position % 50 === 49 ? "MATCH ()-[e]->() WHERE e.k > 8 DELETE e" : write;
        for (const database of change ? [cached, plain] : []) await database.execute({ text: change ?? "", graph });
        expect(await outcomeOf(cached, request), JSON.stringify(request)).toEqual(await outcomeOf(plain, request));
      }
      expect(compiled).toBeGreaterThan(0.9 * steps.length);
    },
    LONG_RUN_MS,
  );

  it(
    "shows each write of either gateway to the next read, and a transaction its own",
    async () => {
      const namespace = freshNamespace();
      const { cached, plain } = await openPair(() => openPostgres(postgresUrl(), { namespace }));
      await create(cached);
      const steps = fc.sample(fc.tuple(randomTraversal, randomWrite, fc.boolean()), { seed, numRuns: numRuns / 4 });
      for (const [{ text, language, runs }, write, isOwn] of steps) {
        const request = { text, language, graph, params: runs[0] };
        const isWarm = await warmUp(cached, request);
        if (language === "GQL") {
          const undone = { ...request, text: `START TRANSACTION; ${write}; ${text}; ROLLBACK` };
          const [first, second] = [await cached.execute(undone), await plain.execute(undone)];
          expect(sorted(first.tables[0]?.rows ?? []), undone.text).toEqual(sorted(second.tables[0]?.rows ?? []));
        }
        await (isOwn ? cached : plain).execute({ text: write, graph });
        expect(await outcomeOf(cached, request), text).toEqual(await outcomeOf(plain, request));
        expect(await warmUp(cached, request)).toBe(isWarm);
      }
    },
    LONG_RUN_MS,
  );

  it.each(["{}", '{nodes: {Ant: ["i"]}, edges: {Road: ["k", "w"]}}'])(
    "keeps a projection of %s in step with one that is read anew",
    async (options) => {
      const database = await Database.open(openMemory());
      onTestFinished(() => database.close());
      await create(database);
      const synced = options === "{}" ? '{update: "sync"}' : options.replace("{", '{update: "sync", ');
      await database.execute({ text: `CREATE PROJECTION followed OPTIONS ${synced}`, graph });
      const contentsOf = (name: string) =>
        outcomeOf(database, {
          text: `EXEC{ MATCH (a) OPTIONAL MATCH (a)<-[e]-(b) RETURN a, e, b._id } ON ${name}`,
          graph,
        });
      const relabel = 'MATCH (n {_id: "n1"}) SET n:Ant; MATCH (n {_id: "n2"}) REMOVE n:Ant';
      const writes = [...(kind === "open" ? [relabel] : []), ...fc.sample(randomWrite, { seed, numRuns: numRuns / 3 })];
      for (const write of writes) {
        await database.execute({ text: `${write}; CREATE PROJECTION fresh OPTIONS ${options}`, graph });
        expect(await contentsOf("followed"), write).toEqual(await contentsOf("fresh"));
        await database.execute({ text: "DROP PROJECTION fresh", graph });
      }
    },
  );
});
