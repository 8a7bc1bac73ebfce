import { conjuncts } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { Reach, Search } from "../../../model/algebra/traversal.js";
import { freeVariables, without } from "../../../model/algebra/variables.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { nodeIn } from "../../executor/adjacency.js";
import type { Execution } from "../../executor/execution.js";
import { compilePrepare } from "../../executor/expressions/evaluator.js";
import type { Compiler } from "../../executor/operator.js";
import type { Batch, Row } from "../../executor/row.js";
import { ABSENT, type Columns, unionOf, type View } from "../arrays/view.js";
import { columnsRead, compileNodeTest, isTestable } from "../conditions.js";
import { everyOf, type NodeTest } from "../element-tests.js";
import type { Range, Survey } from "../search/ends.js";
import {
  columnsOfStep,
  compileStep,
  conditionsOfStep,
  isSteppable,
  type Step,
  type StepDescription,
  variablesOfStep,
} from "../search/step.js";

/** A search that repeats one hop, with the filters above it. */
export interface Traversal extends Range {
  readonly plan: Reach | Search;
  readonly step: StepDescription;
  /** Which end nodes are wanted. Each condition has its own name for the end. */
  readonly endConditions: readonly { readonly condition: Expression; readonly variable: string }[];
}

/** One hop costs the store no more than it would cost to prove that the cache is fresh. */
const LEAST_DEPTH = 2;

/** The plan as a traversal that the arrays can run, if it is one. */
export function traversalOf(plan: Plan, graph: GraphDefinition): Traversal | undefined {
  const traversal = plan.kind === "filter" ? filtered(traversalOf(plan.input, graph), plan.condition) : bare(plan);
  if (!traversal || traversal.max < LEAST_DEPTH || !isSteppable(traversal.step, graph)) return undefined;
  return traversal.endConditions.every(({ condition }) => isTestable(condition, graph)) ? traversal : undefined;
}

function about(variable: string, condition: Expression | undefined): Traversal["endConditions"] {
  return conjuncts(condition).map((conjunct) => ({ condition: conjunct, variable }));
}

function bare(plan: Plan): Traversal | undefined {
  if (plan.kind === "reach") {
    const [leg, ...others] = plan.legs;
    if (!leg || others.length > 0) return undefined;
    return { plan, step: leg, min: leg.min, max: leg.max ?? Infinity, endConditions: about(leg.hop.node, leg.endIf) };
  }
  if (plan.kind !== "search") return undefined;
  const { round, min, max = Infinity, mode, selector } = plan;
  const [hop, ...others] = round.hops;
  if (!hop || others.length > 0 || round.previousEdge || selector.paths === 0 || selector.lengths === 0)
    return undefined;
  return { plan, step: { ...round, hop }, min, max, mode, endConditions: about(plan.to, plan.endIf) };
}

function filtered(traversal: Traversal | undefined, condition: Expression): Traversal | undefined {
  if (!traversal) return undefined;
  const { plan, endConditions } = traversal;
  if (plan.kind === "search" && (plan.into || freeVariables(condition).includes(plan.path ?? ""))) return undefined;
  return { ...traversal, endConditions: [...endConditions, ...about(plan.to, condition)] };
}

export function columnsOfTraversal({ step, endConditions }: Traversal, graph: GraphDefinition): Columns {
  const atEnds = endConditions.map(({ condition, variable }) =>
    columnsRead([condition], { node: [variable], edge: [] }, graph),
  );
  return unionOf([columnsOfStep(step, graph), ...atEnds]);
}

/** The search that one row of the input asks for. */
export interface Departure extends Survey {
  readonly row: Row;
}

export type Departures = (view: View, execution: Execution, seeds: Batch) => AsyncGenerator<Departure>;

/** Binds the conditions once, or for each row if they read it. */
export function compileDepartures(compiler: Compiler, traversal: Traversal): Departures {
  const { plan, step: description, endConditions, min, max, mode } = traversal;
  const [input, fromSlot] = [compiler.operator(plan.input), compiler.slot(plan.from)];
  const bindStep = compileStep(compiler, description);
  const endTests = endConditions.map(({ condition, variable }) => compileNodeTest(compiler, condition, variable));
  const conditions = [...conditionsOfStep(description), ...endConditions.map(({ condition }) => condition)];
  const own = [...Object.values(variablesOfStep(description)).flat(), ...endConditions.map(({ variable }) => variable)];
  const readsRow = without(conditions.flatMap(freeVariables), own).length > 0;
  const prepare = compilePrepare(compiler, conditions);
  return async function* (view, execution, seeds) {
    let bound: { step: Step; endIf: NodeTest | undefined } | undefined;
    for await (const batch of input(execution, seeds)) {
      if (readsRow) await prepare(batch, execution);
      for (const row of batch) {
        const start = numberIn(row, fromSlot, view);
        if (start === ABSENT) continue;
        const scene = { view, execution, row };
        if (!bound || readsRow) bound = { step: bindStep(scene), endIf: everyOf(endTests.map((bind) => bind(scene))) };
        yield { ...bound, row, start, min, max, mode, execution };
        await execution.checkpoint();
      }
    }
  };
}

/** The number of the node in a slot, or {@link ABSENT}. */
export function numberIn(row: Row, slot: number, view: View): number {
  const node = nodeIn(row, slot);
  return node ? view.nodeWithUuid(node.uuid) : ABSENT;
}
