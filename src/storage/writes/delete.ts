import { schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import type { EdgeRecord, ElementKind, NodeRecord, RecordOf, Selection } from "../../model/values/element.js";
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
  const groups = triggers.storedGroups("node", "delete", nodes);
  const edgeGroups = edgesByGroup(edges, groups);
  for (const [position, itsEdges] of edgeGroups.entries()) {
    // A node's trigger sees the node with its edges.
    const group = groups[position] ?? [];
    await triggers.beforeStored("node", "delete", group);
    for (const some of triggers.storedGroups("edge", "delete", itsEdges)) {
      const visible = some.filter(({ uuid }) => !journal.checks?.isHidden("edge", uuid));
      await triggers.beforeStored("edge", "delete", visible);
      await journal.delete("edge", some);
    }
    await journal.delete("node", group);
  }
  return { nodes, edges };
}

/** Each edge goes with the first group that has one of its ends, or else with the very first. */
function edgesByGroup(
  edges: readonly EdgeRecord[],
  groups: readonly (readonly NodeRecord[])[],
): (readonly EdgeRecord[])[] {
  if (groups.length <= 1) return [edges];
  const positions = new Map(groups.flatMap((group, position) => group.map(({ uuid }) => [uuid, position] as const)));
  const byGroup = groups.map((): EdgeRecord[] => []);
  for (const edge of edges) {
    const first = Math.min(positions.get(edge.from) ?? Infinity, positions.get(edge.to) ?? Infinity);
    byGroup[first === Infinity ? 0 : first]?.push(edge);
  }
  return byGroup;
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
