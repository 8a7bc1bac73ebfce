import { expect, onTestFinished, test } from "vitest";
import { openMemory } from "../../adapters/memory/index.js";
import { Database } from "../../src/database/engine/database.js";

async function open(cacheBytes: number) {
  const database = await Database.open(openMemory(), { cacheBytes });
  onTestFinished(() => database.close());
  const run = async (text) => (await database.execute({ text })).tables[0]?.rows;
  await run(`create().node_schema("stop").node_property(@stop, "zone", int32); insert().into(@stop).nodes({zone: 1})`);
  return { run, cache: database.services.cache };
}

test("the cache statements load, free and switch the snapshot", async () => {
  const { run, cache } = await open(2 ** 24);
  const [[id]] = await run("show().graph()");
  expect(await run("cache.graph.warmup(); cache.graph.status()")).toEqual([["On", 16, 1]]);
  expect(cache.peek(id).schema("node", 1).properties.has("zone")).toBe(false);
  await run("LTE().node_property(@stop.zone); cache.node.warmup({followers: true})");
  expect(cache.peek(id).schema("node", 1).properties.has("zone")).toBe(true);
  expect(await run("cache.graph.clear(); cache.edge.status()")).toEqual([["On", 16, 0]]);
  expect(await run("cache.graph.turnOff(); cache.graph.status()")).toEqual([["Off", 16, 0]]);
  await expect(run("cache.graph.warmup()")).rejects.toThrow("The cache is off");
  expect(await run("cache.graph.turnOn(); cache.graph.status()")).toEqual([["On", 16, 0]]);
  await expect(run("cache.graph.clear({leaders: true})")).rejects.toThrow("leaders");
});

test("they fail where the cache has no room", async () => {
  await expect((await open(0)).run("cache.graph.turnOn()")).rejects.toThrow("no memory for the cache");
  await expect((await open(1)).run("cache.graph.warmup()")).rejects.toThrow("may not fit");
});
