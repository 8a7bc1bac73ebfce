import {
  type EdgeRecord,
  type ElementKind,
  type ElementRecord,
  type RecordOf,
  schemaIdOf,
} from "../../../model/values/element.js";
import type { ElementChange } from "../../../storage/adapter/change-log.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";

/** The graph as it was before some changes, which must be all that `reader` has seen since. */
export function earlierReader(reader: GraphReader, changes: readonly ElementChange[]): GraphReader {
  /** By `uuid`. Undefined for an element that did not exist yet. */
  const earlier = {
    node: new Map<number, ElementRecord | undefined>(),
    edge: new Map<number, ElementRecord | undefined>(),
  };
  for (const { kind, before, after } of changes.toReversed()) {
    const record = before ?? after;
    if (record) earlier[kind].set(record.uuid, before);
  }
  const kept = <R extends ElementRecord>(kind: ElementKind, records: readonly R[]): R[] =>
    records.filter(({ uuid }) => !earlier[kind].has(uuid));
  const restored = <K extends ElementKind>(kind: K, isWanted: (record: RecordOf[K]) => boolean): RecordOf[K][] =>
    ([...earlier[kind].values()].filter((record) => record !== undefined) as RecordOf[K][]).filter(isWanted);
  return {
    definition: reader.definition,
    async *scan(kind, schemaId, selection, signal) {
      for await (const records of reader.scan(kind, schemaId, selection, signal)) yield kept(kind, records);
      yield restored(kind, ({ uuid }) => schemaIdOf(uuid) === schemaId);
    },
    async fetch(kind, uuids, selection, signal) {
      const wanted = new Set(uuids);
      const stored = await reader.fetch(kind, uuids, selection, signal);
      return [...kept(kind, stored), ...restored(kind, ({ uuid }) => wanted.has(uuid))];
    },
    async fetchByIds(ids, selection, signal) {
      const wanted = new Set(ids);
      const stored = await reader.fetchByIds(ids, selection, signal);
      return [...kept("node", stored), ...restored("node", ({ id }) => wanted.has(id))];
    },
    async *expand(request, signal) {
      const nodes = new Set(request.nodes);
      const isAttached = ({ uuid, from, to }: EdgeRecord): boolean =>
        request.schemaIds.includes(schemaIdOf(uuid)) && nodes.has(request.direction === "out" ? from : to);
      for await (const edges of reader.expand(request, signal)) yield kept("edge", edges);
      yield restored("edge", isAttached);
    },
  };
}
