import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { required } from "../../model/errors/error.js";
import { makeUuid } from "../../model/values/element.js";
import type { Change, ChangeLog, ChangePage } from "../adapter/change-log.js";
import type { Check } from "./check.js";
import { type Fixture, type GraphSession, signal } from "./fixture.js";
import { newEdge, newNode, ROAD, TOWN } from "./sample.js";

function insertOf(serial: number): Change {
  const after = { uuid: makeUuid(TOWN.id, serial), ...newNode(`t${serial}`, { size: BigInt(serial) }) };
  return { type: "element", kind: "node", after };
}

const EDGE_DELETE: Change = {
  type: "element",
  kind: "edge",
  before: { uuid: makeUuid(ROAD.id, 1), ...newEdge(makeUuid(TOWN.id, 1), makeUuid(TOWN.id, 2)) },
  ends: { from: "t1", to: "t2" },
};

function logOf({ adapter }: Fixture): ChangeLog {
  return required(adapter.changeLog, "change log");
}

function append(fixture: Fixture, changes: readonly Change[], graphName?: string): Promise<void> {
  const work = ({ transaction, graph }: GraphSession): Promise<void> =>
    logOf(fixture).append(transaction, graph.id, changes, signal);
  return fixture.run("write", work, graphName);
}

function position(fixture: Fixture): Promise<string> {
  return fixture.run("read", ({ transaction, graph }) => logOf(fixture).position(transaction, graph.id, signal));
}

function read(fixture: Fixture, cursor: string, limit = 100): Promise<ChangePage> {
  return fixture.run("read", ({ transaction, graph }) =>
    logOf(fixture).read(transaction, graph.id, cursor, limit, signal),
  );
}

/** As plain data without the fields that are undefined, which an adapter may have or lack. */
function plain(changes: readonly Change[]): unknown[] {
  return changes.map((change) => Object.fromEntries(Object.entries(change).filter(([, field]) => field !== undefined)));
}

function changesOf({ entries }: ChangePage): unknown[] {
  return plain(entries.map(({ change }) => change));
}

export const CHANGE_LOG_CHECKS: readonly Check[] = [
  {
    name: "gives the changes of one graph after a position, page by page and from any entry",
    needs: "changeLog",
    async run(fixture) {
      await fixture.createGraph("other");
      await append(fixture, [insertOf(9)]);
      const start = await position(fixture);
      const changes: Change[] = [insertOf(1), insertOf(2), EDGE_DELETE, { type: "bulk", reason: "load" }];
      await append(fixture, changes.slice(0, 3));
      await append(fixture, [insertOf(8)], "other");
      await append(fixture, changes.slice(3));
      const first = await read(fixture, start, 2);
      const second = await read(fixture, first.cursor);
      assert.deepEqual([changesOf(first), changesOf(second)], [changes.slice(0, 2), changes.slice(2)]);
      assert.deepEqual(changesOf(await read(fixture, required(first.entries[0], "entry").cursor)), changes.slice(1));
      assert.deepEqual(changesOf(await read(fixture, second.cursor)), []);
    },
  },
  {
    name: "leaves out a transaction that rolls back, and does not miss one that commits late",
    needs: "changeLog",
    async run(fixture) {
      const lost = await fixture.begin("write");
      await logOf(fixture).append(lost.transaction, lost.graph.id, [insertOf(1)], signal);
      const start = await position(fixture);
      await lost.transaction.rollback();
      const late = await fixture.begin("write");
      await logOf(fixture).append(late.transaction, late.graph.id, [insertOf(2)], signal);
      const early = await read(fixture, start);
      assert.deepEqual(changesOf(early), []);
      await late.transaction.commit();
      assert.deepEqual(changesOf(await read(fixture, early.cursor)), [insertOf(2)]);
    },
  },
  {
    name: "keeps to the reader's snapshot",
    needs: "changeLog",
    async run(fixture) {
      const log = logOf(fixture);
      const { transaction, graph } = await fixture.begin("read");
      const before = await log.position(transaction, graph.id, signal);
      await append(fixture, [insertOf(1)]);
      assert.deepEqual(changesOf(await log.read(transaction, graph.id, before, 10, signal)), []);
      assert.equal(await log.covers(transaction, graph.id, before, signal), true);
      assert.equal(await log.covers(transaction, graph.id, await position(fixture), signal), false);
    },
  },
  {
    name: "refuses a cursor that is malformed or pruned",
    needs: "changeLog",
    async run(fixture) {
      await assert.rejects(read(fixture, "not a cursor"), { code: "INVALID_VALUE" });
      const start = await position(fixture);
      await append(fixture, [insertOf(1)]);
      await logOf(fixture).prune(60_000, signal);
      assert.deepEqual(changesOf(await read(fixture, start)), [insertOf(1)]);
      await sleep(20);
      await logOf(fixture).prune(0, signal);
      await assert.rejects(read(fixture, start), { code: "CURSOR_EXPIRED" });
      assert.deepEqual(changesOf(await read(fixture, await position(fixture))), []);
    },
  },
];
