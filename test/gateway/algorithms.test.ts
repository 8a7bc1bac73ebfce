import { once } from "node:events";
import { get } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { type Database, open, type RunningGateway, serve } from "hopgate";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { ThreadPool } from "../../src/database/analytics/workers/pool.js";
import { chain, plantedCommunities } from "../algorithms/graphs.js";
import { loadGraph } from "../support/load-graph.js";
import { post, TRANSPORTS } from "./client.js";

const triangles = (graph: string) => `subscription {
  stream(graph: "${graph}", text: "CALL algo.triangle_counting.stream({result_type: 2}) YIELD t RETURN t") { rows }
}`;

let database: Database;
let gateway: RunningGateway;
beforeAll(async () => {
  database = await open("memory:");
  gateway = await serve(database, { port: 0 });
});
afterAll(async () => {
  await gateway.close();
  await database.close();
});

/** Tells how many threads have been taken from the pool since now, and are not back. */
function watchThreads() {
  const acquire = vi.spyOn(ThreadPool.prototype, "acquire");
  const acquireSpare = vi.spyOn(ThreadPool.prototype, "acquireSpare");
  const release = vi.spyOn(ThreadPool.prototype, "release");
  const spares = () => acquireSpare.mock.results.filter(({ value }) => value).length;
  return () => acquire.mock.calls.length + spares() - release.mock.calls.length;
}

test.each(TRANSPORTS)("a slow client over $name gets every triangle once", async ({ name, connect }) => {
  await loadGraph(database, name, plantedCommunities(1, 1, 40, 1));
  const received: string[] = [];
  for await (const { data } of connect(gateway.url).iterate<{ stream: { rows: string[][][] } }>({
    query: triangles(name),
  })) {
    for (const [edges] of data?.stream.rows ?? []) received.push(String(edges?.toSorted()));
    await sleep(5);
  }
  expect(received).toHaveLength((40 * 39 * 38) / 6);
  expect(new Set(received).size).toBe(received.length);
});

test("triangles are found no faster than the client reads, and no more once it leaves", async () => {
  const sides = chain(3).edges.concat([[2, 0]]);
  await loadGraph(database, "billion", { nodeCount: 3, edges: Array(1000).fill(sides).flat() });
  const busyThreads = watchThreads();
  const stream = database.stream.bind(database);
  let sent = 0;
  vi.spyOn(database, "stream").mockImplementation(async function* (request) {
    for await (const table of stream(request)) {
      sent += table.rows.length;
      yield table;
    }
  });

  const url = `${gateway.url}?query=${encodeURIComponent(triangles("billion"))}`;
  const [response] = await once(get(url, { headers: { accept: "text/event-stream" } }), "response");
  for (let seen = 0; seen === 0 || seen !== sent; await sleep(200)) seen = sent;
  expect(sent).toBeLessThan(1_000_000);
  expect(busyThreads()).toBe(1);

  response.destroy();
  await expect.poll(busyThreads).toBe(0);
});

test("small queries are answered while betweenness runs, which stops when its client leaves", async () => {
  const { nodeCount, edges } = chain(30_000);
  await loadGraph(database, "ring", { nodeCount, edges: [...edges, [nodeCount - 1, 0]] });
  const busyThreads = watchThreads();
  const leaving = new AbortController();
  const query =
    '{ query(graph: "ring", text: "CALL algo.betweenness_centrality.run({}) YIELD r RETURN r") { warnings } }';
  const running = fetch(`${gateway.url}?query=${encodeURIComponent(query)}`, { signal: leaving.signal });
  await expect.poll(busyThreads).toBeGreaterThan(0);

  for (let node = 0; node < 20; node++) {
    const text = `MATCH ({_id: 'n${node}'})->(next) RETURN next._id`;
    const { data } = await post(gateway.url, {
      query: `{ query(graph: "ring", text: "${text}") { tables { rows } } }`,
    });
    expect(data.query.tables).toEqual([{ rows: [[`n${node + 1}`]] }]);
  }
  expect(busyThreads()).toBeGreaterThan(0);

  leaving.abort();
  await expect(running).rejects.toThrow();
  await expect.poll(busyThreads).toBe(0);
});
