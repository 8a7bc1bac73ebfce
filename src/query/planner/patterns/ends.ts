import { opposite } from "../../../model/algebra/direction.js";
import type { Direction, EdgePattern } from "../../../model/algebra/pattern.js";
import { groupsFor } from "../statistics/cardinality.js";
import type { Statistics } from "../statistics/statistics.js";
import { conditionsOf, type Link } from "./pattern-graph.js";

/** The edges that a node of a pattern must have, each with the direction in which it leaves the node. */
export function edgesAt(
  name: string,
  links: readonly Link[],
): { readonly edge: EdgePattern; readonly direction: Direction }[] {
  return links.flatMap((link) => {
    if (link.kind === "selected" || (link.kind === "repeated" && link.pattern.min === 0)) return [];
    const edges =
      link.kind === "edge" ? [link.pattern] : link.pattern.elements.filter((element) => element.kind === "edge");
    const [first, last] = [edges[0], edges.at(-1)];
    return [
      ...(link.from === name && first ? [{ edge: first, direction: first.direction }] : []),
      ...(link.to === name && last ? [{ edge: last, direction: opposite(last.direction) }] : []),
    ];
  });
}

/** In a snapshot, those of some schemas whose nodes have any of the edges that the node must have. */
export function schemasWithEdges(
  statistics: Statistics,
  name: string,
  links: readonly Link[],
  schemaIds: readonly number[],
): readonly number[] {
  const edges = statistics.source === "snapshot" ? edgesAt(name, links) : [];
  const found = edges.flatMap(({ edge, direction }) =>
    groupsFor(statistics, "edge", edge.variable, conditionsOf(edge))
      .flatMap(({ ends }) => ends ?? [])
      .flatMap(({ source, target }) => [
        ...(direction === "in" ? [] : [source.schemaId]),
        ...(direction === "out" ? [] : [target.schemaId]),
      ]),
  );
  return edges.length === 0 ? schemaIds : schemaIds.filter((id) => found.includes(id));
}
