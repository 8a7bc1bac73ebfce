import { once } from "node:events";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Database } from "../../src/database/engine/database.js";
import { checkFileName } from "../../src/database/jobs/files.js";
import { Jobs } from "../../src/database/jobs/jobs.js";
import { HopgateError } from "../../src/model/errors/error.js";
import type { StorageAdapter } from "../../src/storage/adapter/contract.js";
import { transact } from "../../src/storage/adapter/transact.js";
import { STORES } from "../support/stores.js";

const signal = new AbortController().signal;
const describing = (graphId = 1) => ({ graphId, type: "TEST", query: "a statement" });

async function untilStopped(control) {
  control.progress(0.5);
  await once(control.signal, "abort");
  throw control.signal.reason;
}

describe.each(STORES.slice(0, 2))("jobs on $name", (store) => {
  let adapter: StorageAdapter;
  let here: Jobs;
  let elsewhere: Jobs;
  beforeAll(async () => {
    adapter = await store.open();
    here = new Jobs(adapter, 20);
    elsewhere = new Jobs(adapter);
  });
  afterAll(async () => {
    await here.close();
    await adapter.close();
  });

  const storedChunks = () =>
    transact(adapter, { access: "read" }, signal, (transaction) => transaction.readDocuments("job-chunks", "", signal));

  test("another gateway reads a job's result and files, until it is cleared", async () => {
    const lines = Array.from({ length: 40_000 }, (_, index) => `${index},größe\0\n`);
    const work = async ({ writeFile }) => {
      await writeFile("big.csv", lines);
      await writeFile("empty", []);
      return { rows: lines.length };
    };
    const { id } = await here.start(describing(), work, signal);
    await here.wait(id, signal);
    expect(await elsewhere.wait(id, signal)).toMatchObject({ status: "FINISHED", result: { rows: 40_000 } });

    const { bytes, content } = await elsewhere.openFile(id, "big.csv", signal);
    const chunks = [];
    for await (const chunk of content) chunks.push(chunk);
    expect(chunks.length).toBeGreaterThan(1);
    expect(Buffer.concat(chunks).toString()).toBe(lines.join(""));
    expect(bytes).toBe(Buffer.byteLength(lines.join("")));
    expect((await elsewhere.openFile(id, "empty", signal)).bytes).toBe(0);

    await elsewhere.clear(id, signal);
    await expect(here.openFile(id, "big.csv", signal)).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
    expect(await storedChunks()).toEqual([]);
  });

  test("a failed job keeps its cause and none of its files", async () => {
    const work = async ({ writeFile }) => {
      await writeFile("half.csv", ["a,b\n"]);
      throw new HopgateError("INVALID_VALUE", "A weight is negative.");
    };
    const { id } = await here.start(describing(), work, signal);
    await expect(here.wait(id, signal)).rejects.toThrow(`Job ${id} failed: A weight is negative.`);
    expect(await elsewhere.get(id, signal)).toMatchObject({ status: "FAILED", files: [] });
    expect(await storedChunks()).toEqual([]);
  });

  test("the text of a fault goes to the log, not to the job", async () => {
    const log = vi.spyOn(console, "error").mockImplementation(() => undefined);
    const { id } = await here.start(describing(), () => Promise.reject(new Error("select secret")), signal);
    await expect(here.wait(id, signal)).rejects.toThrow(`Job ${id} failed: An internal error ended it.`);
    expect(log).toHaveBeenCalledOnce();
    log.mockRestore();
  });

  test("another gateway sees a job's progress, and stops it", async () => {
    const { id } = await here.start(describing(), untilStopped, signal);
    await expect.poll(async () => (await elsewhere.get(id, signal)).progress).toBe(0.5);
    await expect(elsewhere.clear(id, signal)).rejects.toMatchObject({ code: "IN_USE" });
    await elsewhere.stop(id, signal);
    await expect(here.wait(id, signal)).rejects.toThrow("was stopped");
    await expect(elsewhere.stop(id, signal)).rejects.toThrow("it is STOPPED");
  });

  test("a job without a heartbeat shows as failed, unless its last transaction committed", async () => {
    const silent = new Jobs(adapter, 3_600_000);
    const lost = await silent.start(describing(), untilStopped, signal);
    const commitThenHang = async (control) => {
      await transact(adapter, { access: "write" }, signal, (transaction) => control.finishWith(transaction, 7));
      return untilStopped(control);
    };
    const committed = await silent.start(describing(), commitThenHang, signal);
    await expect(here.wait(lost.id, signal)).rejects.toThrow("Its gateway stopped responding.");
    await expect.poll(() => here.get(committed.id, signal)).toMatchObject({ status: "FINISHED", result: 7 });
    await silent.close();
    expect((await here.get(lost.id, signal)).error).toBe("Its gateway shut down before it ended.");
  });

  test("jobs that start together get distinct ids, and are listed by graph", async () => {
    const starts = [here, elsewhere, here, elsewhere].map(async (jobs) => {
      const { id } = await jobs.start(describing(9), async () => undefined, signal);
      return (await jobs.wait(id, signal)).id;
    });
    const ids = (await Promise.all(starts)).sort((left, right) => Number(left) - Number(right));
    expect((await here.list(9, signal)).map(({ id }) => id)).toEqual(ids);
  });
});

test.each(["", ".", "..", "../up.csv", "a\\b", "two\nlines", "x".repeat(256)])("%j is not a file name", (name) => {
  expect(() => checkFileName(name)).toThrow("is not a file name");
});

test("dropping a graph stops its running jobs", async () => {
  const database = await Database.open(openMemory());
  onTestFinished(() => database.close());
  await database.execute({ text: "CREATE GRAPH doomed; USE doomed; INSERT (:default)" });
  const endless = "CALL algo.lpa.write({loop_num: 9000000000000}, {stats: {}})";
  const { job } = await database.execute({ graph: "doomed", text: endless, detach: true });
  await database.execute({ text: "DROP GRAPH doomed" });
  await expect(database.services.jobs.wait(job?.id ?? "", signal)).rejects.toThrow("was stopped");
});
