import type { Aggregate } from "../../../model/algebra/plan.js";
import { outputsOf } from "../../../model/algebra/variables.js";
import { schemasOf } from "../../../model/catalog/lookup.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { Compiler } from "../../executor/operator.js";
import { BATCH_SIZE, type Batch, type Row, withValue } from "../../executor/row.js";
import { isIndexed } from "../../planner/patterns/cardinality.js";
import { comparisonOf } from "../../planner/patterns/predicates.js";
import { unionOf, type View } from "../arrays/view.js";
import { Candidates, columnsOfPattern } from "../counts/candidates.js";
import { countTerm } from "../counts/count.js";
import { type Pattern, patternsOf } from "../counts/pattern.js";
import { type Term, termsOf } from "../counts/terms.js";
import type { Scene } from "../element-tests.js";
import type { Shortcut } from "../shortcut.js";
import { type Counted, compileTally, countsOf, groupingVariables, identifies, identifiesNode } from "./tally.js";

/** From a node that an index finds, the store lists a pattern this short sooner than the whole graph is read. */
const SHORT_PATTERN = 2;

interface Sum {
  readonly pattern: Pattern;
  readonly terms: readonly Term[];
}

/** Counts the matches of a pattern over the whole graph, in all or for each node in one place, without listing them. */
export function patternCountShortcut(compiler: Compiler, plan: Aggregate): Shortcut | undefined {
  const patterns = countsOf(plan) && patternsOf(plan.input, compiler.graph);
  const [grouped, ...others] = groupingVariables(plan);
  if (!patterns || others.length > 0 || !patterns.every((pattern) => countsMatches(plan, pattern))) return undefined;
  if (grouped !== undefined && !patterns.every(({ nodesByName }) => nodesByName.has(grouped))) return undefined;
  if (patterns.every((pattern) => isShortAndIndexed(pattern, compiler))) return undefined;
  const sums = patterns.map((pattern) => ({ pattern, terms: termsOf(pattern) }));
  if (!sums.every((sum): sum is Sum & typeof sum => sum.terms !== undefined)) return undefined;
  const tally = compileTally(compiler, plan);

  async function* counted(view: View, totals: Float64Array, seeds: Batch): Counted {
    for (const seed of seeds) {
      if (grouped === undefined) yield [[seed.slice(), sumOf(totals)]];
      else yield* byNode(view, totals, seed, compiler, grouped);
    }
  }

  return {
    method: "pattern count",
    isWorthALoad: true,
    columns: unionOf(patterns.map((pattern) => columnsOfPattern(pattern, compiler))),
    inputs: [],
    on: (view, otherwise) =>
      async function* (execution, seeds) {
        const scene = { view, execution, row: compiler.emptyRow() };
        const totals = await execution.remember(plan, () => totalsOf(sums, grouped, compiler, scene));
        yield* totals ? tally(execution, seeds, counted(view, totals, seeds)) : otherwise(execution, seeds);
      },
  };
}

function countsMatches({ aggregates, input }: Aggregate, { nodesByName }: Pattern): boolean {
  const isNeverNull = (operand: Aggregate["keys"][number]["value"]): boolean =>
    outputsOf(input).some((name) => (nodesByName.has(name) ? identifiesNode : identifies)(operand, name));
  return aggregates.every(({ value }) => !value.distinct && value.operands.every(isNeverNull));
}

function isShortAndIndexed({ nodes, edges }: Pattern, { graph }: Compiler): boolean {
  const isProbed = ({ condition, variable }: Pattern["nodes"][number]["conditions"][number]): boolean => {
    const comparison = comparisonOf(condition, variable);
    if (comparison?.operator !== "equal" && comparison?.operator !== "in") return false;
    return schemasOf(graph, "node").some((schema) => isIndexed(graph, schema, comparison.name));
  };
  return edges.length <= SHORT_PATTERN && nodes.some(({ conditions }) => conditions.some(isProbed));
}

/** Undefined where only listing the matches gives the right outcome. */
async function totalsOf(
  sums: readonly Sum[],
  grouped: string | undefined,
  compiler: Compiler,
  scene: Scene,
): Promise<Float64Array | undefined> {
  const totals = new Float64Array(scene.view.nodeCount);
  let magnitude = 0;
  try {
    for (const { pattern, terms } of sums) {
      const candidates = new Candidates(compiler, pattern, scene);
      const root = grouped === undefined ? undefined : pattern.nodesByName.get(grouped);
      for (const term of terms) {
        const counts = await countTerm(pattern, term, root, candidates);
        magnitude += Math.abs(term.factor) * addTo(totals, counts, term.factor);
      }
    }
  } catch (error) {
    // Conditions are tested on all elements here, and one may have failed on an element that is in no match.
    if (error instanceof HopgateError && !scene.execution.signal.aborted) return undefined;
    throw error;
  }
  // Doubles count exactly only up to here.
  return magnitude <= Number.MAX_SAFE_INTEGER ? totals : undefined;
}

/** Returns the sum of the counts. */
function addTo(totals: Float64Array, counts: Float64Array, factor: number): number {
  for (let node = 0; node < totals.length; node++) (totals[node] as number) += factor * (counts[node] as number);
  return sumOf(counts);
}

function sumOf(counts: Float64Array): number {
  let sum = 0;
  for (let node = 0; node < counts.length; node++) sum += counts[node] as number;
  return sum;
}

function* byNode(
  view: View,
  totals: Float64Array,
  seed: Row,
  compiler: Compiler,
  name: string,
): Generator<[Row, number][]> {
  const [slot, selection] = [compiler.slot(name), compiler.selectionOf(name)];
  let batch: [Row, number][] = [];
  for (const [node, count] of totals.entries()) {
    if (count === 0 || batch.push([withValue(seed, slot, view.nodeValue(node, selection)), count]) < BATCH_SIZE)
      continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
