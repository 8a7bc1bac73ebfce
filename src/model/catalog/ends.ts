import type { ConstraintDefinition, EdgeEnd, EndPair, GraphDefinition, SchemaDefinition } from "./catalog.js";
import { schemaWithId } from "./lookup.js";

export const EDGE_ENDS: readonly EdgeEnd[] = ["from", "to"];

/** The constraints of one type on an edge schema. */
export function edgeConstraints(
  graph: GraphDefinition,
  { id }: Pick<SchemaDefinition, "id">,
  type: "ends" | "uniqueEnds",
): ConstraintDefinition[] {
  return graph.constraints.filter((each) => each.type === type && each.targets[0]?.schemaId === id);
}

export function pairsOf({ ends, moreEnds = [] }: ConstraintDefinition): EndPair[] {
  return ends ? [ends, ...moreEnds] : [];
}

/** The pairs of node schemas that an edge schema may join. With none it joins any nodes, as does an end left out. */
export function endPairsOf(graph: GraphDefinition, schema: SchemaDefinition): EndPair<SchemaDefinition>[] {
  return edgeConstraints(graph, schema, "ends")
    .flatMap(pairsOf)
    .map((pair) => mapEnds(pair, (id) => schemaWithId(graph, "node", id)));
}

/**
 * Whether at most one edge of the schema has the same nodes at these ends. So with `["from"]`, a node has at most one
 * that leaves it, and with both ends, there are no parallel edges.
 */
export function areEndsUnique(graph: GraphDefinition, schema: SchemaDefinition, ends: readonly EdgeEnd[]): boolean {
  return edgeConstraints(graph, schema, "uniqueEnds").some(
    ({ sides = [], targets }) => targets[0]?.propertyIds.length === 0 && sides.every((side) => ends.includes(side)),
  );
}

export function mapEnds<A, B>({ from, to }: EndPair<A>, convert: (end: A) => B): EndPair<B> {
  return { ...(from !== undefined && { from: convert(from) }), ...(to !== undefined && { to: convert(to) }) };
}
