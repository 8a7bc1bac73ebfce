import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, it } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { HopgateError } from "../../src/model/errors/error.js";
import { toPlain } from "../algorithms/harness.js";
import { record, Site, signal } from "./site.js";

const PROBE = new URL("./probe.ts", import.meta.url);
let site: Site;
beforeAll(async () => {
  site = await Site.open(openMemory(), { algorithms: [PROBE] });
});
afterAll(() => site.close());

it.skipIf(availableParallelism() < 2)("shares split work among threads, each item once", async () => {
  const shares: { value: number; thread: number }[] = await site.rows("probe", { act: "split" });
  expect(new Set(shares.map(({ thread }) => thread)).size).toBeGreaterThan(1);
  expect(shares.reduce((total, { value }) => total + value, 0)).toBe((9999 * 10_000) / 2);
});

it.skipIf(availableParallelism() < 2)("ends each round of shared work with every item done once", async () => {
  const rounds: { value: number; thread: number }[] = await site.rows("probe", { act: "rounds" });
  expect(rounds.map(({ value }) => value)).toEqual(Array(20).fill(1000));
  expect(rounds.at(-1)?.thread).toBeGreaterThan(1);
});

it("pauses an endless stream while nobody reads", () =>
  site.access("read", async (access) => {
    const batches = site.stream(access, "probe", { act: "clock" });
    await batches.next();
    await sleep(300);
    const resumedAt = Date.now();
    let ahead = 0;
    for await (const batch of batches) {
      if (toPlain(batch)[0].value >= resumedAt) break;
      ahead++;
    }
    expect(ahead).toBeLessThanOrEqual(6);
  }));

it("frees the thread of every stream that is left", async () => {
  for (let round = 0; round < 20; round++) {
    await site.access("read", async (access) => {
      for await (const batch of site.stream(access, "probe", { act: "clock" })) {
        expect(batch.length).toBeGreaterThan(0);
        break;
      }
      await sleep(20);
    });
  }
});

it("gives up on an algorithm that ignores cancellation, and goes on answering", async () => {
  const controller = new AbortController();
  const hanging = site.access("read", (access) =>
    site.rowsIn({ ...access, signal: controller.signal }, "probe", { act: "hang" }),
  );
  expect(await site.rows("bipartite")).toEqual([{ bipartite_result: 1 }]);
  controller.abort(new HopgateError("TIMEOUT", "Too slow."));
  await expect(hanging).rejects.toMatchObject({ code: "TIMEOUT" });
});

it("passes on an algorithm's error, and outlives its thread", async () => {
  await expect(site.rows("probe", { act: "refuse" })).rejects.toMatchObject({
    code: "INVALID_VALUE",
    message: "Not on this graph.",
  });
  await expect(site.rows("probe", { act: "crash" })).rejects.toThrow("stopped");
  expect(await site.rows("probe", { act: "clock", limit: 2 })).toHaveLength(2);
});

it("shows the progress of a job, and stops it without a file", async () => {
  const operands = { parameters: record({ act: "work" }), destination: record({ file: { filename: "out" } }) };
  const id = String((await site.start({ kind: "writeAlgorithm", algorithm: "probe", ...operands })).job?.id);
  await expect.poll(async () => (await site.jobs.get(id, signal)).progress).toBeCloseTo(0.475);
  await site.command({ kind: "stopJob", id });
  await expect(site.jobs.wait(id, signal)).rejects.toThrow("was stopped");
  expect((await site.jobs.get(id, signal)).files).toEqual([]);
});

it("refuses a module that is no algorithm, or whose name is taken", async () => {
  await expect(site.analytics.library.register(PROBE)).rejects.toMatchObject({ code: "ALREADY_EXISTS" });
  await expect(site.analytics.library.register(new URL("./site.ts", import.meta.url))).rejects.toThrow(
    "not an algorithm",
  );
});
