import { expect, it, onTestFinished, vi } from "vitest";
import { scopeOf } from "../../adapters/postgres/graph/reader.js";
import { HopgateError } from "../../src/model/errors/error.js";
import { transact } from "../../src/storage/adapter/transact.js";
import { GraphSession, signal } from "../../src/storage/kit/fixture.js";
import { newNode, recordOf, TOWN } from "../../src/storage/kit/sample.js";
import { startRelay } from "./relay.js";
import { newSite, sampleSite } from "./site.js";

async function relayedSite() {
  const relay = await startRelay();
  const fixture = await newSite().open({}, relay.target);
  return { relay, fixture, graph: await fixture.createGraph() };
}

it("cancels the statement in Postgres when the signal aborts, and gives the signal's reason", async () => {
  const { fixture, raw } = await sampleSite();
  const connect = async () => scopeOf((await fixture.begin("read")).store).connection;
  const [scanning, asking] = [await connect(), await connect()];
  const pids = await Promise.all([scanning, asking].map((one) => one.query("SELECT pg_backend_pid()", [])));
  const sleepers = async () =>
    (await raw(`SELECT FROM pg_stat_activity WHERE wait_event = 'PgSleep' AND pid IN (${pids})`)).length;
  const controller = new AbortController();
  const outcomes = Promise.allSettled([
    scanning.cursor("SELECT pg_sleep(600)", [], controller.signal).next(),
    asking.query("SELECT pg_sleep(600)", [], controller.signal),
  ]);
  await expect.poll(sleepers).toBe(2);

  const reason = new HopgateError("CANCELLED", "Stopped.");
  controller.abort(reason);
  expect(await outcomes).toEqual([0, 1].map(() => ({ status: "rejected", reason })));
  expect(await sleepers()).toBe(0);
});

it("has Postgres stop a statement whose signal never aborts", async () => {
  const { fixture } = await sampleSite();
  const transaction = await fixture.adapter.begin({ access: "read", timeoutMs: 1 }, signal);
  const slept = scopeOf(new GraphSession(transaction, "sample").store).connection.query(
    "SELECT pg_sleep(600)",
    [],
    signal,
  );
  await expect(slept).rejects.toMatchObject({ code: "TIMEOUT" });
  await transaction.rollback();
});

it("fails a scan whose connection drops, and recovers by itself", async () => {
  const { relay, fixture } = await relayedSite();
  const towns = Array.from({ length: 5000 }, (_, number) => newNode(`town ${number}`));
  await fixture.run("write", (session) => session.store.insert(TOWN, towns, signal));
  const session = await fixture.begin("read");
  const batches = session.store.scan("node", TOWN.id, [], signal)[Symbol.asyncIterator]();
  await batches.next();
  relay.cut();
  await expect(batches.next()).rejects.toMatchObject({ code: "STORAGE_UNAVAILABLE" });
  await vi.waitFor(async () => expect(await fixture.run("read", (next) => next.townIds())).toHaveLength(5000), 10_000);
});

it("answers the first request after an outage", async () => {
  const { relay, fixture } = await relayedSite();
  const read = () => fixture.run("read", (session) => session.townIds());
  relay.stop();
  for (let attempt = 0; attempt < 5; attempt++) {
    await expect(read()).rejects.toMatchObject({ code: "STORAGE_UNAVAILABLE" });
  }
  await relay.resume();
  expect(await read()).toEqual([]);
});

it("reports a commit whose answer is lost as unknown, and does not run it again", async () => {
  const { relay, fixture } = await relayedSite();
  const work = vi.fn(async (session: GraphSession) => {
    await session.add(TOWN, newNode("ash"));
    relay.cutAfter("COMMIT");
  });
  await expect(fixture.run("write", work)).rejects.toMatchObject({ code: "COMMIT_UNKNOWN" });
  expect(work).toHaveBeenCalledOnce();
});

it("reports a commit on a silent link as unknown once its request has ended, and goes on", async () => {
  const { relay, fixture } = await relayedSite();
  const request = new AbortController();
  const written = transact(fixture.adapter, { access: "write", graph: "sample" }, request.signal, (transaction) => {
    relay.silenceAfter("COMMIT");
    return new GraphSession(transaction, "sample").add(TOWN, newNode("ash"));
  });
  await expect.poll(() => fixture.run("read", (session) => session.townIds())).toEqual(["ash"]);
  request.abort(new HopgateError("TIMEOUT", "Too late."));
  await expect(written).rejects.toMatchObject({ code: "COMMIT_UNKNOWN" });
  await fixture.run("write", (session) => session.add(TOWN, newNode("elm")));
});

it("does not wait for ever on a silent link, even with no time limit", async () => {
  const { relay, fixture } = await relayedSite();
  const [committing, leaving] = [await fixture.begin("write"), await fixture.begin("write")];
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => void vi.useRealTimers());
  relay.silenceAfter("COMMIT");
  const committed = committing.transaction.commit().catch((error) => error.code);
  await vi.advanceTimersByTimeAsync(30_000);
  expect(await committed).toBe("COMMIT_UNKNOWN");
  vi.useRealTimers();
  relay.silenceAfter("ROLLBACK");
  await leaving.transaction.rollback();
});

it("fails a load whose connection drops, and keeps none of it", async () => {
  const { relay, fixture, graph } = await relayedSite();
  const load = fixture.run("exclusive", async ({ transaction }) => {
    const loader = await transaction.bulkLoad(graph.id, signal);
    relay.cutAfter("fatal");
    await loader.addNodes(TOWN, [{ row: 1, ...newNode("fatal") }]);
    await loader.finish();
  });
  await expect(load).rejects.toMatchObject({ code: "STORAGE_UNAVAILABLE" });
  expect(await fixture.run("read", (session) => session.townIds())).toEqual([]);
});

it("reports a row that Postgres rejects during a load", async () => {
  const { fixture, graph } = await sampleSite();
  const { transaction } = await fixture.begin("exclusive");
  const loader = await transaction.bulkLoad(graph.id, signal);
  await loader.addNodes(TOWN, [{ row: 1, id: "vast", labels: [], properties: recordOf({ size: 2n ** 40n }) }]);
  await expect(loader.finish()).rejects.toBeInstanceOf(HopgateError);
});

it("does not acknowledge the commit of a transaction in which a statement failed", async () => {
  const { fixture } = await sampleSite();
  const session = await fixture.begin("write");
  await session.add(TOWN, newNode("ash"));
  await expect(session.add(TOWN, newNode("a\0b"))).rejects.toMatchObject({ code: "INVALID_VALUE" });
  await expect(session.transaction.commit()).rejects.toMatchObject({ code: "INVALID_VALUE" });
  expect(await fixture.run("read", (next) => next.townIds())).toEqual([]);
});

it("gives every row of a scan that has outgrown one batch since it last ran", async () => {
  const { fixture } = await sampleSite();
  await fixture.populate();
  expect(await fixture.run("read", (session) => session.townIds())).toHaveLength(2);
  const towns = Array.from({ length: 4094 }, (_, number) => newNode(`town ${number}`));
  await fixture.run("write", (session) => session.store.insert(TOWN, towns, signal));
  expect(new Set(await fixture.run("read", (session) => session.townIds())).size).toBe(4096);
});
