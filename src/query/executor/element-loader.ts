import DataLoader from "dataloader";
import {
  type EdgeValue,
  type ElementKind,
  type ElementRecord,
  type ElementValue,
  isElement,
  LAST_KNOWN,
  NO_PROPERTIES,
  NodeValue,
  PathValue,
  type Selection,
} from "../../model/values/element.js";
import { isList, isRecord, type Value } from "../../model/values/value.js";
import type { GraphReader } from "../../storage/adapter/contract.js";
import { mergeSelections, type Need } from "./reads.js";

const MAX_CACHED_RECORDS = 200_000;
const BARE: Need = { selection: NO_PROPERTIES, ends: false };

type RecordLoader = DataLoader<number, ElementRecord | undefined>;

/** Fills in the records of the elements in a statement's rows, with one storage call for many. */
export class ElementLoader {
  readonly #loaders = new Map<string, RecordLoader>();
  #cached = 0;
  /** What the statement has written, which outdates the records in earlier rows. A deleted element keeps its last. */
  readonly #written = { node: new Map<number, ElementRecord>(), edge: new Map<number, ElementRecord>() };

  constructor(
    private readonly reader: GraphReader,
    private readonly signal: AbortSignal,
  ) {}

  noteWritten(kind: ElementKind, records: readonly ElementRecord[]): void {
    for (const record of records) this.#written[kind].set(record.uuid, record);
  }

  /** Loads every element in the values, however deeply it is nested. Edges may have a need of their own. */
  async load(values: readonly Value[], nodeNeed: Need, edgeNeed: Need = nodeNeed): Promise<void> {
    const found: Found = { node: [], edge: [] };
    // Many rows may share one long list.
    let seen: Set<Value> | undefined;
    for (const value of values) {
      if (isList(value) || isRecord(value)) {
        seen ??= new Set();
        if (seen.size === seen.add(value).size) continue;
      }
      findElements(value, found);
    }
    await Promise.all([this.#fill("node", found.node, nodeNeed), this.#fill("edge", found.edge, edgeNeed)]);
    if (edgeNeed.ends) await this.#fillEnds(found.edge);
  }

  async #fill(kind: ElementKind, elements: readonly ElementValue[], { selection }: Need): Promise<void> {
    const written = this.#written[kind];
    const missing = elements.filter((element) => {
      const record = written.size > 0 ? written.get(element.uuid) : undefined;
      if (record) setRecord(element, record, "all");
      return !isLoaded(element, selection);
    });
    if (missing.length === 0) return;
    const loader = this.#loaderFor(kind, selection);
    const uuids = [...new Set(missing.map(({ uuid }) => uuid))];
    const records = new Map((await Promise.all(uuids.map((uuid) => loader.load(uuid)))).map((r) => [r?.uuid, r]));
    for (const element of missing) {
      const record = records.get(element.uuid);
      if (record) addRecord(element, record, selection);
    }
  }

  async #fillEnds(edges: readonly EdgeValue[]): Promise<void> {
    const pending = edges.flatMap((edge) => {
      const { record, ends } = edge;
      return record && !ends ? [{ edge, from: new NodeValue(record.from), to: new NodeValue(record.to) }] : [];
    });
    const nodes = pending.flatMap(({ from, to }) => [from, to]);
    await this.#fill("node", nodes, BARE);
    for (const { edge, from, to } of pending) {
      if (from.record && to.record) edge.ends = { from: from.record.id, to: to.record.id };
    }
  }

  #loaderFor(kind: ElementKind, selection: Selection): RecordLoader {
    if (this.#cached > MAX_CACHED_RECORDS) {
      this.#loaders.clear();
      this.#cached = 0;
    }
    const key = JSON.stringify([kind, selection]);
    const loader = this.#loaders.get(key) ?? new DataLoader((uuids) => this.#fetch(kind, uuids, selection));
    this.#loaders.set(key, loader);
    return loader;
  }

  async #fetch(
    kind: ElementKind,
    uuids: readonly number[],
    selection: Selection,
  ): Promise<(ElementRecord | undefined)[]> {
    this.#cached += uuids.length;
    const records = await this.reader.fetch(kind, uuids, selection, this.signal);
    const byUuid = new Map(records.map((record) => [record.uuid, record]));
    return uuids.map((uuid) => byUuid.get(uuid));
  }
}

interface Found {
  readonly node: NodeValue[];
  readonly edge: EdgeValue[];
}

export function findElements(value: Value, found: Found): void {
  if (typeof value !== "object" || value === null) return;
  if (isElement(value)) (found[value.kind] as ElementValue[]).push(value);
  else if (value instanceof PathValue) findElements([value.nodes, value.edges], found);
  else if (isList(value) || isRecord(value)) for (const item of value.values()) findElements(item, found);
}

export function isLoaded({ record, selection: loaded }: ElementValue, wanted: Selection): boolean {
  if (!record || loaded === LAST_KNOWN) return false;
  return loaded === wanted || loaded === "all" || (wanted !== "all" && wanted.every((name) => loaded.includes(name)));
}

function addRecord(element: ElementValue, record: ElementRecord, selection: Selection): void {
  const merged = mergeSelections(selection, element.selection);
  const earlier = merged === selection ? undefined : element.record?.properties;
  setRecord(element, earlier ? { ...record, properties: new Map([...earlier, ...record.properties]) } : record, merged);
}

/** The caller has fetched the record by the element's own kind. */
function setRecord(
  element: { record?: ElementRecord; selection: Selection },
  record: ElementRecord,
  selection: Selection,
): void {
  element.record = record;
  element.selection = selection;
}
