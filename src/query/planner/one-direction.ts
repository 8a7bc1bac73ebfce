import { allOf, literal } from "../../model/algebra/build.js";
import { opposite } from "../../model/algebra/direction.js";
import type { Expression } from "../../model/algebra/expression.js";
import type { Direction, EdgePattern, NodePattern, PathPattern } from "../../model/algebra/pattern.js";
import type { Plan } from "../../model/algebra/plan.js";
import { rewriteOperators } from "../../model/algebra/walk.js";

/**
 * Lets a front end's plan follow edges in one direction only, as a projection may require. It goes by the direction
 * that was written, so the planner is still free to start from either end and a search to grow from both.
 */
export function inOneDirection(plan: Plan, direction: Direction): Plan {
  return direction === "both" ? plan : rewriteOperators(plan, (operator) => directedOperator(operator, direction));
}

function directedOperator(plan: Plan, direction: Direction): Plan {
  switch (plan.kind) {
    case "match":
      return { ...plan, paths: plan.paths.map((path) => directedPath(path, direction)) };
    case "reach": {
      const legs = plan.legs.map((leg) => ({
        ...leg,
        hop: { ...leg.hop, direction },
        where: crossingCondition(leg.where, leg.hop.direction, direction),
      }));
      return { ...plan, legs };
    }
    case "spread": {
      const edgeIf = crossingCondition(plan.edgeIf, plan.hop.direction, direction);
      return { ...plan, hop: { ...plan.hop, direction }, edgeIf };
    }
    default:
      return plan;
  }
}

function directedPath(path: PathPattern, direction: Direction): PathPattern {
  // An edge with no node beside it is looked for, as by `find().edges()`, and not followed.
  if (path.elements.length === 1 && path.elements[0]?.kind === "edge") return path;
  const directed = (element: NodePattern | EdgePattern): NodePattern | EdgePattern =>
    element.kind === "node"
      ? element
      : { ...element, direction, where: crossingCondition(element.where, element.direction, direction) };
  const elements = path.elements.map((element) =>
    element.kind === "repeated" ? { ...element, elements: element.elements.map(directed) } : directed(element),
  );
  return { ...path, elements };
}

function crossingCondition(
  condition: Expression | undefined,
  written: Direction,
  allowed: Direction,
): Expression | undefined {
  return written === opposite(allowed) ? allOf([literal(false), condition]) : condition;
}
