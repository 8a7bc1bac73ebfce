import type { ElementKind, ElementRecord } from "../../../model/values/element.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";
import type { RuleTester } from "./tester.js";

/** The graph without its hidden elements, for work that has no plan: counts, exports and the weights of words. */
export function visibleReader(reader: GraphReader, tester: RuleTester): GraphReader {
  async function visible<R extends ElementRecord>(kind: ElementKind, records: readonly R[]): Promise<R[]> {
    const uuids = records.map(({ uuid }) => uuid);
    const passed = await tester.passing("read", kind, uuids);
    return records.filter(({ uuid }) => passed.has(uuid));
  }
  return {
    definition: reader.definition,
    async *scan(kind, schemaId, selection, signal) {
      for await (const records of reader.scan(kind, schemaId, selection, signal)) yield await visible(kind, records);
    },
    fetch: async (kind, uuids, selection, signal) => visible(kind, await reader.fetch(kind, uuids, selection, signal)),
    fetchByIds: async (ids, selection, signal) => visible("node", await reader.fetchByIds(ids, selection, signal)),
    async *expand(request, signal) {
      for await (const edges of reader.expand(request, signal)) yield await visible("edge", edges);
    },
  };
}
