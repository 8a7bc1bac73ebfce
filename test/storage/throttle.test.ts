import { setImmediate as pause } from "node:timers/promises";
import { expect, it } from "vitest";
import { HopgateError } from "../../src/model/errors/error.js";
import { transact } from "../../src/storage/adapter/transact.js";
import { signal } from "../../src/storage/kit/fixture.js";

/** Of the shared writes that overlap, only the first to commit wins. */
function contendedStore() {
  const counts = { attempts: 0, commits: 0 };
  const begin = async ({ access }) => {
    counts.attempts++;
    const seen = counts.commits;
    const commit = async () => {
      if (access === "write" && seen !== counts.commits) throw new HopgateError("CONFLICT", "Lost.");
      counts.commits++;
    };
    return { commit, rollback: async () => {} };
  };
  const store = { begin };
  const write = (work = pause) => transact(store, { access: "write", graph: "hot" }, signal, () => work());
  return { counts, write };
}

it("wastes few attempts when all the writers of a graph get in each other's way", async () => {
  const { counts, write } = contendedStore();
  const writer = async () => {
    for (let count = 0; count < 30; count++) await write();
  };
  await Promise.all(Array.from({ length: 32 }, writer));
  expect(counts.commits).toBe(960);
  expect(counts.attempts).toBeLessThan(1.3 * 960);
});

it("does not keep the others behind a slow writer", async () => {
  const { counts, write } = contendedStore();
  await Promise.all(Array.from({ length: 16 }, () => write()));
  const finishers: (() => void)[] = [];
  const stalled = new Promise<void>((resolve) => finishers.push(resolve));
  const slow = Array.from({ length: 3 }, () => write(() => stalled));
  await write();
  expect(counts.commits).toBe(17);
  finishers[0]();
  await Promise.all(slow);
});

it("runs writers side by side if they lose only now and then", async () => {
  const counts = { attempts: 0, running: 0, together: 0 };
  const commit = async () => {
    if (++counts.attempts % 20 === 0) throw new HopgateError("CONFLICT", "Lost.");
  };
  const store = { begin: async () => ({ commit, rollback: async () => {} }) };
  const work = async () => {
    counts.together += ++counts.running;
    await pause();
    counts.running--;
  };
  const writer = async () => {
    for (let count = 0; count < 50; count++) await transact(store, { access: "write", graph: "calm" }, signal, work);
  };
  await Promise.all(Array.from({ length: 16 }, writer));
  expect(counts.together / counts.attempts).toBeGreaterThan(4);
});
