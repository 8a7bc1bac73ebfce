import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { Overrun } from "../../adapters/postgres/client/attempt.js";
import { Connection } from "../../adapters/postgres/client/connection.js";
import { Database } from "../../src/database/engine/database.js";
import type { StatementRequest } from "../../src/database/engine/request.js";
import { STORES } from "../support/stores.js";
import { type Mode, naiveNeighbours, naivePaths, type Search } from "./naive-search.js";
import { outcomeOf, sorted } from "./outcome.js";
import { randomChain } from "./random-chain.js";
import { INDEXES, insertion, NODE_COUNT, randomGraph, SCHEMAS } from "./random-graph.js";
import { randomAboveEngine, randomCount } from "./random-pattern.js";
import { randomQuery } from "./random-query.js";
import { randomCalculation, VALUE_PARAMETERS, VALUE_SCHEMA, valueRows } from "./random-values.js";

const seed = Number(process.env.HOPGATE_DIFFERENTIAL_SEED ?? 1);
const numRuns = Number(process.env.HOPGATE_DIFFERENTIAL_RUNS ?? 40);
const LONG_RUN_MS = 3_600_000;

const GRAPHS = fc
  .sample(randomGraph, { seed, numRuns: 3 })
  .map((elements, position) => ({ elements, name: `g${position}`, isOpen: position === 2 }));

const databases = new Map<string, Database>();

beforeAll(async () => {
  for (const store of STORES) {
    databases.set(store.name, await Database.open(await store.open(), { cacheBytes: 0 }));
    if (store.name === "postgres")
      databases.set("postgres with the snapshot", await Database.open(await store.open(), { snapshot: "always" }));
  }
});

afterAll(() => Promise.all([...databases.values()].map((database) => database.close())));

describe.each(GRAPHS)("random graph $name", ({ elements, name, isOpen }) => {
  // Only compiled SQL reads an index, and an open graph has none.
  const copiesIn = (store: string) => (isOpen || store !== "postgres" ? [name] : [name, `${name}_indexed`]);

  beforeAll(async () => {
    for (const [store, database] of databases) {
      for (const graph of copiesIn(store)) {
        await database.execute({ text: `CREATE GRAPH ${graph} ${isOpen ? "ANY" : SCHEMAS}` });
        await database.execute({ ...insertion(elements), graph });
        if (graph !== name) await database.execute({ text: INDEXES, graph });
      }
    }
  });

  /** What each store answers, with and without indexes. */
  async function outcomes(request: StatementRequest, isOrdered = false) {
    const asked = [...databases].flatMap(([store, database]) =>
      copiesIn(store).map(async (graph) => {
        return [`${store}, ${graph}`, await outcomeOf(database, { ...request, graph }, isOrdered)] as const;
      }),
    );
    return Promise.all(asked);
  }

  async function expectEverywhere(request: StatementRequest, rows: readonly unknown[]) {
    for (const [where, outcome] of await outcomes(request))
      expect(outcome, `${where}: ${request.text}`).toEqual(sorted(rows));
  }

  function expectAgreement(queries: typeof randomQuery, count: number) {
    const property = fc.asyncProperty(queries, async ({ text, language, isOrdered, runs }) => {
      for (const params of text.includes("$") ? runs : [{}]) {
        const all = await outcomes({ text, language, params }, isOrdered);
        for (const [where, outcome] of all) expect(outcome, where).toEqual(all[0]?.[1]);
      }
    });
    return fc.assert(property, { seed: seed + Number(name.slice(1)), numRuns: Math.ceil(count) });
  }

  it("gives the same rows on every store", () => expectAgreement(randomQuery, numRuns), LONG_RUN_MS);

  it("counts the same matches as listing them would", () => expectAgreement(randomCount, numRuns / 2), LONG_RUN_MS);

  it(
    "gives the same rows above a part that SQL cannot take",
    () => expectAgreement(randomAboveEngine, numRuns / 2),
    LONG_RUN_MS,
  );

  it.runIf(isOpen)(
    "gives the same rows when it joins whole labels",
    () => {
      const { fragment } = Connection.prototype;
      const impatient = vi.spyOn(Connection.prototype, "fragment").mockImplementation(function (
        this: Connection,
        statement,
        ...rest
      ) {
        if (statement.attempt?.patience) throw new Overrun();
        return fragment.call(this, statement, ...rest);
      });
      onTestFinished(() => impatient.mockRestore());
      return expectAgreement(fc.oneof(randomQuery, randomCount, randomAboveEngine), numRuns);
    },
    LONG_RUN_MS,
  );

  const search = (leastMin: number): fc.Arbitrary<Search> =>
    fc
      .record({
        from: fc.nat(NODE_COUNT - 1).map((position) => `n${position}`),
        direction: fc.constantFrom("out", "in", "both"),
        label: fc.constantFrom(null, "Road"),
        min: fc.integer({ min: leastMin, max: 3 }),
        max: fc.integer({ min: 1, max: 4 }),
      })
      .filter(({ min, max }) => min <= max);

  it(
    "finds the paths that a naive search finds",
    async () => {
      const mode = fc.constantFrom<Mode>("WALK", "TRAIL", "ACYCLIC", "SIMPLE");
      const property = fc.asyncProperty(search(0), mode, async (wanted, pathMode) => {
        const { from, direction, label, min, max } = wanted;
        const edge = `${direction === "in" ? "<" : ""}-[e${label ? `:${label}` : ""}]-${direction === "out" ? ">" : ""}`;
        const text = `MATCH REPEATABLE ELEMENTS ${pathMode} ({_id: $from})${edge}{${min},${max}}(b) RETURN b._id, [x IN e | x.k]`;
        await expectEverywhere({ text, params: { from } }, naivePaths(elements, wanted, pathMode));
        const ending = text.replace("(b) RETURN", "(b WHERE b._id IN ['n1', 'n2']) RETURN");
        const paths = naivePaths(elements, wanted, pathMode).filter(([end]) => end === "n1" || end === "n2");
        await expectEverywhere({ text: ending, params: { from } }, paths);
      });
      await fc.assert(property, { seed, numRuns: Math.ceil(numRuns / 4) });
    },
    LONG_RUN_MS,
  );

  it(
    "selects from a path of several parts what listing all its matches shows",
    async () => {
      const property = fc.asyncProperty(randomChain, async ({ mode, pattern }) => {
        const match = (selector: string) => `MATCH REPEATABLE ELEMENTS p = ${selector} ${mode} ${pattern}`;
        const returned = "RETURN a._id, z._id, path_length(p), m._id, [x IN pedges(p) | x.k]";
        const listing = await databases.get("memory")?.query({ text: `${match("")} ${returned}`, graph: name });
        const rows = listing?.tables[0]?.rows ?? [];
        const byEnds = new Map<string, (typeof rows)[number][]>();
        for (const row of rows) byEnds.set(`${row[0]} ${row[1]}`, [...(byEnds.get(`${row[0]} ${row[1]}`) ?? []), row]);
        const groups = [...byEnds.values()].map((group) => group.sort((x, y) => Number(x[2]) - Number(y[2])));
        await expectEverywhere(
          { text: `${match("ALL SHORTEST")} ${returned}` },
          groups.flatMap((group) => group.filter((row) => row[2] === group[0]?.[2])),
        );
        await expectEverywhere(
          { text: `${match("SHORTEST 3")} RETURN a._id, z._id, path_length(p)` },
          groups.flatMap((group) => group.slice(0, 3).map((row) => row.slice(0, 3))),
        );
        await expectEverywhere(
          { text: `${match("")} RETURN DISTINCT a._id, z._id` },
          groups.map((group) => group[0]?.slice(0, 2)),
        );
      });
      await fc.assert(property, { seed, numRuns: Math.ceil(numRuns / 4) });
    },
    LONG_RUN_MS,
  );

  it(
    "finds the k-hop neighbours that a naive search finds",
    async () => {
      const property = fc.asyncProperty(search(1), async (wanted) => {
        const { from, direction, label, min, max } = wanted;
        const way = { out: ".direction(right)", in: ".direction(left)", both: "" }[direction];
        const text = `khop().src({_id == $from}).depth(${min}:${max})${way}${label ? `.edge_filter({@${label}})` : ""} as n return n._id`;
        await expectEverywhere({ text, params: { from } }, naiveNeighbours(elements, wanted));
      });
      await fc.assert(property, { seed, numRuns: Math.ceil(numRuns / 4) });
    },
    LONG_RUN_MS,
  );
});

describe.each([
  ["typed", VALUE_SCHEMA],
  ["open", "ANY"],
])("calculations on the %s graph", (name, type) => {
  const graph = `values_${name}`;
  const ask = (store: string, text: string) =>
    outcomeOf(databases.get(store) as Database, { text, graph, params: VALUE_PARAMETERS }, text.includes("ORDER BY"));

  beforeAll(async () => {
    for (const store of ["memory", "postgres"]) {
      await databases.get(store)?.execute({ text: `CREATE GRAPH ${graph} ${type}` });
      await databases.get(store)?.execute({ text: valueRows(name === "open"), graph });
    }
  });

  it(
    "give the engine's results and errors",
    async () => {
      const property = fc.asyncProperty(randomCalculation, async (text) => {
        expect(await ask("postgres", text)).toEqual(await ask("memory", text));
      });
      await fc.assert(property, { seed, numRuns: 5 * numRuns });
    },
    LONG_RUN_MS,
  );
});
