import { allOf, conjuncts } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { NodePattern, PathPattern } from "../../../model/algebra/pattern.js";
import type { Match, Plan } from "../../../model/algebra/plan.js";
import { freeVariables, usedBy, variableUses, without } from "../../../model/algebra/variables.js";
import { isUsedBeyond, rewriteWhereDistinct } from "../duplicates.js";
import { isChain } from "../patterns/chain.js";
import type { PlanningContext } from "../patterns/partial-plan.js";
import { conditionsOf, linksOf, modeConditions, nodesOf } from "../patterns/pattern-graph.js";
import { SHORT_WALK } from "../patterns/traverse.js";
import { isVolatile } from "../purity.js";
import { cardinality } from "../statistics/cardinality.js";
import type { Statistics } from "../statistics/statistics.js";

/** Estimates are rough, and listing the paths from an inner node is the greater risk. */
const CLEARLY_FEWER = 10;

/** Where only the distinct ends of a long path of several parts matter, asks for one match for each pair of them. */
export function reachChainEnds(plan: Plan, { statistics }: PlanningContext): Plan {
  const uses = variableUses(plan);
  return rewriteWhereDistinct(plan, (step) => {
    if (step.kind !== "match") return step;
    const written = asOnePath(step);
    if (!written || written.selector || !isLong(written)) return step;
    if (statistics.source === "snapshot" && canMerge(written, statistics)) return step;
    const introduced = step.introduces ?? [];
    const inner = without(introduced, endsOf(written).map(nameOf));
    const ownUses = usedBy(step);
    if (inner.some((name) => isUsedBeyond(name, ownUses, uses))) return step;
    if (!startsBestAtAnEnd(step, written, statistics)) return step;

    // A condition on what lies between the ends must hold before one match is chosen.
    const isInner = (condition: Expression): boolean => freeVariables(condition).some((name) => inner.includes(name));
    const conditions = conjuncts(step.where);
    if (conditions.some(isVolatile)) return step;
    const path = { ...written, where: allOf([written.where, ...conditions.filter(isInner)]) };
    const own = without(introduced, nodesOf(path).slice(0, 1).map(nameOf));
    if (!isChain(path, false, (name) => !own.includes(name))) return step;
    const where = allOf(conditions.filter((condition) => !isInner(condition)));
    return { ...step, paths: [{ ...path, selector: { paths: 1 } }], where };
  });
}

/** Trails that each start where the last one ends, and may share no edge, match what one trail would. */
function asOnePath({ paths: [first, ...rest], differentEdges }: Match): PathPattern | undefined {
  const isPlain = (path: PathPattern): boolean =>
    path.mode === "trail" && !path.selector && path.variable === undefined;
  let whole = first;
  for (const path of rest) {
    const [joint] = nodesOf(path);
    if (!whole || !joint || !differentEdges || !isPlain(whole) || !isPlain(path)) return undefined;
    if (nodesOf(whole).at(-1)?.variable !== joint.variable) return undefined;
    const where = allOf([whole.where, ...conditionsOf(joint), path.where]);
    whole = { ...whole, elements: [...whole.elements, ...path.elements.slice(1)], where };
  }
  return whole;
}

function isLong(path: PathPattern): boolean {
  const lengths = linksOf(path).map((link) => (link.kind === "edge" ? 1 : (link.pattern.max ?? Infinity)));
  return lengths.length > 1 && lengths.reduce((sum, length) => sum + length) > SHORT_WALK;
}

/** Whether its rows can be merged as they go, which compiled loops do best: no edge must be kept apart from many. */
function canMerge(path: PathPattern, statistics: Statistics): boolean {
  return linksOf(path).every(({ kind }) => kind === "edge") && modeConditions(path, statistics).length <= 1;
}

function endsOf(path: PathPattern): NodePattern[] {
  return nodesOf(path).filter((_, position, nodes) => position === 0 || position === nodes.length - 1);
}

function nameOf({ variable }: NodePattern): string {
  return variable;
}

/** An inner node that is bound or has a narrow condition is a better start, which a search from an end cannot use. */
function startsBestAtAnEnd({ introduces = [], where }: Match, path: PathPattern, statistics: Statistics): boolean {
  const shared = [...conjuncts(path.where), ...conjuncts(where)];
  const matchesOf = (node: NodePattern): number =>
    introduces.includes(node.variable)
      ? cardinality(statistics, "node", node.variable, [...conditionsOf(node), ...shared])
      : 0;
  const atBestEnd = Math.min(...endsOf(path).map(matchesOf));
  const tested = shared.flatMap(freeVariables);
  return nodesOf(path)
    .slice(1, -1)
    .every((node) => {
      if (!introduces.includes(node.variable)) return false;
      return !(node.where || tested.includes(node.variable)) || matchesOf(node) * CLEARLY_FEWER >= atBestEnd;
    });
}
