import type { LabelExpression } from "../../../model/algebra/expression.js";
import type { EdgePattern, PathPattern } from "../../../model/algebra/pattern.js";
import type { EdgeEnd, GraphDefinition } from "../../../model/catalog/catalog.js";
import { endPairsOf } from "../../../model/catalog/ends.js";
import { schemasOf } from "../../../model/catalog/lookup.js";
import { matchesLabels } from "../../../model/elements/access.js";

/** For the node before an edge and the one after it, the ends that it can be. */
const ENDS_BESIDE: Readonly<Record<EdgePattern["direction"], readonly (readonly EdgeEnd[])[]>> = {
  out: [["from"], ["to"]],
  in: [["to"], ["from"]],
  both: [
    ["from", "to"],
    ["from", "to"],
  ],
};

/** What the declared ends of a bound chain's edges tell of its nodes. A node whose schema is known gets a plainer rule. */
export function labelsByEdges(chain: PathPattern["elements"], graph: GraphDefinition): [string, LabelExpression][] {
  return chain.flatMap((edge, position) => {
    if (edge.kind !== "edge" || graph.open) return [];
    return [chain[position - 1], chain[position + 1]].flatMap((node, side): [string, LabelExpression][] => {
      const labels = labelsAt(ENDS_BESIDE[edge.direction][side] ?? [], edge, graph);
      return node?.kind === "node" && labels ? [[node.variable, labels]] : [];
    });
  });
}

/** Undefined if a node of any schema can be there. */
function labelsAt(
  ends: readonly EdgeEnd[],
  { labels }: EdgePattern,
  graph: GraphDefinition,
): LabelExpression | undefined {
  const schemas = schemasOf(graph, "edge").filter(({ name }) => !labels || matchesLabels([name], labels));
  const names = schemas.flatMap((schema) => {
    const pairs = endPairsOf(graph, schema);
    return pairs.length === 0 ? [undefined] : pairs.flatMap((pair) => ends.map((end) => pair[end]?.name));
  });
  if (!names.every((name) => name !== undefined)) return undefined;
  return { kind: "or", operands: [...new Set(names)].map((name) => ({ kind: "label", name })) };
}
