/**
 * Lets an adapter run the steps above a part that it cannot take. They are offered on top of a list of records, which
 * the plan unwinds, so an adapter needs to know nothing but the algebra. Each run gives that list the part's rows.
 */
import { extended, HIDDEN_PREFIX, property, START, variable } from "../../model/algebra/build.js";
import type { Plan } from "../../model/algebra/plan.js";
import { outputsOf, variableUses, without } from "../../model/algebra/variables.js";
import { operatorsOf, pipelineOf } from "../../model/algebra/walk.js";
import { EdgeValue, NodeValue } from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import type { Fragment, FragmentInputs, FragmentOutput, PushdownOffer } from "../../storage/adapter/pushdown.js";

const ROWS = `${HIDDEN_PREFIX}given rows`;
const ROW = `${HIDDEN_PREFIX}given row`;
/** The position of the given row from which a row comes. It is the first output, unless rows are merged. */
const ORIGIN = `${HIDDEN_PREFIX}origin`;

/** Each step is another offer, so this bounds the time that planning takes. */
const MAX_STEPS = 24;

type StepPlan = Extract<Plan, { input: Plan }>;

/** How a fragment gets the rows of the part below it. */
export interface Feed {
  readonly source: Plan;
  /** The variables that it takes from each row. */
  readonly variables: readonly string[];
  /** It needs all the rows at once, and not a batch at a time. */
  readonly isWhole: boolean;
  /** Its rows are groups, and do not each continue one given row. */
  readonly merges: boolean;
}

export interface FedFragment {
  readonly fragment: Fragment;
  readonly outputs: readonly FragmentOutput[];
  readonly feed: Feed;
}

export function withRows(inputs: FragmentInputs, records: Value): FragmentInputs {
  return { parameters: inputs.parameters, outer: new Map([...inputs.outer, [ROWS, records]]) };
}

type Offer = Pick<PushdownOffer, "plan" | "outputs" | "inputs">;

/** As many of the plan's last steps as the adapter takes, if those read the graph. */
export function offerLastSteps(
  whole: Offer,
  readsGraph: (plan: Plan) => boolean,
  offer: (part: Offer, isWhole: boolean) => Fragment | undefined,
): FedFragment | undefined {
  // The engine projects for nothing, and then offers what is below.
  if (whole.plan.kind === "project") return undefined;
  const steps: StepPlan[] = [];
  let best: FedFragment | undefined;
  for (const step of pipelineOf(whole.plan).slice(0, MAX_STEPS)) {
    if (!("input" in step) || step.input.kind === "start") break;
    steps.unshift(step);
    if (!readsGraph(stacked(steps, START))) continue;
    const feed = feedOf(steps, step.input);
    const part = feed && partOf(whole, steps, feed);
    const fragment = part && offer(part, feed.isWhole);
    if (!fragment) break;
    const explain: Fragment["explain"] = async (reader, _inputs, signal) =>
      (await fragment.explain?.(reader, part.inputs, signal)) ?? [];
    best = {
      fragment: { text: fragment.text, run: fragment.run.bind(fragment), explain },
      outputs: part.outputs,
      feed,
    };
  }
  return best;
}

/** Names are never used twice, so a `project` among them would only hide the origin. */
function stacked(steps: readonly StepPlan[], base: Plan): Plan {
  return steps.reduce((input, step) => (step.kind === "project" ? input : { ...step, input }), base);
}

function feedOf(steps: readonly StepPlan[], source: Plan): Feed | undefined {
  const kinds = steps.map(({ kind }) => kind);
  const merges = kinds.includes("aggregate") || kinds.includes("distinct");
  const first = kinds.find((kind) => kind === "sort" || kind === "aggregate" || kind === "slice");
  const isWhole = merges || first !== undefined;
  // Otherwise the first rows should come before the source has ended, or the source's order would be lost.
  if (isWhole && (first === undefined || first === "slice" || isSorted(source))) return undefined;
  const used = new Set(variableUses(stacked(steps, START)));
  const variables = outputsOf(source).filter((name) => used.has(name));
  return variables.length > 0 ? { source, variables, isWhole, merges } : undefined;
}

/** Groups come in the order of their first rows, so a sort shows through them. */
function isSorted(plan: Plan): boolean {
  return operatorsOf(plan).some(({ kind }) => kind === "sort");
}

function partOf(whole: Offer, steps: readonly StepPlan[], { source, variables, merges }: Feed): Offer {
  const position = { variable: ORIGIN, first: 0 } as const;
  const rows: Plan = { kind: "unwind", input: START, list: variable(ROWS), variable: ROW, position };
  // A field is named by its place, since a variable's name could be that of a system property.
  const fields = variables.map((name, place) => ({ variable: name, value: property(variable(ROW), String(place)) }));
  const samples = samplesOf(source);
  const sample = new Map(variables.map((name, place) => [String(place), samples.get(name) ?? null]));
  const added = new Set(without(outputsOf(whole.plan), outputsOf(source)));
  return {
    plan: stacked(steps, extended(rows, fields)),
    outputs: merges
      ? whole.outputs
      : [{ variable: ORIGIN }, ...whole.outputs.filter((each) => added.has(each.variable))],
    inputs: withRows(whole.inputs, [sample]),
  };
}

/** An element for each variable that is known to hold only that kind, or null. */
function samplesOf(plan: Plan): Map<string, Value> {
  const elements = { node: new NodeValue(0), edge: new EdgeValue(0) };
  const samples = new Map<string, Value>();
  for (const operator of operatorsOf(plan).reverse()) {
    if (operator.kind === "scan" || operator.kind === "lookup")
      samples.set(operator.variable, elements[operator.element]);
    if (operator.kind === "expand") samples.set(operator.hop.edge, elements.edge);
    if (operator.kind === "expand" && !operator.into) samples.set(operator.hop.node, elements.node);
    if (operator.kind === "reach" || ((operator.kind === "repeat" || operator.kind === "search") && !operator.into))
      samples.set(operator.to, elements.node);
    const bindings =
      operator.kind === "extend" ? operator.bindings : operator.kind === "aggregate" ? operator.keys : [];
    for (const { variable: name, value } of bindings) {
      if (value.kind === "variable") samples.set(name, samples.get(value.name) ?? null);
    }
  }
  return samples;
}
