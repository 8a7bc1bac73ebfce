import { createClient } from "graphql-ws";
import { expect, onTestFinished, test, vi } from "vitest";
import WebSocket from "ws";
import { openMemory } from "../../adapters/memory/index.js";
import { openPostgres } from "../../adapters/postgres/index.js";
import { Follower } from "../../src/interfaces/graphql/typed/run/follower.js";
import { resultsOf, webSocketUrl } from "../gateway/client.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { LIBRARY, openSite, take } from "./site.js";

const SUBSCRIBERS = 200;

async function connected(adapter) {
  const site = await openSite("library", LIBRARY, adapter);
  const client = createClient({ url: webSocketUrl(site.url), webSocketImpl: WebSocket, retryAttempts: 0 });
  onTestFinished(async () => {
    await client.dispose();
    await site.close();
  });
  return { site, subscribe: (query: string) => client.iterate({ query }) };
}

test.each([
  ["memory", async () => openMemory()],
  ["Postgres", () => openPostgres(postgresUrl(), { namespace: freshNamespace() })],
])("on %s, subscribers with filters of their own share their reads of the log", async (_name, open) => {
  const adapter = await open();
  const { site, subscribe } = await connected(adapter);
  const waiting = vi.spyOn(Follower.prototype, "next");
  const events = Array.from({ length: SUBSCRIBERS }, (_, year) =>
    take(subscribe(`subscription { bookChanges(where: {year: {in: [${year}, -1]}}) { after { year } } }`), 2),
  );
  await expect.poll(() => waiting.mock.calls.length).toBeGreaterThanOrEqual(SUBSCRIBERS);

  const begin = vi.spyOn(adapter, "begin");
  await site.execute(`FOR year IN range(0, ${SUBSCRIBERS - 1}) INSERT (:book {year: year})`);
  await site.execute("INSERT (:book {year: -1})");
  for (const [year, received] of (await Promise.all(events)).entries()) {
    expect(received).toEqual([{ after: { year } }, { after: { year: -1 } }]);
  }
  // Those that name no graph are the gateway's periodic work.
  expect(begin.mock.calls.filter(([{ graph }]) => graph === "library").length).toBeLessThan(SUBSCRIBERS / 2);
});

test("a subscriber that falls pages behind misses nothing, and an idle one ends with its graph", async () => {
  const { site, subscribe } = await connected(openMemory());
  const waiting = vi.spyOn(Follower.prototype, "next");
  const books = take(subscribe("subscription { bookChanges { after { year } } }"), 1201);
  const authors = resultsOf(subscribe("subscription { authorChanges { type } }"));
  await expect.poll(() => waiting.mock.calls.length).toBe(2);
  await site.execute("FOR year IN range(0, 1199) INSERT (:book {year: year}); INSERT (:book {year: 1200})");
  expect((await books).map(({ after }) => after.year)).toEqual(Array.from({ length: 1201 }, (_, year) => year));
  await site.execute("DROP GRAPH library");
  expect(await authors).toMatchObject([{ errors: [{ extensions: { code: "UNKNOWN_NAME" } }] }]);
});

test("those who follow a job share their reads of it", async () => {
  const { site, subscribe } = await connected(openMemory());
  const { jobs } = site.database.services;
  const finishers: ((result: undefined) => void)[] = [];
  const work = () => new Promise<undefined>((resolve) => finishers.push(resolve));
  const { id } = await jobs.start({ graphId: 2, type: "TEST", query: "" }, work, new AbortController().signal);
  const followers = Array.from({ length: 50 }, () => subscribe(`subscription { jobProgress(id: "${id}") { status } }`));
  await Promise.all(followers.map((results) => results.next()));
  const get = vi.spyOn(jobs, "get");
  finishers[0](undefined);
  for (const results of followers) expect(await take(results, 1)).toEqual([{ status: "FINISHED" }]);
  expect(get.mock.calls.length).toBeLessThan(25);
});
