/** Two edges of a pattern must differ, but often could be one only if the graph had a loop. */
import type { Expression } from "../../../model/algebra/expression.js";
import { groupsFor } from "../statistics/cardinality.js";
import type { Statistics } from "../statistics/statistics.js";
import type { EdgeLink, Link } from "./pattern-graph.js";

/** Each pair of edges is checked against every link. */
const MOST_LINKS = 16;

/** The conditions, without those which say that two edges differ where they cannot but. */
export function withoutSureDifferences(
  conditions: readonly Expression[],
  links: readonly Link[],
  statistics: Statistics,
): Expression[] {
  if (statistics.source !== "snapshot" || links.length > MOST_LINKS) return [...conditions];
  const edges = links.filter((link) => link.kind === "edge");
  const loopless = edges.filter(({ pattern }) =>
    groupsFor(statistics, "edge", pattern.variable, conditions).every(({ hasLoops }) => hasLoops === false),
  );
  const linkOf = (operand: Expression): EdgeLink | undefined =>
    edges.find(({ pattern }) => operand.kind === "variable" && operand.name === pattern.variable);
  return conditions.filter((condition) => {
    if (condition.kind !== "operation" || condition.operator !== "notEqual") return true;
    const [first, second] = condition.operands.map(linkOf);
    return (
      !first || !second || !mergings(first, second).every((isSame) => loopless.some(({ from, to }) => isSame(from, to)))
    );
  });
}

type SameNode = (a: string, b: string) => boolean;

/** For each way in which the two could be one edge, which nodes would then be one. */
function mergings(first: EdgeLink, second: EdgeLink): SameNode[] {
  return orientations(first).flatMap(([source, target]) =>
    orientations(second).map(([otherSource, otherTarget]): SameNode => {
      const bySource = (name: string): string => (name === otherSource ? source : name);
      const classOf = (name: string): string =>
        bySource(name) === bySource(otherTarget) ? bySource(target) : bySource(name);
      return (a, b) => classOf(a) === classOf(b);
    }),
  );
}

function orientations({ from, to, pattern: { direction } }: EdgeLink): (readonly [source: string, target: string])[] {
  return [...(direction === "in" ? [] : [[from, to] as const]), ...(direction === "out" ? [] : [[to, from] as const])];
}
