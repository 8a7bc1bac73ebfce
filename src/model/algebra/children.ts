import type { AggregateCall, Expression } from "./expression.js";
import type { PathPattern, PreviousEdge, Selector } from "./pattern.js";
import type { Binding, Plan } from "./plan.js";
import type { Round } from "./traversal.js";

export type Rewrite<T> = (node: T) => T;

/** A copy with `rewrite` applied to each direct operand. A subquery has none: its plan is not an operand. */
export function mapOperands(expression: Expression, rewrite: Rewrite<Expression>): Expression {
  switch (expression.kind) {
    case "literal":
    case "parameter":
    case "variable":
    case "subquery":
      return expression;
    case "property":
    case "cast":
    case "isTyped":
    case "hasLabel":
      return { ...expression, subject: rewrite(expression.subject) };
    case "operation":
    case "call":
    case "aggregate":
      return { ...expression, operands: expression.operands.map((operand) => rewrite(operand)) };
    case "record":
      return { ...expression, fields: expression.fields.map(({ name, value }) => ({ name, value: rewrite(value) })) };
    case "case": {
      const branches = expression.branches.map(({ condition, result }) => ({
        condition: rewrite(condition),
        result: rewrite(result),
      }));
      return { ...expression, branches, otherwise: rewrite(expression.otherwise) };
    }
    case "textSearch":
      return { ...expression, subject: mapOptional(expression.subject, rewrite), query: rewrite(expression.query) };
    case "iterate":
      return { ...expression, list: rewrite(expression.list), body: rewrite(expression.body) };
    case "reduce": {
      const initial = rewrite(expression.initial);
      return { ...expression, initial, list: rewrite(expression.list), body: rewrite(expression.body) };
    }
    case "let":
      return { ...expression, value: rewrite(expression.value), body: rewrite(expression.body) };
  }
}

/** A copy with `rewrite` applied to each plan directly below, the input first. */
export function mapInputs(plan: Plan, rewrite: Rewrite<Plan>): Plan {
  switch (plan.kind) {
    case "start":
    case "scan":
      return plan;
    case "setOperation":
      return { ...plan, left: rewrite(plan.left), right: rewrite(plan.right) };
    case "join":
      return { ...plan, input: rewrite(plan.input), other: rewrite(plan.other) };
    case "apply":
      return { ...plan, input: rewrite(plan.input), body: rewrite(plan.body) };
    default:
      return { ...plan, input: rewrite(plan.input) };
  }
}

/** A copy with `rewrite` applied to each of the operator's own expressions. */
export function mapExpressions(plan: Plan, rewrite: Rewrite<Expression>): Plan {
  const optional = (expression: Expression | undefined): Expression | undefined => mapOptional(expression, rewrite);
  const inValue = <T extends Pick<Binding, "value">>(item: T): T => ({ ...item, value: rewrite(item.value) });
  switch (plan.kind) {
    case "start":
    case "scan":
    case "expand":
    case "project":
    case "distinct":
    case "apply":
    case "setOperation":
      return plan;
    case "match":
      return { ...plan, paths: plan.paths.map((path) => mapPath(path, rewrite)), where: optional(plan.where) };
    case "select": {
      const groupBy = plan.groupBy?.map((key) => rewrite(key));
      return { ...plan, items: plan.items.map(inValue), groupBy, orderBy: plan.orderBy.map(inValue) };
    }
    case "lookup":
      return inValue(plan);
    case "repeat": {
      const wantedEnds = plan.wantedEnds && { ...plan.wantedEnds, where: rewrite(plan.wantedEnds.where) };
      return { ...plan, round: mapRound(plan.round, rewrite), wantedEnds };
    }
    case "search": {
      const selector = mapSelector(plan.selector, rewrite);
      return { ...plan, round: mapRound(plan.round, rewrite), selector, endIf: optional(plan.endIf) };
    }
    case "searchChain": {
      const stages = plan.stages.map((stage) => ({
        ...stage,
        round: mapRound(stage.round, rewrite),
        endIf: optional(stage.endIf),
      }));
      return { ...plan, stages };
    }
    case "selectPaths":
      return { ...plan, selector: mapSelector(plan.selector, rewrite) };
    case "reach": {
      const legs = plan.legs.map((leg) => ({
        ...leg,
        where: optional(leg.where),
        continueIf: optional(leg.continueIf),
        endIf: optional(leg.endIf),
      }));
      return { ...plan, legs };
    }
    case "spread":
      return { ...plan, edgeIf: optional(plan.edgeIf), nodeIf: optional(plan.nodeIf) };
    case "filter":
      return { ...plan, condition: rewrite(plan.condition) };
    case "extend":
      return { ...plan, bindings: plan.bindings.map(inValue) };
    case "unwind":
      return { ...plan, list: rewrite(plan.list) };
    case "aggregate": {
      const aggregates = plan.aggregates.map(({ variable, value }) => ({
        variable,
        value: mapOperands(value, rewrite) as AggregateCall,
      }));
      return { ...plan, keys: plan.keys.map(inValue), aggregates };
    }
    case "sort":
      return { ...plan, keys: plan.keys.map(inValue) };
    case "slice":
      return { ...plan, skip: optional(plan.skip), limit: optional(plan.limit) };
    case "join":
      return { ...plan, keys: plan.keys.map(({ left, right }) => ({ left: rewrite(left), right: rewrite(right) })) };
    case "insert": {
      const nodes = plan.nodes.map((node) => ({ ...node, properties: optional(node.properties) }));
      const edges = plan.edges.map((edge) => ({ ...edge, properties: optional(edge.properties) }));
      return { ...plan, nodes, edges };
    }
    case "update": {
      const edits = plan.edits.map((item) => ("value" in item.edit ? { ...item, edit: inValue(item.edit) } : item));
      return { ...plan, edits };
    }
    case "delete":
      return { ...plan, targets: plan.targets.map((target) => rewrite(target)) };
    case "callAlgorithm": {
      const parameters = rewrite(plan.parameters);
      return { ...plan, projection: optional(plan.projection), parameters, options: optional(plan.options) };
    }
    case "callProcedure":
      return { ...plan, operands: plan.operands.map((operand) => rewrite(operand)) };
  }
}

const NO_OPERANDS: readonly Expression[] = [];

/** In the order of {@link mapOperands}. Every walk of a plan asks this of each part, so it copies nothing. */
export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case "literal":
    case "parameter":
    case "variable":
    case "subquery":
      return NO_OPERANDS;
    case "property":
    case "cast":
    case "isTyped":
    case "hasLabel":
      return [expression.subject];
    case "operation":
    case "call":
    case "aggregate":
      return expression.operands;
    default:
      return collect((visit) => mapOperands(expression, visit));
  }
}

export function inputsOf(plan: Plan): Plan[] {
  return collect((visit) => mapInputs(plan, visit));
}

export function expressionsOf(plan: Plan): Expression[] {
  return collect((visit) => mapExpressions(plan, visit));
}

function collect<T>(map: (visit: Rewrite<T>) => unknown): T[] {
  const found: T[] = [];
  map((node) => {
    found.push(node);
    return node;
  });
  return found;
}

function mapOptional(expression: Expression | undefined, rewrite: Rewrite<Expression>): Expression | undefined {
  return expression && rewrite(expression);
}

function mapSelector(selector: Selector, rewrite: Rewrite<Expression>): Selector {
  return { ...selector, weight: mapOptional(selector.weight, rewrite) };
}

function mapRound<T extends Omit<Round, "first" | "hops">>(round: T, rewrite: Rewrite<Expression>): T {
  const previousEdge: PreviousEdge | undefined = round.previousEdge && {
    ...round.previousEdge,
    initial: rewrite(round.previousEdge.initial),
  };
  const where = mapOptional(round.where, rewrite);
  return { ...round, where, continueIf: mapOptional(round.continueIf, rewrite), previousEdge };
}

function mapPath(path: PathPattern, rewrite: Rewrite<Expression>): PathPattern {
  const inWhere = <T extends { readonly where?: Expression }>(part: T): T => ({
    ...part,
    where: mapOptional(part.where, rewrite),
  });
  const elements = path.elements.map((element) =>
    element.kind === "repeated"
      ? mapRound({ ...element, elements: element.elements.map(inWhere) }, rewrite)
      : inWhere(element),
  );
  return inWhere({ ...path, elements, selector: path.selector && mapSelector(path.selector, rewrite) });
}
