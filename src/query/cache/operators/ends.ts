/** The searches of which only the end nodes matter: k-hop neighbours, and the distinct ends of a repeated pattern. */
import type { Aggregate, Plan } from "../../../model/algebra/plan.js";
import { pipelineOf } from "../../../model/algebra/walk.js";
import type { Execution } from "../../executor/execution.js";
import type { Compiler } from "../../executor/operator.js";
import { BATCH_SIZE, type Batch, coalesce, seedOf, withValue } from "../../executor/row.js";
import type { View } from "../arrays/view.js";
import { endsOf } from "../search/ends.js";
import type { Shortcut } from "../shortcut.js";
import { type Counted, compileTally, countsOf, groupingVariables, identifiesNode } from "./tally.js";
import { columnsOfTraversal, compileDepartures, type Traversal, traversalOf } from "./traversal.js";

/** Past this, looking for a longer way to each node that is too near could take longer than listing the paths. */
const LONGEST_DETOUR = 6;

function givesOnlyEnds({ plan, min, max }: Traversal): boolean {
  if (plan.kind === "reach") return true;
  const { selector, path, into } = plan;
  return selector.paths === 1 && !selector.weight && path === undefined && !into && (min <= 1 || max <= LONGEST_DETOUR);
}

export function endsShortcut(compiler: Compiler, plan: Plan): Shortcut | undefined {
  const traversal = traversalOf(plan, compiler.graph);
  if (!traversal || !givesOnlyEnds(traversal)) return undefined;
  const departures = compileDepartures(compiler, traversal);
  const { to, input } = traversal.plan;
  const [slot, selection] = [compiler.slot(to), compiler.selectionOf(to)];

  async function* run(view: View, execution: Execution, seeds: Batch): AsyncGenerator<Batch> {
    for await (const departure of departures(view, execution, seeds)) {
      for await (const nodes of endsOf(departure)) {
        for (let first = 0; first < nodes.length; first += BATCH_SIZE) {
          const batch = nodes.subarray(first, first + BATCH_SIZE);
          yield Array.from(batch, (node) => withValue(departure.row, slot, view.nodeValue(node, selection)));
        }
      }
    }
  }

  return {
    method: "breadth-first search",
    columns: columnsOfTraversal(traversal, compiler.graph),
    inputs: [input],
    on: (view) => (execution, seeds) => coalesce(run(view, execution, seeds)),
  };
}

/** Counts the ends without making a row for each. */
export function endCountShortcut(compiler: Compiler, plan: Aggregate): Shortcut | undefined {
  const traversal = traversalOf(plan.input, compiler.graph);
  const calls = countsOf(plan);
  if (!traversal || !calls || !givesOnlyEnds(traversal)) return undefined;
  const { from, to, input } = traversal.plan;
  const countsEnds = calls.every(({ operands }) => operands.every((operand) => identifiesNode(operand, to)));
  if (!countsEnds || groupingVariables(plan).includes(to)) return undefined;
  const isRowAGroup = hasOneRow(input) || (hasEachOnce(input, from) && groupsBy(plan, from));
  const skipsRepeats = !isRowAGroup && calls.some(({ distinct }) => distinct);
  if (skipsRepeats && (plan.keys.length > 0 || !calls.every(({ distinct }) => distinct))) return undefined;
  const [departures, tally] = [compileDepartures(compiler, traversal), compileTally(compiler, plan)];

  async function* count(view: View, execution: Execution, seeds: Batch): Counted {
    const marks = skipsRepeats ? new Int32Array(view.nodeCount) : undefined;
    for await (const departure of departures(view, execution, seeds)) {
      let total = 0;
      for await (const nodes of endsOf(departure)) {
        total += marks ? countNew(nodes, marks, seedOf(departure.row) + 1) : nodes.length;
      }
      yield [[departure.row, total]];
    }
  }

  return {
    method: "breadth-first search, counting",
    columns: columnsOfTraversal(traversal, compiler.graph),
    inputs: [input],
    on: (view) => (execution, seeds) => tally(execution, seeds, count(view, execution, seeds)),
  };
}

/** Marks the nodes, and returns how many did not have that mark. */
function countNew(nodes: Int32Array, marks: Int32Array, mark: number): number {
  let count = 0;
  for (let position = 0; position < nodes.length; position++) {
    const node = nodes[position] as number;
    if (marks[node] !== mark) count++;
    marks[node] = mark;
  }
  return count;
}

function hasOneRow(plan: Plan): boolean {
  return pipelineOf(plan).every(
    (step) => step.kind === "start" || step.kind === "filter" || (step.kind === "lookup" && !step.many),
  );
}

function hasEachOnce(plan: Plan, name: string): boolean {
  const binds = (step: Plan): boolean => (step.kind === "scan" || step.kind === "lookup") && step.variable === name;
  return pipelineOf(plan).every((step) => step.kind === "start" || step.kind === "filter" || binds(step));
}

function groupsBy({ keys }: Aggregate, name: string): boolean {
  return keys.some(({ value }) => identifiesNode(value, name));
}
