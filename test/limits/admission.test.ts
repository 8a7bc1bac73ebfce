import { type OpenOptions, open, serve } from "hopgate";
import { describe, expect, onTestFinished, test } from "vitest";
import { openPostgres } from "../../adapters/postgres/index.js";
import { Admission } from "../../src/model/limits/admission.js";
import { limitsOf } from "../../src/model/limits/declarations.js";
import { resultsOf, TRANSPORTS } from "../gateway/client.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";

const ENDLESS = "FOR a IN range(1, 9999) FOR b IN range(1, 9999) RETURN a";
const { signal } = new AbortController();

async function openWith(options: OpenOptions, storage: Parameters<typeof open>[0] = "memory:") {
  const database = await open(storage, options);
  onTestFinished(() => database.close());
  /** A stream that is not read keeps its place. */
  const occupy = async () => {
    const stream = database.stream({ text: ENDLESS });
    await stream.next();
    return stream;
  };
  return { database, occupy, admission: database.services.admission };
}

test("the defaults let 64 requests of one user in at once", () => {
  const admission = new Admission(limitsOf({}));
  for (let count = 0; count < 64; count++) expect(admission.enter("root", signal)).toBeUndefined();
});

test("users take turns, and one cannot fill the queue or take every place", async () => {
  const admission = new Admission(limitsOf({ maxRunning: 2, maxRunningPerUser: 1, maxQueued: 4 }));
  expect([admission.enter("ann", signal), admission.enter("eve", signal)]).toEqual([undefined, undefined]);
  const order: string[] = [];
  const visit = async (user: string) => {
    await admission.enter(user, signal);
    order.push(user);
    admission.leave(user);
  };
  const visits = [visit("ann"), visit("ann")];
  await expect(visit("ann")).rejects.toMatchObject({ code: "BUSY" });
  visits.push(visit("bob"), visit("bob"));
  await expect(visit("cid")).rejects.toMatchObject({ code: "BUSY" });
  admission.leave("ann");
  await Promise.all(visits);
  expect(order).toEqual(["ann", "bob", "ann", "bob"]);
  expect([admission.running.total, admission.queued.total]).toEqual([1, 0]);
});

test("a request waits for its turn, and one that gives up leaves the queue", async () => {
  const { database, occupy, admission } = await openWith({ maxRunning: 1 });
  const stream = await occupy();
  const client = new AbortController();
  const [leaving, staying] = [client.signal, signal].map((signal) => database.query({ text: "RETURN 1", signal }));
  expect(admission.queued.total).toBe(2);
  client.abort(new Error("Left"));
  await expect(leaving).rejects.toThrow("Left");
  await stream.return(undefined);
  expect((await staying).tables[0]?.rows).toEqual([[1]]);
  expect([admission.running.total, admission.queued.total]).toEqual([0, 0]);
});

test("a request that has waited too long is told so, while TOP and KILL do not wait", async () => {
  const { database, occupy } = await openWith({ maxRunningPerUser: 1, queueTimeoutMs: 5 });
  await occupy();
  const busy = { code: "BUSY", message: expect.stringMatching(/--max-running-per-user.*--queue-timeout/) };
  await expect(database.query({ text: "RETURN 1" })).rejects.toMatchObject(busy);
  const [id] = (await database.query({ text: "TOP" })).tables[0]?.rows[0] ?? [];
  await database.execute({ text: `kill("${id}")` });
  expect((await database.query({ text: "RETURN 1" })).tables[0]?.rows).toEqual([[1]]);
});

test("a stream that is not read loses its place, and ends with an error", async () => {
  const { occupy, admission } = await openWith({ streamTimeoutMs: 5 });
  const stream = await occupy();
  await expect.poll(() => admission.running.total).toBe(0);
  await expect(stream.next()).rejects.toMatchObject({ code: "TIMEOUT" });
});

test("streams that are not read leave Postgres connections for the others", async () => {
  const url = `${postgresUrl()}${postgresUrl().includes("?") ? "&" : "?"}max=2`;
  const { database, occupy } = await openWith({}, await openPostgres(url, { namespace: freshNamespace() }));
  await Promise.all([occupy(), occupy()]);
  expect((await database.query({ text: "MATCH (n) RETURN count(n)" })).tables[0]?.rows).toEqual([[0]]);
});

describe.each(TRANSPORTS)("over $name", ({ connect }) => {
  test("a user's subscriptions are limited, and one that ends makes room", async () => {
    const { database, admission } = await openWith({ maxSubscriptionsPerUser: 1 });
    const gateway = await serve(database, { port: 0 });
    onTestFinished(() => gateway.close());
    const subscribe = (text: string) =>
      connect(gateway.url).iterate({ query: `subscription { stream(text: "${text}") { rows } }` });
    const first = subscribe(ENDLESS);
    await first.next();
    expect(await resultsOf(subscribe("RETURN 1"))).toMatchObject([
      { errors: [{ extensions: { code: "LIMIT_EXCEEDED" } }] },
    ]);
    await first.return?.();
    await expect.poll(() => admission.subscriptions.total).toBe(0);
    for (const text of ["RETURN 1", "RETURN 1 / 0", "RETURN", "RETURN 2"]) await resultsOf(subscribe(text));
    await expect.poll(() => admission.subscriptions.total).toBe(0);
  });
});
