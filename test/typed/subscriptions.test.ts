import { once } from "node:events";
import { get } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { importFiles } from "hopgate";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { openPostgres } from "../../adapters/postgres/index.js";
import { resultsOf, TRANSPORTS } from "../gateway/client.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { scratchFile } from "../support/scratch.js";
import { LIBRARY, openSite, type Site, take, watchTransactions } from "./site.js";

async function librarySite(adapter = openMemory()) {
  const site = await openSite("library", LIBRARY, adapter);
  onTestFinished(() => site.close());
  return site;
}

const cursorOf = async (site: Site): Promise<string> => (await site.data("{ _changeCursor }"))._changeCursor;

const failure = (code: string) => ({ errors: [{ extensions: { code } }] });

describe.each(TRANSPORTS)("over $name", ({ connect }) => {
  test("changes come in order, from any language, if they pass the filter before or after", async () => {
    const site = await librarySite();
    const query = `subscription ($after: String) { bookChanges(after: $after, where: {year: {gt: 2020}}) {
      cursor type reason before { year } after { year title }
    } }`;
    const first = take(connect(site.url).iterate({ query, variables: { after: await cursorOf(site) } }), 6);
    await site.data('mutation { insertBookMany(input: [{year: 1}, {_id: "x", year: 2021}]) { count } }');
    await site.execute("START TRANSACTION; INSERT (:book {year: 2999}); ROLLBACK");
    await site.execute('update().nodes({_id == "x"}).set({year: 3})');
    await site.execute("MATCH (b {_id: 'x'}) SET b.year = 4; MATCH (b {_id: 'x'}) SET b.year = 2030, b.title = 'X'");
    await site.execute("MATCH (b {_id: 'x'}) DELETE b");
    await importFiles(site.database, {
      graph: "library",
      nodes: [scratchFile("a.csv", "~id,~label\na,book\nb,book\n")],
    });
    await site.execute("INSERT (:author), (:book {year: 2040})");

    const events = await first;
    expect(events).toMatchObject([
      { type: "INSERTED", before: null, after: { year: 2021 } },
      { type: "UPDATED", before: { year: 2021 }, after: { year: 3 } },
      { type: "UPDATED", before: { year: 4 }, after: { year: 2030, title: "X" } },
      { type: "DELETED", before: { year: 2030 }, after: null },
      { type: "BULK", reason: "LOAD", before: null, after: null },
      { type: "INSERTED", after: { year: 2040 } },
    ]);
    const resumed = connect(site.url).iterate({ query, variables: { after: events[2].cursor } });
    expect(await take(resumed, 3)).toEqual(events.slice(3));
  });

  test("a change of an edge has its ends, even those that are gone", async () => {
    const site = await librarySite();
    const after = await cursorOf(site);
    await site.execute("MATCH (b {_id: 'bo'}) DETACH DELETE b");
    const query = `subscription { _changes(after: "${after}", nodes: {}, edges: {_to: {eq: "reefs"}}) {
      before { __typename ... on WroteEdge { share _from _fromNode { _id } node { ... on Book { title } } } }
    } }`;
    expect(await take(connect(site.url).iterate({ query }), 2)).toEqual([
      { before: { __typename: "WroteEdge", share: 60, _from: "bo", _fromNode: null, node: { title: "Cold Reefs" } } },
      { before: { __typename: "Author" } },
    ]);
  });

  test("a bad or expired cursor, a filter that cannot be run and an outdated schema are errors", async () => {
    const site = await librarySite();
    const outcome = (args: string) =>
      resultsOf(connect(site.url).iterate({ query: `subscription { bookChanges(${args}) { type } }` }));
    expect(await outcome('after: "nonsense"')).toMatchObject([failure("INVALID_VALUE")]);
    expect(await outcome('where: {_search: {index: "none", query: "a"}}')).toMatchObject([failure("UNKNOWN_NAME")]);

    const old = await cursorOf(site);
    await site.execute("INSERT (:book)");
    await site.database.services.adapter.changeLog.prune(0, new AbortController().signal);
    expect(await outcome(`after: "${old}"`)).toMatchObject([failure("CURSOR_EXPIRED")]);

    const query = `subscription { bookChanges(after: "${await cursorOf(site)}") { after { year } } }`;
    const results = connect(site.url).iterate({ query });
    await site.execute("INSERT (:book)");
    await results.next();
    await site.execute('alter().node_property(@book.year).set({name: "printed"})');
    await site.execute("INSERT (:book {printed: 1})");
    expect((await resultsOf(results)).at(-1)).toMatchObject(failure("CONFLICT"));
  });

  test("an algorithm streams typed rows, whose nodes resolve to their fields", async () => {
    const site = await librarySite();
    const client = connect(site.url);
    const degrees = await resultsOf(
      client.iterate({
        query: `subscription { degree(order: "desc", limit: 3, direction: "in", batchSize: 2) {
          degree_centrality node { ... on Book { wroteIn { totalCount } } }
        } }`,
      }),
    );
    expect(degrees.map(({ data }) => data.degree.map((row) => row.degree_centrality))).toEqual([[3, 3], [2]]);
    expect(degrees[1].data.degree[0].node).toEqual({ wroteIn: { totalCount: 1 } });

    const query = `subscription { sssp(ids: "maps", direction: "out", edge_schema_property: "pages", record_path: true) {
      totalCost node { _id } path { nodes { _id } edges { ... on CitesEdge { pages } } }
    } }`;
    const [rows] = await take(client.iterate({ query }), 1);
    expect(rows.find(({ totalCost }) => totalCost === 3)).toEqual({
      totalCost: 3,
      node: null,
      path: { nodes: [{ _id: "maps" }, { _id: "dunes" }, { _id: "reefs" }], edges: [{ pages: 1 }, { pages: 2 }] },
    });
    const refused = client.iterate({ query: "subscription { page_rank(damping: 7) { rank } }" });
    expect(await resultsOf(refused)).toMatchObject([failure("INVALID_VALUE")]);
  });

  test("a job's progress is sent until it ends", async () => {
    const site = await librarySite();
    const [{ id: graphId }] = (await site.database.transact({ text: "" }, "read", (read) => read.storage())).catalog
      .graphs;
    let finish = () => {};
    const { id } = await site.database.services.jobs.start(
      { graphId, type: "TEST", query: "" },
      ({ progress }) => {
        progress(0.5);
        return new Promise((resolve) => {
          finish = () => resolve({ done: true });
        });
      },
      new AbortController().signal,
    );
    const query = `subscription { jobProgress(id: "${id}") { status progress result } }`;
    const results = connect(site.url).iterate({ query });
    expect((await results.next()).value.data.jobProgress).toEqual({ status: "RUNNING", progress: 0.5, result: null });
    finish();
    expect(await resultsOf(results)).toEqual([
      { data: { jobProgress: { status: "FINISHED", progress: 1, result: { done: true } } } },
    ]);
  });

  test("a client that leaves stops watching the log", async () => {
    const site = await librarySite();
    const { changeLog } = site.database.services.adapter;
    const [watch, unwatched] = [changeLog.watch.bind(changeLog), vi.fn()];
    const watching = vi.spyOn(changeLog, "watch").mockImplementation((listener) => {
      const unwatch = watch(listener);
      return () => unwatched(unwatch());
    });
    const results = connect(site.url).iterate({ query: "subscription { bookChanges { after { year } } }" });
    await vi.waitFor(() => expect(watching).toHaveBeenCalled(), { timeout: 20_000 });
    await site.execute("INSERT (:book {year: 7})");
    expect(await take(results, 1)).toEqual([{ after: { year: 7 } }]);
    await vi.waitFor(() => expect(unwatched).toHaveBeenCalled(), { timeout: 20_000 });
  });
});

test("an algorithm whose client does not read holds no transaction, and ends when the client leaves", async () => {
  const adapter = openMemory();
  const site = await librarySite(adapter);
  const transactions = watchTransactions(adapter);
  const events = vi.spyOn(site.database, "transact");
  const { processes } = site.database.services;
  const running = async () => (await processes.list(new AbortController().signal)).length;
  await site.execute("MATCH (b:book) SET b.title = $title", { title: "x".repeat(50_000) });
  const query = "subscription { random_walk(walk_num: 100000, walk_length: 5, batchSize: 5) { nodes { _values } } }";
  const [response] = await once(
    get(`${site.url}?query=${query}`, { headers: { accept: "text/event-stream" } }),
    "response",
  );
  for (let seen = 0; seen === 0 || seen !== events.mock.calls.length; await sleep(300)) seen = events.mock.calls.length;
  expect(events.mock.calls.length).toBeLessThan(100);
  await vi.waitFor(() => expect(transactions.open).toBe(0), { timeout: 20_000 });
  expect(await running()).toBe(1);
  response.destroy();
  await vi.waitFor(async () => expect(await running()).toBe(0), { timeout: 20_000 });
});

test("with two gateways and racing writers, a subscriber that keeps reconnecting sees each commit once", async () => {
  const namespace = freshNamespace();
  const sites: Site[] = [];
  for (const setup of ["CREATE GRAPH race { NODE runner ({lap INT32}) }", ""]) {
    const adapter = await openPostgres(postgresUrl(), { namespace });
    let commits = 0;
    // Some commits are held back, so that later transactions overtake them.
    watchTransactions(adapter, () => sleep([0, 40, 0, 5, 90][commits++ % 5]));
    const site = await openSite("race", setup, adapter);
    onTestFinished(() => site.close());
    sites.push(site);
  }
  const [writers, laps] = [["a", "b", "c", "d"], 6];
  let cursor = await cursorOf(sites[0]);

  const write = async (writer: string, position: number) => {
    for (let lap = 1; lap <= laps; lap++) {
      const site = sites[(position + lap) % 2];
      const upsert = (value: number) => `upsertRunner(input: {_id: "${writer}", lap: ${value}}) { lap }`;
      if (lap % 2 === 0) await site.error(`mutation { ${upsert(-1)} insertRunner(input: {_id: "${writer}"}) { lap } }`);
      if (lap % 3 === 0) await site.execute(`MATCH (r {_id: '${writer}'}) SET r.lap = ${lap}`);
      else await site.data(`mutation { ${upsert(lap)} }`);
    }
  };
  const written = Promise.all(writers.map(write)).then(() => sites[0].execute("INSERT (:runner {_id: 'end'})"));

  const seen: { _id: string; lap: number }[] = [];
  const query = "subscription ($cursor: String) { runnerChanges(after: $cursor) { cursor after { _id lap } } }";
  for (let round = 0; seen.at(-1)?._id !== "end"; round++) {
    const client = TRANSPORTS[(round >> 1) % 2].connect(sites[round % 2].url);
    const wanted = Math.min(1 + (round % 4), writers.length * laps + 1 - seen.length);
    for (const event of await take(client.iterate({ query, variables: { cursor } }), Math.max(wanted, 1))) {
      seen.push(event.after);
      cursor = event.cursor;
    }
  }
  await written;
  expect(seen).toHaveLength(writers.length * laps + 1);
  for (const writer of writers) {
    expect(seen.filter(({ _id }) => _id === writer).map(({ lap }) => lap)).toEqual([1, 2, 3, 4, 5, 6]);
  }
});
