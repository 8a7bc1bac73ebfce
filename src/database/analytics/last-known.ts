import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { schemaOfUuid } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import {
  type ElementKind,
  type ElementValue,
  LAST_KNOWN,
  type NodeValue,
  PathValue,
  schemaIdOf,
} from "../../model/values/element.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import type { Projection } from "../../storage/projections/projection.js";

const NO_VALUES: RecordValue = new Map();

/**
 * Readies a result, which is a path or a list of one node, for a statement that reads `graph` and not the projection.
 * Its elements get the identifiers that the projection has, which they keep if they have since been deleted.
 */
export function addLastKnown(result: Value, projection: Projection, graph: GraphDefinition): void {
  const { nodes, edges } = result instanceof PathValue ? result : { nodes: result as NodeValue[], edges: [] };
  for (const element of [...nodes, ...edges]) requireSchema(element, projection, graph);
  const { topology, hasIds, definition } = projection;
  if (!hasIds) return;
  const labelsAt = (kind: ElementKind, index: number): readonly string[] =>
    definition.open ? projection.labelsAt(kind, index) : [];

  for (const node of nodes) {
    const index = projection.indexOf("node", node.uuid);
    const labels = labelsAt("node", index);
    node.record = { uuid: node.uuid, id: projection.idAt(index), labels, properties: NO_VALUES };
    node.selection = LAST_KNOWN;
  }
  for (const edge of edges) {
    const index = projection.indexOf("edge", edge.uuid);
    const [source, target] = [topology.sources[index] as number, topology.targets[index] as number];
    const [from, to] = [topology.nodeUuids[source] as number, topology.nodeUuids[target] as number];
    edge.record = { uuid: edge.uuid, from, to, labels: labelsAt("edge", index), properties: NO_VALUES };
    edge.selection = LAST_KNOWN;
    edge.ends = { from: projection.idAt(source), to: projection.idAt(target) };
  }
}

function requireSchema({ kind, uuid }: ElementValue, { definition }: Projection, graph: GraphDefinition): void {
  const id = schemaIdOf(uuid);
  if (graph.schemas.some((schema) => schema.kind === kind && schema.id === id)) return;
  throw new HopgateError(
    "UNKNOWN_NAME",
    `The results hold elements of the ${kind} schema "${schemaOfUuid(definition, kind, uuid).name}", which the ` +
      "statement's graph lacks. Run the statement on the projection, with EXEC{…} ON.",
  );
}
