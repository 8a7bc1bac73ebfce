import { expect, onTestFinished, test, vi } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Processes } from "../../src/database/jobs/processes.js";
import { STORES } from "../support/stores.js";

const signal = new AbortController().signal;

test.each(STORES.slice(0, 2))("any gateway on $name lists and kills a slow process, until it ends", async (store) => {
  const adapter = await store.open();
  const [here, elsewhere] = [new Processes(adapter, 20), new Processes(adapter)];
  onTestFinished(async () => {
    await Promise.all([here.close(), elsewhere.close()]);
    await adapter.close();
  });

  const controller = new AbortController();
  const { id, end } = here.register({ query: "a statement", graph: "default" }, controller);
  await expect.poll(() => elsewhere.list(signal)).toMatchObject([{ id, query: "a statement" }]);
  expect(await here.list(signal)).toHaveLength(1);

  expect(await elsewhere.kill(id, signal)).toBe(true);
  await expect.poll(() => controller.signal.reason).toMatchObject({ code: "CANCELLED" });

  end();
  expect(await here.list(signal)).toEqual([]);
  await expect.poll(() => elsewhere.list(signal)).toEqual([]);
  expect([await here.kill(id, signal), await elsewhere.kill(id, signal)]).toEqual([false, false]);
});

test("a gateway that has stalled for many heartbeats still hears of a kill", async () => {
  vi.useFakeTimers({ toFake: ["Date", "setInterval", "clearInterval"] });
  const adapter = openMemory();
  const [here, elsewhere] = [new Processes(adapter), new Processes(adapter)];
  onTestFinished(async () => {
    await Promise.all([here.close(), elsewhere.close()]);
    vi.useRealTimers();
  });
  const controller = new AbortController();
  const { id } = here.register({ query: "a statement", graph: "default" }, controller);
  await vi.advanceTimersByTimeAsync(1000);
  await expect.poll(() => elsewhere.kill(id, signal)).toBe(true);

  vi.setSystemTime(Date.now() + 60_000);
  await vi.advanceTimersByTimeAsync(1000);
  await expect.poll(() => controller.signal.reason).toMatchObject({ code: "CANCELLED" });
});
