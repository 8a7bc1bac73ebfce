import { expect, it, onTestFinished, vi } from "vitest";
import { type ConnectionOptions, openPostgres } from "../../adapters/postgres/index.js";
import { Database } from "../../src/database/engine/database.js";
import { freshNamespace, postgresUrl } from "../support/postgres.js";
import { startRelay } from "./relay.js";

const LOOK_UP = "MATCH (n:Port {_id: $id}) RETURN n";

/** One gateway behind a relay that has run the look-up often enough to know it, and another on the same store. */
async function twoGateways() {
  const [namespace, relay] = [freshNamespace(), await startRelay()];
  const open = async (target: string | ConnectionOptions) => {
    const adapter = await openPostgres(target, { namespace });
    // Its periodic work never starts, because those reads would be counted too.
    vi.useFakeTimers({ toFake: ["setInterval"] });
    const database = await Database.open(adapter).finally(() => vi.useRealTimers());
    onTestFinished(() => database.close());
    return database;
  };
  const [here, elsewhere] = [await open(relay.target), await open(postgresUrl())];
  await elsewhere.execute({
    text: "ALTER GRAPH CURRENT_GRAPH ADD NODE { Port ({berths INT32}) }; INSERT (:Port {_id: 'A', berths: 4})",
  });
  const lookUp = async () => (await here.query({ text: LOOK_UP, params: { id: "A" } })).tables[0]?.rows[0]?.[0];
  const sentFor = async (work: () => Promise<unknown>) => {
    const before = relay.sent.length;
    await work();
    return relay.sent.slice(before).filter((write) => !write.includes("ROLLBACK"));
  };
  await expect.poll(() => sentFor(lookUp)).toHaveLength(1);
  return { here, elsewhere, lookUp, sentFor };
}

it("answers a known look-up in one round trip, with the latest write", async () => {
  const { elsewhere, lookUp, sentFor } = await twoGateways();
  await elsewhere.execute({ text: "MATCH (n:Port) SET n.berths = 5" });
  const sent = await sentFor(async () => expect(await lookUp()).toMatchObject({ values: { berths: 5 } }));
  expect(sent).toHaveLength(1);
});

it("follows a definition that another gateway has just changed", async () => {
  const { here, elsewhere, lookUp } = await twoGateways();
  await elsewhere.execute({
    text: "ALTER NODE Port ADD PROPERTY { name STRING }; MATCH (n:Port) SET n.name = 'Alder'",
  });
  expect(await lookUp()).toMatchObject({ values: { berths: 4, name: "Alder" } });

  await elsewhere.execute({ text: "CREATE GRAPH fresh ANY" });
  expect((await here.query({ text: "RETURN 1", graph: "fresh" })).tables[0]?.rows).toEqual([[1]]);
  await elsewhere.execute({ text: "DROP GRAPH fresh" });
  await expect(here.query({ text: "RETURN 1", graph: "fresh" })).rejects.toMatchObject({ code: "UNKNOWN_NAME" });
});
