import { schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import type { EdgeRecord, ElementKind, RecordOf, Selection } from "../../model/values/element.js";
import { toLiteral } from "../../model/values/text.js";
import type { GraphReader } from "../adapter/contract.js";
import type { Journal } from "./journal.js";
import type { Triggers } from "./triggers.js";
import type { Deleted } from "./writer.js";

export async function deleteElements(
  journal: Journal,
  triggers: Triggers,
  nodeUuids: readonly number[],
  edgeUuids: readonly number[],
  detach: boolean,
): Promise<Deleted> {
  const nodes = await fetchWhole(journal, "node", nodeUuids);
  const doomed = new Map((await fetchWhole(journal, "edge", edgeUuids)).map((edge) => [edge.uuid, edge]));
  journal.remember(nodes);

  const uuids = nodes.map(({ uuid }) => uuid);
  for await (const attached of edgesAt(journal.store, uuids, "all", journal.signal)) {
    for (const edge of attached) {
      if (detach) doomed.set(edge.uuid, edge);
      else if (!doomed.has(edge.uuid)) {
        const node = nodes.find(({ uuid }) => uuid === edge.from || uuid === edge.to);
        throw new HopgateError(
          "CONSTRAINT_VIOLATION",
          `The node ${toLiteral(node?.id ?? null)} still has edges. Delete them first, or use DETACH DELETE (in UQL, .detach()).`,
        );
      }
    }
  }

  const edges = [...doomed.values()];
  await triggers.beforeStored("node", "delete", nodes);
  await triggers.beforeStored("edge", "delete", edges);
  await journal.delete("edge", edges);
  await journal.delete("node", nodes);
  return { nodes, edges };
}

/** The edges that touch any of the nodes. One that joins two of them comes twice. */
export async function* edgesAt(
  reader: GraphReader,
  nodes: readonly number[],
  selection: Selection,
  signal: AbortSignal,
): AsyncGenerator<readonly EdgeRecord[]> {
  if (nodes.length === 0) return;
  const schemaIds = schemasOf(reader.definition, "edge").map(({ id }) => id);
  yield* reader.expand({ nodes, direction: "out", schemaIds, selection }, signal);
  yield* reader.expand({ nodes, direction: "in", schemaIds, selection }, signal);
}

async function fetchWhole<K extends ElementKind>(
  { store, signal }: Journal,
  kind: K,
  uuids: readonly number[],
): Promise<readonly RecordOf[K][]> {
  return uuids.length === 0 ? [] : store.fetch(kind, [...new Set(uuids)], "all", signal);
}
