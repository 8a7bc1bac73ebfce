import { allOf, conjuncts, filtered, operation, variable } from "../../../model/algebra/build.js";
import type { Expression, Iteration } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern, PathPattern } from "../../../model/algebra/pattern.js";
import type { Match, Plan } from "../../../model/algebra/plan.js";
import { freeVariables, localsIn } from "../../../model/algebra/variables.js";
import { partsOf, rewriteOperators, rewriteParts, subqueryPlansOf } from "../../../model/algebra/walk.js";
import { isVariable } from "../patterns/predicates.js";
import { isVolatile } from "../purity.js";

type Single = NodePattern | EdgePattern;

/** A test that every item of a list must pass, and the patterns that match those items. */
interface Placement {
  readonly test: Iteration;
  readonly elements: readonly Single[];
}

/** Turns `all(x IN edges WHERE …)` and `none(…)` into conditions on each step, so that a walk stops where one fails. */
export function pushListTests(plan: Plan): Plan {
  return rewriteOperators(plan, (step) => {
    if (step.kind === "match") {
      const { match, left } = absorb(step, step.where);
      return { ...match, where: allOf(left) };
    }
    if (step.kind !== "filter" || step.input.kind !== "match") return step;
    const { match, left } = absorb(step.input, step.condition);
    return filtered(match, left);
  });
}

/** `after` must hold for the rows of the match. It cannot go into a path that has a selector, as the path's own can. */
function absorb(match: Match, after: Expression | undefined): { match: Match; left: Expression[] } {
  let left = conjuncts(after);
  const paths = match.paths.map((path) => {
    const own = conjuncts(path.where);
    const placements = [...own, ...(path.selector ? [] : left)].flatMap((test) => placementOf(test, path, match) ?? []);
    const isLeft = (condition: Expression): boolean => !placements.some(({ test }) => test === condition);
    left = left.filter(isLeft);
    return { ...withTests(path, placements), where: allOf(own.filter(isLeft)) };
  });
  return { match: { ...match, paths }, left };
}

function placementOf(test: Expression, path: PathPattern, { introduces = [] }: Match): Placement | undefined {
  if (test.kind !== "iterate" || (test.mode !== "all" && test.mode !== "none")) return undefined;
  const { body } = test;
  // The body is copied, and no variable may be defined twice.
  if (isVolatile(body) || subqueryPlansOf(body).length > 0 || localsIn(partsOf(body)).length > 0) return undefined;
  if (freeVariables(body).some((name) => introduces.includes(name))) return undefined;
  const elements = elementsIn(test.list, path);
  return elements && { test, elements };
}

/** The patterns of the path that match just the items of the list, if it is such a list. */
function elementsIn(list: Expression, path: PathPattern): Single[] | undefined {
  if (list.kind === "call" && path.variable !== undefined && isVariable(list.operands[0], path.variable)) {
    // A round starts at the node that came before it.
    const all = path.elements.flatMap((element) => (element.kind === "repeated" ? element.elements.slice(1) : element));
    if (list.name === "nodes") return all.filter(({ kind }) => kind === "node");
    return list.name === "relationships" ? all.filter(({ kind }) => kind === "edge") : undefined;
  }
  if (list.kind !== "operation" || (list.operator !== "groupNodes" && list.operator !== "groupEdges")) return undefined;
  const [segment, offset] = list.operands;
  const repeated = path.elements
    .filter((element) => element.kind === "repeated")
    .find((element) => element.segment !== undefined && isVariable(segment, element.segment));
  const kind = list.operator === "groupNodes" ? "node" : "edge";
  const ofKind = repeated?.elements.filter((element) => element.kind === kind);
  const element = offset?.kind === "literal" ? ofKind?.[Number(offset.value)] : undefined;
  return element && [element];
}

function withTests(path: PathPattern, placements: readonly Placement[]): PathPattern {
  const tested = (element: Single): Single => {
    const own = placements.filter(({ elements }) => elements.includes(element));
    return { ...element, where: allOf([element.where, ...own.map(({ test }) => askedOf(test, element.variable))]) };
  };
  const elements = path.elements.map((element) =>
    element.kind === "repeated" ? { ...element, elements: element.elements.map(tested) } : tested(element),
  );
  return { ...path, elements };
}

function askedOf({ mode, variable: item, body }: Iteration, name: string): Expression {
  const condition = rewriteParts(body, (part) => (isVariable(part, item) ? variable(name, part.at) : part));
  return mode === "all" ? condition : operation("not", [condition], body.at);
}
