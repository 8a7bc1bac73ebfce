import { conjuncts, filtered } from "../../model/algebra/build.js";
import { inputsOf } from "../../model/algebra/children.js";
import type { Filter, Plan } from "../../model/algebra/plan.js";
import { outputsOf, usedBy } from "../../model/algebra/variables.js";
import { isWrite, operatorsOf } from "../../model/algebra/walk.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Fragment, FragmentInputs, FragmentOutput, PushdownOffer } from "../../storage/adapter/pushdown.js";
import { shapeOf } from "../../storage/adapter/value-shape.js";
import { type FedFragment, offerLastSteps } from "./feeding.js";
import { addNeed, type Needs, needsOfOperators } from "./reads.js";

export type Pushdown = (offer: PushdownOffer) => Fragment | undefined;

/** Who runs the top of a plan. The engine's plan is the same one, or a filter split over one that is pushed down. */
export type Assignment =
  | { readonly to: "adapter"; readonly fragment: Fragment; readonly outputs: readonly FragmentOutput[] }
  | ({ readonly to: "fed adapter" } & FedFragment)
  | { readonly to: "engine"; readonly plan: Plan };

const READING: ReadonlySet<Plan["kind"]> = new Set(["scan", "lookup", "expand", "repeat", "search", "reach", "spread"]);

/** A plan that does not read the graph is quicker in the engine than a round trip. */
export function isWorthOffering(plan: Plan): boolean {
  const operators = operatorsOf(plan);
  if (operators.some((operator) => isWrite(operator) || operator.kind === "callAlgorithm")) return false;
  return operators.some(({ kind }) => READING.has(kind));
}

/** The parts above which no limit and no subquery may stop reading. */
function partsReadToEnd(plan: Plan, isRead = true): Plan[] {
  const isLimited = plan.kind === "slice" && plan.limit !== undefined;
  const readsAll = plan.kind === "sort" || plan.kind === "aggregate" || (isRead && !isLimited);
  return [...(isRead ? [plan] : []), ...inputsOf(plan).flatMap((input) => partsReadToEnd(input, readsAll))];
}

/** Offers the parts of one statement's plan to an adapter, and remembers its answers. */
export class Delegation {
  readonly #assignments = new Map<Plan, Map<string, Assignment>>();
  readonly #operators: readonly Plan[];
  readonly #readToEnd: Set<Plan>;
  #mayRetract = true;

  constructor(
    private readonly pushdown: Pushdown,
    private readonly graph: GraphDefinition,
    root: Plan,
    /** What is sent of the elements in the result. */
    private readonly shown: Needs,
  ) {
    this.#operators = operatorsOf(root);
    this.#readToEnd = new Set(partsReadToEnd(root));
  }

  /** The values that made one part fail would make its parts fail too, so from now on only sure answers count. */
  noteRetraction(): void {
    if (this.#mayRetract) this.#assignments.clear();
    this.#mayRetract = false;
  }

  assign(plan: Plan, inputs: FragmentInputs): Assignment {
    const byShapes = this.#assignments.get(plan) ?? new Map<string, Assignment>();
    this.#assignments.set(plan, byShapes);
    const shapes = [...inputs.parameters.values(), ...inputs.outer.values()].map(shapeOf).join();
    const assignment =
      byShapes.get(shapes) ?? this.#offer(plan, inputs) ?? this.#offerTop(plan, inputs) ?? this.#keep(plan, inputs);
    byShapes.set(shapes, assignment);
    return assignment;
  }

  #offer(plan: Plan, inputs: FragmentInputs, isReadToEnd = this.#readToEnd.has(plan)): Assignment | undefined {
    const outputs = this.#outputsOf(plan);
    const fragment = this.pushdown({
      graph: this.graph,
      plan,
      outputs,
      inputs,
      mayRetract: this.#mayRetract,
      isReadToEnd,
    });
    return fragment && { to: "adapter", fragment, outputs };
  }

  #offerTop(plan: Plan, inputs: FragmentInputs): Assignment | undefined {
    const fed = offerLastSteps({ plan, outputs: this.#outputsOf(plan), inputs }, isWorthOffering, (part, isWhole) =>
      // Once one batch has been answered, it is too late to take back another.
      this.pushdown({ ...part, graph: this.graph, mayRetract: isWhole && this.#mayRetract }),
    );
    return fed && { to: "fed adapter", ...fed };
  }

  #keep(plan: Plan, inputs: FragmentInputs): Assignment {
    return { to: "engine", plan: plan.kind === "filter" ? this.#split(plan, inputs) : plan };
  }

  #split(filter: Filter, inputs: FragmentInputs): Plan {
    const conditions = conjuncts(filter.condition);
    if (conditions.length === 1) return filter;
    const isReadToEnd = this.#readToEnd.has(filter);
    const pushed = conditions.filter((condition) =>
      this.#offer(filtered(filter.input, [condition]), inputs, isReadToEnd),
    );
    const kept = conditions.filter((condition) => !pushed.includes(condition));
    if (pushed.length === 0 || kept.length === 0) return filter;
    const below = filtered(filter.input, pushed);
    if (isReadToEnd) this.#readToEnd.add(below);
    return filtered(below, kept);
  }

  /** The variables of a part that the rest of the statement uses. */
  #outputsOf(part: Plan): FragmentOutput[] {
    const inside = new Set(operatorsOf(part));
    const outside = this.#operators.filter((operator) => !inside.has(operator));
    const used = new Set(outside.flatMap(usedBy));
    const needs = needsOfOperators(outside, this.graph);
    for (const [source, need] of this.shown) addNeed(needs, source, need);
    return outputsOf(part)
      .filter((variable) => part.kind === "project" || used.has(variable))
      .map((variable) => ({ variable, reads: needs.get(variable)?.selection }));
  }
}
