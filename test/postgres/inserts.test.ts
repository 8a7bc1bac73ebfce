import { expect, it, vi } from "vitest";
import { signal } from "../../src/storage/kit/fixture.js";
import { LAKE, newNode, TOWN } from "../../src/storage/kit/sample.js";
import { newSite, sampleSite } from "./site.js";

it("runs each of many racing inserts with ascending _ids once", async () => {
  const { run, adapter } = await newSite().openDatabase();
  await run("CREATE GRAPH orders { NODE Item ({n INT64}), NODE Other () }");
  const begin = vi.spyOn(adapter, "begin");
  let next = 1000;
  const write = async () => {
    while (next < 1160) await run(`INSERT (:Item {_id: 'item${next++}'})`, "orders");
  };
  await Promise.all(Array.from({ length: 8 }, write));
  expect(begin.mock.calls.filter(([{ graph, access }]) => graph === "orders" && access !== "read")).toHaveLength(160);
});

it.each([TOWN, LAKE])(
  "lets one of two writers who do not look first take an _id, the other being in $name",
  async (schema) => {
    const { fixture } = await sampleSite();
    const [first, second] = [await fixture.begin("write"), await fixture.begin("write")];
    await first.store.insertIfIdsFree(TOWN, [newNode("same")], signal);
    await first.transaction.commit();
    const late = second.store
      .insertIfIdsFree(schema, [newNode("same")], signal)
      .then(() => second.transaction.commit());
    await expect(late).rejects.toMatchObject({ code: "CONFLICT" });
  },
);

it("does not let a writer both see a node and take the _id that its deletion freed", async () => {
  const { fixture } = await sampleSite();
  const { mere } = await fixture.populate();
  const late = await fixture.begin("write");
  await fixture.run("write", ({ store }) => store.delete(LAKE, [mere], signal));
  const seeBoth = async () => {
    await late.store.insertIfIdsFree(LAKE, [newNode("mere")], signal);
    await late.all(LAKE);
    await late.transaction.commit();
  };
  await expect(seeBoth()).rejects.toMatchObject({ code: "CONFLICT" });
});
