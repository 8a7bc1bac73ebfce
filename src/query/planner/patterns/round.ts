import { allOf, conjuncts, variable } from "../../../model/algebra/build.js";
import { opposite } from "../../../model/algebra/direction.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { RepeatedPattern } from "../../../model/algebra/pattern.js";
import type { Hop, Round } from "../../../model/algebra/traversal.js";
import { freeVariables, without } from "../../../model/algebra/variables.js";
import { rewriteParts, subqueryPlansOf } from "../../../model/algebra/walk.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { required } from "../../../model/errors/error.js";
import { conditionsOf, type RepeatedLink } from "./pattern-graph.js";
import { isVariable } from "./predicates.js";
import { narrowHop } from "./schemas.js";

function roundConditions(pattern: RepeatedPattern): Expression[] {
  return [...pattern.elements.flatMap(conditionsOf), ...conjuncts(pattern.where)];
}

/** The variables from outside a repeated part that must be bound before it is walked. */
export function dependenciesOf({ pattern, selector }: RepeatedLink): string[] {
  const others = [pattern.continueIf, pattern.previousEdge?.initial, selector?.weight];
  const used = [...roundConditions(pattern), ...others].flatMap((part) => (part ? freeVariables(part) : []));
  const own = [...pattern.elements, ...(pattern.previousEdge ? [pattern.previousEdge] : [])].map(
    (part) => part.variable,
  );
  return without(used, own);
}

/** Walked backwards, the round that another follows is a different one, but the node between them is the same. */
export function isReversible({ elements, previousEdge, continueIf }: RepeatedPattern): boolean {
  if (previousEdge) return false;
  if (!continueIf) return true;
  const used = freeVariables(continueIf);
  const readsEarlierElement = elements.slice(0, -1).some((element) => used.includes(element.variable));
  return !readsEarlierElement && subqueryPlansOf(continueIf).length === 0;
}

export function roundOf(pattern: RepeatedPattern, backwards: boolean, graph: GraphDefinition): Round {
  const elements = backwards ? pattern.elements.toReversed() : pattern.elements;
  const first = required(elements[0], "node").variable;
  const last = required(elements.at(-1), "node").variable;
  let conditions = roundConditions(pattern);
  const hops: Hop[] = [];
  for (const [index, edge] of elements.entries()) {
    if (edge.kind !== "edge") continue;
    const direction = backwards ? opposite(edge.direction) : edge.direction;
    const node = required(elements[index + 1], "node").variable;
    const { hop, remaining } = narrowHop(graph, { direction, edge: edge.variable, node }, conditions);
    hops.push(hop);
    conditions = remaining;
  }
  const atFarEnd = (part: Expression): Expression => (isVariable(part, first) ? variable(last, part.at) : part);
  const { continueIf, previousEdge } = pattern;
  return {
    first,
    hops,
    where: allOf(conditions),
    continueIf: backwards && continueIf ? rewriteParts(continueIf, atFarEnd) : continueIf,
    previousEdge,
  };
}
