import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { FORMAT } from "../../adapters/postgres/store/migrate.js";
import { graphNamed, schemaNamed } from "../../src/model/catalog/lookup.js";
import type { ElementRecord } from "../../src/model/values/element.js";
import { toLiteral } from "../../src/model/values/text.js";
import type { RecordValue } from "../../src/model/values/value.js";
import { signal } from "../../src/storage/kit/fixture.js";
import { newNode, ROAD, recordOf } from "../../src/storage/kit/sample.js";
import { newSite } from "./site.js";
import { STORED_VALUES } from "./stored-values.js";

const literals = (properties: RecordValue) => new Map([...properties].map(([name, value]) => [name, toLiteral(value)]));

function expectStoredValues(record: ElementRecord) {
  expect(literals(record.properties)).toEqual(literals(STORED_VALUES));
}

async function restore(format: number) {
  const site = newSite();
  const dump = readFileSync(new URL(`../fixtures/format-${format}.sql`, import.meta.url), "utf8");
  await site.raw(dump.replaceAll("stored_namespace", site.namespace));
  // The logged changes come from another cluster, and only count as new under a transaction id of this one.
  const renewChanges = () => site.raw("UPDATE changes SET xid = pg_current_xact_id()");
  await renewChanges();
  return { site, renewChanges, fixture: await site.open({ encryptionKey: "fixture" }) };
}

it.each(Array.from({ length: FORMAT }, (_, older) => older + 1))("opens a store of format %i", async (format) => {
  const { fixture, renewChanges } = await restore(format);
  const typed = await fixture.begin("read", "typed");
  const [all] = await typed.store.fetchByIds(["all"], "all", signal);
  const [vault] = await typed.store.fetchByIds(["vault"], "all", signal);
  expectStoredValues(all);
  expect(vault.properties).toEqual(recordOf({ code: "swordfish" }));
  expect(await typed.all(ROAD)).toMatchObject([{ from: all.uuid, to: vault.uuid }]);
  expect(typed.transaction.catalog.objects).toEqual([{ kind: "note", name: "kept", body: { a: 1 } }]);
  expect(await typed.transaction.readDocuments("notes", "", signal)).toEqual([{ key: "kept", body: [true] }]);

  const [labelled] = await typed.transaction
    .graph(graphNamed(typed.transaction.catalog, "open"))
    .fetchByIds(["all"], "all", signal);
  expectStoredValues(labelled);
  expect(labelled.labels).toEqual(["A", "B"]);

  const log = fixture.adapter.changeLog;
  const cursor = await log.position(typed.transaction, typed.graph.id, signal);
  await renewChanges();
  const { entries } = await fixture.run("read", (next) =>
    log.read(next.transaction, typed.graph.id, cursor, 9, signal),
  );
  expectStoredValues(entries[0].change.after);
  expect(entries.slice(1)).toMatchObject([{ change: { after: vault } }, { change: { type: "bulk", reason: "load" } }]);

  const schema = schemaNamed(typed.graph, "node", "Everything");
  const added = await fixture.run("write", (next) => next.add(schema, newNode("new", { string: "New" })), "typed");
  expect(added).toBeGreaterThan(all.uuid);
});

it("goes on from a cursor that was given out before the upgrade from format 1", async () => {
  const { site, fixture } = await restore(1);
  const [{ oid, xid }] = await site.raw("SELECT tableoid::text AS oid, xid::text FROM changes");
  const read = (cursor: string) =>
    fixture.run("read", ({ transaction }) => fixture.adapter.changeLog.read(transaction, 1, cursor, 2, signal));
  const first = await read(`${oid}/${xid}:${xid}:`);
  expect([first.entries.length, (await read(first.cursor)).entries.length]).toEqual([2, 1]);
  await expect(read(`${Number(oid) + 1}/${xid}:${xid}:`)).rejects.toMatchObject({ code: "CURSOR_EXPIRED" });
});
