import type { ConstraintDefinition, EndPair, GraphDefinition } from "../catalog/catalog.js";
import { edgeConstraints, mapEnds, pairsOf } from "../catalog/ends.js";
import { schemaNamed } from "../catalog/lookup.js";
import { HopgateError } from "../errors/error.js";
import { addConstraint, removeConstraint, unusedName } from "./constraints.js";
import { requireTyped } from "./edit.js";

/** Lets an edge schema join these pairs of node schemas too. If it had none, it now joins only these. */
export function addEnds(
  graph: GraphDefinition,
  schema: string,
  added: readonly EndPair<string>[],
  name?: string,
): GraphDefinition {
  const { schemaId, old } = endsConstraint(graph, schema);
  const pairs = old ? pairsOf(old) : [];
  for (const pair of added) {
    if (pair.from === undefined && pair.to === undefined) {
      throw new HopgateError("INVALID_STATEMENT", `A pair of ends of "${schema}" must name a node schema.`);
    }
    const ids = idsOf(graph, pair);
    if (pairs.some((other) => isSame(other, ids))) {
      throw new HopgateError("ALREADY_EXISTS", `The edge schema "${schema}" already joins ${inWords(pair)}.`);
    }
    pairs.push(ids);
  }
  if (!old) return withPairs(graph, name ?? unusedName(graph, ["ends", schema]), schemaId, pairs);
  // It keeps its id, since every edge that met it still does.
  const widened = { ...old, moreEnds: pairs.slice(1) };
  return { ...graph, constraints: graph.constraints.map((other) => (other === old ? widened : other)) };
}

/** The pairs that are left make a new constraint, which the edges must meet. With none left, any nodes may be joined. */
export function removeEnds(
  graph: GraphDefinition,
  schema: string,
  removed: readonly EndPair<string>[],
): GraphDefinition {
  const { schemaId, old } = endsConstraint(graph, schema);
  let pairs = old ? pairsOf(old) : [];
  for (const pair of removed) {
    const others = pairs.filter((other) => !isSame(other, idsOf(graph, pair)));
    if (others.length === pairs.length) {
      throw new HopgateError("UNKNOWN_NAME", `The edge schema "${schema}" does not declare the ends ${inWords(pair)}.`);
    }
    pairs = others;
  }
  return old ? withPairs(removeConstraint(graph, old), old.name, schemaId, pairs) : graph;
}

function endsConstraint(graph: GraphDefinition, name: string): { schemaId: number; old?: ConstraintDefinition } {
  requireTyped(graph, "constraints");
  const schema = schemaNamed(graph, "edge", name);
  return { schemaId: schema.id, old: edgeConstraints(graph, schema, "ends")[0] };
}

function withPairs(graph: GraphDefinition, name: string, schemaId: number, pairs: readonly EndPair[]): GraphDefinition {
  const [ends, ...moreEnds] = pairs;
  if (!ends) return graph;
  const targets = [{ schemaId, propertyIds: [] }];
  return addConstraint(graph, {
    name,
    kind: "edge",
    type: "ends",
    ends,
    ...(moreEnds.length > 0 && { moreEnds }),
    targets,
  });
}

function idsOf(graph: GraphDefinition, pair: EndPair<string>): EndPair {
  return mapEnds(pair, (name) => schemaNamed(graph, "node", name).id);
}

function isSame(first: EndPair, second: EndPair): boolean {
  return first.from === second.from && first.to === second.to;
}

export function inWords({ from = "", to = "" }: EndPair<string>): string {
  return `(${from})-[]->(${to})`;
}
