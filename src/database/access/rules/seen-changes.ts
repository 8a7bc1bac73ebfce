import type { ElementKind, ElementRecord } from "../../../model/values/element.js";
import { EdgeValue, NO_PROPERTIES, NodeValue, schemaIdOf } from "../../../model/values/element.js";
import type { BulkChange, ChangePage, ElementChange } from "../../../storage/adapter/change-log.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";
import { type Dependencies, dependenciesOf } from "./dependencies.js";
import { labelsOfRecord, type RowRules } from "./row-rules.js";
import type { RuleTester } from "./tester.js";

type Entry = ChangePage["entries"][number];

/** The elements that a subscription follows: those of one schema or, without `label`, all of a kind. */
export interface Followed {
  readonly kind: ElementKind;
  readonly label?: string;
}

/** The change log and the graph, as one transaction sees them. */
export interface Present {
  readonly tester: RuleTester;
  readonly reader: GraphReader;
  readonly signal: AbortSignal;
  /** The cursor that lies after all that it sees. */
  readonly end: string;
  /** The entries after a cursor, or undefined if they are more than can be held. */
  entriesAfter(cursor: string): Promise<readonly Entry[] | undefined>;
  /** Tests the rules on the graph as it was before these changes. */
  testerBefore(changes: readonly ElementChange[]): Promise<RuleTester>;
}

/** Whether each change tells by itself if it may be seen, so that {@link seenByRecord} serves. */
export function goesByRecord(rules: RowRules, followed: readonly Followed[]): boolean {
  return followed.every(({ kind, label }) => rules.goesByRecord(kind, label));
}

/** An element that enters the view is inserted, and one that leaves it is deleted. Other elements' changes are dropped. */
export async function seenByRecord(
  entries: readonly Entry[],
  followed: readonly Followed[],
  tester: RuleTester,
): Promise<Entry[]> {
  const changes = followedAmong(entries, followed, tester.rules);
  const visible = new Set<ElementRecord | undefined>();
  for (const { kind, label } of followed) {
    const records = changes.filter((change) => change.kind === kind).flatMap(recordsOf);
    const elements = records.map((record) =>
      "id" in record ? new NodeValue(record.uuid, record, "all") : new EdgeValue(record.uuid, record, "all"),
    );
    const passed = new Set(await tester.filter("read", kind, withEnds(elements, changes), label));
    for (const [position, element] of elements.entries()) if (passed.has(element)) visible.add(records[position]);
  }
  return entries.flatMap(({ change, cursor }): Entry[] => {
    if (change.type === "bulk") return [{ change, cursor }];
    const [before, after] = [change.before, change.after].map((record) => (visible.has(record) ? record : undefined));
    return before || after ? [{ change: { ...change, before, after }, cursor }] : [];
  });
}

/** The ends of a deleted edge may be gone, so a rule that reads `_from` takes it from the log. */
function withEnds<E extends NodeValue | EdgeValue>(elements: E[], changes: readonly ElementChange[]): E[] {
  const ends = new Map(changes.flatMap((change) => (change.ends ? [[uuidOf(change), change.ends] as const] : [])));
  for (const element of elements) if (element instanceof EdgeValue) element.ends = ends.get(element.uuid);
  return elements;
}

/**
 * Follows a view that depends on other elements, such as a membership. An element can then enter or leave it with no
 * change of its own, so this remembers which are in it, and tells the difference between one moment and the next.
 */
export class TrackedView {
  /** By kind, the `uuid`s in the view at the cursor. */
  #known: { readonly cursor: string; readonly uuids: ReadonlyMap<ElementKind, Set<number>> } | undefined;

  constructor(private readonly followed: readonly Followed[]) {}

  forget(): void {
    this.#known = undefined;
  }

  /** All that happened to the view after the cursor, with one entry for each element. */
  async since(from: string, present: Present): Promise<Entry[]> {
    const { tester, end } = present;
    const entries = await present.entriesAfter(from);
    const bulk: BulkChange | undefined = entries
      ? entries.map(({ change }) => change).findLast((change) => change.type === "bulk")
      : { type: "bulk", reason: "load" };
    if (bulk) {
      this.#known = { cursor: end, uuids: await this.#list(tester) };
      return [{ change: bulk, cursor: end }];
    }
    const all = (entries ?? []).flatMap(({ change }) => (change.type === "element" ? change : []));
    const before =
      this.#known?.cursor === from
        ? this.#known.uuids
        : await this.#list(all.length > 0 ? await present.testerBefore(all) : tester);
    const own = followedAmong(entries ?? [], this.followed, tester.rules);
    const dependencies = dependenciesOf(tester.rules, this.followed);
    const after = all.some((change) => mayMoveOthers(change, dependencies, tester.rules))
      ? await this.#list(tester)
      : await retested(before, own, tester);

    const seen: ElementChange[] = [];
    for (const [kind, now] of after) {
      const ofKind = own.filter((change) => change.kind === kind);
      seen.push(...(await difference(kind, [before.get(kind) ?? new Set(), now], ofKind, present)));
    }
    this.#known = { cursor: end, uuids: after };
    // Going on from any but the last gives them all again, and so misses none.
    const ordered = seen.toSorted((one, other) => rankOf(one) - rankOf(other));
    return ordered.map((change, position) => ({ change, cursor: position === seen.length - 1 ? end : from }));
  }

  async #list(tester: RuleTester): Promise<Map<ElementKind, Set<number>>> {
    const uuids = new Map<ElementKind, Set<number>>();
    for (const { kind, label } of this.followed) {
      uuids.set(kind, new Set((await tester.list("read", kind, label)).map(({ value }) => value)));
    }
    return uuids;
  }
}

/** Edges go before their ends do, and come after them. */
function rankOf({ kind, after }: ElementChange): number {
  if (kind === "node") return 1;
  return after ? 2 : 0;
}

function mayMoveOthers(change: ElementChange, { asked, ends }: Dependencies, rules: RowRules): boolean {
  const labels = recordsOf(change).flatMap((record) => labelsOfRecord(rules.graph, change.kind, record));
  const isAmong = (known: ReadonlySet<string> | "all"): boolean =>
    known === "all" || labels.some((each) => known.has(each));
  // A node that comes or goes has no edge but those that are in the log with it.
  const isUpdate = change.before !== undefined && change.after !== undefined;
  return isAmong(asked[change.kind]) || (change.kind === "node" && isUpdate && isAmong(ends));
}

/** The view after changes that can have moved only their own elements. */
async function retested(
  before: ReadonlyMap<ElementKind, ReadonlySet<number>>,
  changes: readonly ElementChange[],
  tester: RuleTester,
): Promise<Map<ElementKind, Set<number>>> {
  const after = new Map<ElementKind, Set<number>>();
  for (const [kind, uuids] of before) {
    const last = new Map(changes.filter((change) => change.kind === kind).map((change) => [uuidOf(change), change]));
    const stored = [...last].flatMap(([uuid, change]) => (change.after ? uuid : []));
    const kept = [...uuids].filter((uuid) => !last.has(uuid));
    after.set(kind, new Set([...kept, ...(await tester.passing("read", kind, stored))]));
  }
  return after;
}

/** It shows an element only as it was at the start or is at the end, since it may have been hidden in between. */
async function difference(
  kind: ElementKind,
  [before, after]: readonly [ReadonlySet<number>, ReadonlySet<number>],
  changes: readonly ElementChange[],
  present: Present,
): Promise<ElementChange[]> {
  const net = new Map<number, ElementChange>();
  for (const change of changes)
    net.set(uuidOf(change), { ...(net.get(uuidOf(change)) ?? change), after: change.after });
  const moved = [...before, ...after].filter((uuid) => before.has(uuid) !== after.has(uuid) && !net.has(uuid));
  for (const change of await unchanged(kind, moved, present)) net.set(uuidOf(change), change);
  return [...net].flatMap(([uuid, change]) => {
    if (!before.has(uuid) && !after.has(uuid)) return [];
    return {
      ...change,
      before: before.has(uuid) ? change.before : undefined,
      after: after.has(uuid) ? change.after : undefined,
    };
  });
}

async function unchanged(
  kind: ElementKind,
  uuids: readonly number[],
  { reader, signal }: Present,
): Promise<ElementChange[]> {
  if (uuids.length === 0) return [];
  const records = (await reader.fetch(kind, uuids, "all", signal)).toSorted((one, other) => one.uuid - other.uuid);
  const ends = new Set(records.flatMap((record) => ("from" in record ? [record.from, record.to] : [])));
  const nodes = ends.size > 0 ? await reader.fetch("node", [...ends], NO_PROPERTIES, signal) : [];
  const ids = new Map(nodes.map(({ uuid, id }) => [uuid, id]));
  return records.map((record) => ({
    type: "element",
    kind,
    before: record,
    after: record,
    ...("from" in record && { ends: { from: ids.get(record.from) ?? "", to: ids.get(record.to) ?? "" } }),
  }));
}

function followedAmong(entries: readonly Entry[], followed: readonly Followed[], { graph }: RowRules): ElementChange[] {
  return entries.flatMap(({ change }) => {
    if (change.type === "bulk") return [];
    const schema = graph.schemas.find(({ kind, id }) => kind === change.kind && id === schemaIdOf(uuidOf(change)));
    const isFollowed = followed.some(
      ({ kind, label }) => kind === change.kind && (label ?? schema?.name) === schema?.name,
    );
    return schema && isFollowed ? change : [];
  });
}

function recordsOf({ before, after }: ElementChange): ElementRecord[] {
  return [before, after].filter((record) => record !== undefined);
}

function uuidOf({ before, after }: ElementChange): number {
  return (after ?? before)?.uuid ?? Number.NaN;
}
