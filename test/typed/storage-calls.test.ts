import type { StorageAdapter } from "hopgate/adapter";
import { expect, onTestFinished, test } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { HopgateError } from "../../src/model/errors/error.js";
import { STORES } from "../support/stores.js";
import { LIBRARY, openSite, watchTransactions } from "./site.js";
import { WORK } from "./work.js";

/** Notes every read of elements, with its arguments. `onRead` is awaited before each fetch by `_id`. */
function watchReads(adapter: StorageAdapter, onRead?: () => Promise<unknown>) {
  const calls: { method: string; args: unknown[] }[] = [];
  const noted = (target: object, method: string) => {
    const original = target[method].bind(target);
    target[method] = (...args: unknown[]) => {
      calls.push({ method, args });
      return onRead && method === "fetchByIds" ? onRead().then(() => original(...args)) : original(...args);
    };
  };
  const [begin, pushdown] = [adapter.begin.bind(adapter), adapter.pushdown?.bind(adapter)];
  const watched = new WeakSet<object>();
  adapter.begin = async (options, signal) => {
    const transaction = await begin(options, signal);
    const graph = transaction.graph.bind(transaction);
    transaction.graph = (definition) => {
      const reader = graph(definition);
      if (!watched.has(reader)) for (const method of ["scan", "fetch", "fetchByIds", "expand"]) noted(reader, method);
      watched.add(reader);
      return reader;
    };
    return transaction;
  };
  if (pushdown) {
    adapter.pushdown = (offer) => {
      const fragment = pushdown(offer);
      if (fragment) noted(fragment, "run");
      return fragment;
    };
  }
  return calls;
}

// The engine reads for 1,024 rows at a time, so where it runs the plan, each level here stays within that.
test.each([
  { ...STORES[0], children: 1 },
  { ...STORES[1], children: 3 },
])("on $name, a query three levels deep makes as many calls for 10 parents as for 1,000", async (store) => {
  const adapter = await store.open();
  const calls = watchReads(adapter);
  const site = await openSite(
    "tree",
    "CREATE GRAPH tree { NODE part ({n INT32}), EDGE has ()-[{n INT32}]->() }",
    adapter,
    { cacheBytes: 0 },
  );
  onTestFinished(() => site.close());
  await site.execute(
    `FOR n IN range(1, 1000) INSERT (p:part {n: n}) FOR child IN range(1, ${store.children})
     INSERT (p)-[:has {n: child}]->(:part {n: -1})-[:has {n: child}]->(:part {n: -2})`,
  );
  const callsFor = async (first: number) => {
    calls.length = 0;
    const { part } = await site.data(
      `query ($first: Int) { part(first: $first, where: {n: {gt: 0}}) { nodes { n
        hasOut(orderBy: {n: DESC}) { totalCount edges { n _fromNode { _values } node { ... on Part { n
          hasOut(first: 5) { nodes { ... on Part { n } } }
        } } } }
      } } }`,
      { first },
    );
    expect(part.nodes).toHaveLength(first);
    expect(part.nodes.at(-1).hasOut.edges.at(-1).node.hasOut.nodes).toEqual([{ n: -2 }]);
    // A fragment that is read whole is one statement, where a cursor would be one for each batch.
    for (const { method, args } of calls) if (method === "run") expect(args[1]).toMatchObject({ readWhole: true });
    return calls.map(({ method }) => method).sort();
  };
  const forFew = await callsFor(10);
  expect(forFew.length).toBeGreaterThanOrEqual(3);
  expect(await callsFor(1000)).toEqual(forFew);
});

test("only the selected properties are read", async () => {
  const adapter = openMemory();
  const site = await openSite("library", LIBRARY, adapter);
  onTestFinished(() => site.close());
  const calls = watchReads(adapter);
  await site.data(`{ author { nodes { name born @skip(if: true) wroteOut { nodes { ... on Book { year } } } } } }`);
  const selections = calls.flatMap(({ method, args }) => (method === "expand" ? args[0].selection : args[2]));
  expect([...new Set(selections)].sort()).toEqual(["name", "year"]);
});

test("one request reads one snapshot", async () => {
  const adapter = openMemory();
  const site = await openSite("library", LIBRARY, adapter);
  onTestFinished(() => site.close());
  let meanwhile: (() => Promise<unknown>) | undefined = () => site.execute("MATCH (b:book) DETACH DELETE b");
  watchReads(adapter, async () => {
    const write = meanwhile;
    meanwhile = undefined;
    await write?.();
  });
  const query = '{ authorById(_id: "ada") { wroteOut { totalCount } } }';
  expect((await site.data(query)).authorById.wroteOut.totalCount).toBe(2);
  expect((await site.data(query)).authorById.wroteOut.totalCount).toBe(0);
});

test("mutations that lose to another transaction are run again as a whole", async () => {
  const adapter = openMemory();
  const site = await openSite("library", LIBRARY, adapter);
  onTestFinished(() => site.close());
  const losses = { commit: 1, read: 1 };
  const lose = (when: keyof typeof losses) => async () => {
    if (losses[when]-- > 0) throw new HopgateError("CONFLICT", "Lost.");
  };
  const transactions = watchTransactions(adapter, lose("commit"));
  watchReads(adapter, lose("read"));
  const data = await site.data(`mutation {
    insertAuthor(input: {name: "Di"}) { name }
    updateAuthor(_id: "ada", set: {born: 1}) { born }
  }`);
  expect(data).toEqual({ insertAuthor: { name: "Di" }, updateAuthor: { born: 1 } });
  expect(Math.max(losses.commit, losses.read)).toBeLessThan(0);
  expect((await site.data("{ author { totalCount } }")).author.totalCount).toBe(4);
  expect(transactions.open).toBe(0);
});

test.each(STORES.slice(0, 2))(
  "on $name, relationships and computed fields read for all their parents at once",
  async (store) => {
    const adapter = await store.open();
    const calls = watchReads(adapter);
    const site = await openSite("work", WORK, adapter, { cacheBytes: 0 });
    onTestFinished(() => site.close());
    const callsWith = async (more: number) => {
      await site.execute(`MATCH (a {_id: 'a'}) FOR n IN range(1, ${more})
      INSERT (t:Task {title: 'More', points: n})-[:assignedTo]->(:User {name: 'More'}), (t)-[:dependsOn]->(a)`);
      calls.length = 0;
      await site.data(`{ Task(first: 500, where: {blockers: {gte: 0}}, orderBy: [{assignedTo: {name: ASC}}, {dependsOn: {count: ASC}}]) {
      nodes { blockers upstream { nodes { title } } assignedTo { name titles biggest { title } } } } }`);
      return calls.length;
    };
    const few = await callsWith(5);
    expect(await callsWith(200)).toBeLessThan(few + 10);
  },
);
