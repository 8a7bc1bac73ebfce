/** Turns the conditions of a plan into tests of nodes and edges by their numbers. */
import type { Expression } from "../../model/algebra/expression.js";
import { freeVariables } from "../../model/algebra/variables.js";
import { partsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { type ElementKind, NO_PROPERTIES } from "../../model/values/element.js";
import { truthOf } from "../executor/expressions/evaluate.js";
import { compileEvaluate } from "../executor/expressions/evaluator.js";
import type { Compiler } from "../executor/operator.js";
import { needsOf } from "../executor/reads.js";
import { isVolatile } from "../planner/purity.js";
import type { Columns } from "./arrays/view.js";
import { compileIdentityTest, directTest } from "./direct-tests.js";
import { type EdgeTest, type NodeTest, onNodes, type Scene } from "./element-tests.js";

/** The variables that a condition on an edge may use for the edge and for its two ends. */
export interface EdgeVariables {
  readonly edge: string;
  readonly source: string | undefined;
  readonly target: string | undefined;
}

/** Whether it needs nothing but the row and named properties, and always gives the same answer for them. */
export function isTestable(condition: Expression, graph: GraphDefinition): boolean {
  if (isVolatile(condition)) return false;
  if (partsOf(condition).some(({ kind }) => kind === "subquery" || kind === "textSearch")) return false;
  return [...needsOf([condition], graph).values()].every(({ selection }) => selection !== "all");
}

/** The properties that testable conditions read of some variables. */
export function columnsRead(conditions: readonly Expression[], variables: Columns, graph: GraphDefinition): Columns {
  const read = (kind: ElementKind): string[] => variables[kind].flatMap((name) => namesRead(conditions, name, graph));
  return { node: read("node"), edge: read("edge") };
}

function namesRead(conditions: readonly Expression[], variable: string, graph: GraphDefinition): readonly string[] {
  const selection = needsOf(conditions, graph).get(variable)?.selection;
  return selection === undefined || selection === "all" ? NO_PROPERTIES : selection;
}

export function compileNodeTest(
  compiler: Compiler,
  condition: Expression,
  variable: string,
): (scene: Scene) => NodeTest | undefined {
  const [evaluate, slot] = [compileEvaluate(compiler, condition), compiler.slot(variable)];
  const names = namesRead([condition], variable, compiler.graph);
  const isSameForAllRows = freeVariables(condition).every((name) => name === variable);
  const identityTest = compileIdentityTest(compiler, condition, variable);
  return (scene) => {
    const { view, execution } = scene;
    const byIdentity = identityTest?.(scene);
    if (byIdentity) return byIdentity;
    const direct = directTest(condition, variable, "node", scene);
    if (direct) return onNodes(view, direct.test);
    const row = scene.row.slice();
    const test: NodeTest = (node) => {
      row[slot] = view.nodeValue(node, names);
      return truthOf(evaluate(row, execution), condition.at) === true;
    };
    return isSameForAllRows ? remembering(test, view.nodeCount) : test;
  };
}

export function compileEdgeTest(
  compiler: Compiler,
  condition: Expression,
  variables: EdgeVariables,
): (scene: Scene) => EdgeTest | undefined {
  const evaluate = compileEvaluate(compiler, condition);
  const used = freeVariables(condition);
  const [edge, source, target] = [variables.edge, variables.source, variables.target].map((name) =>
    name !== undefined && used.includes(name)
      ? { slot: compiler.slot(name), names: namesRead([condition], name, compiler.graph) }
      : undefined,
  );
  return (scene) => {
    const { view, execution } = scene;
    const direct = directTest(condition, variables.edge, "edge", scene);
    if (direct) return direct.test;
    const row = scene.row.slice();
    return (number, from, to) => {
      if (edge) row[edge.slot] = view.edgeValue(number, from, to, edge.names);
      if (source) row[source.slot] = view.nodeValue(from, source.names);
      if (target) row[target.slot] = view.nodeValue(to, target.names);
      return truthOf(evaluate(row, execution), condition.at) === true;
    };
  };
}

function remembering(test: NodeTest, nodeCount: number): NodeTest {
  const [PASSES, FAILS] = [1, 2];
  const outcomes = new Uint8Array(nodeCount);
  return (node) => {
    outcomes[node] ||= test(node) ? PASSES : FAILS;
    return outcomes[node] === PASSES;
  };
}
