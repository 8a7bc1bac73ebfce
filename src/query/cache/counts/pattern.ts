/** Reads a pipeline of scans, hops and filters back into the pattern that it matches. */
import { conjuncts } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Extend, Plan } from "../../../model/algebra/plan.js";
import type { Hop, Repeat } from "../../../model/algebra/traversal.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { pipelineOf } from "../../../model/algebra/walk.js";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { isTestable } from "../conditions.js";

const MAX_EDGES = 6;

export interface PatternNode {
  /** The node's schema must be in each of these. */
  readonly schemaIds: (readonly number[])[];
  readonly conditions: { readonly condition: Expression; readonly variable: string }[];
}

export interface PatternEdge {
  readonly from: number;
  readonly to: number;
  /** A directed edge points from `from` to `to`. Any other may point either way, and a self-loop matches it once. */
  readonly isDirected: boolean;
  readonly variable: string;
  readonly schemaIds: readonly number[] | undefined;
  /** Each with its own names for the two ends. */
  readonly conditions: { readonly condition: Expression; readonly from?: string; readonly to?: string }[];
}

/** Two nodes, or two edges, that must not be the same element. */
export interface Difference {
  readonly kind: "node" | "edge";
  readonly first: number;
  readonly second: number;
}

/** A connected pattern of fixed size. */
export class Pattern {
  readonly nodes: PatternNode[] = [];
  readonly edges: PatternEdge[] = [];
  readonly differences: Difference[] = [];
  /** The positions of what the variables stand for. Those of a repeated part stand for its last round. */
  readonly nodesByName = new Map<string, number>();
  readonly edgesByName = new Map<string, number>();

  constructor(private readonly graph: GraphDefinition) {}

  /** Returns whether the step could be added. `rounds` says how often a repeated part is walked. */
  add(step: Plan, rounds: number): boolean {
    switch (step.kind) {
      case "scan":
        if (step.element === "node") this.#addNode(step.variable, step.schemaIds);
        else
          this.#addEdge(this.#addNode(), this.#addNode(), {
            direction: "out",
            edge: step.variable,
            edgeSchemaIds: step.schemaIds,
          });
        return true;
      case "extend":
        return this.#nameEnds(step);
      case "expand":
        return this.#addHop(this.nodesByName.get(step.from), step.hop, step.into ? step.hop.node : undefined);
      case "repeat":
        return this.#addRounds(step, rounds);
      case "filter":
        return this.#addConditions(step.condition);
      default:
        return false;
    }
  }

  #addNode(name?: string, schemaIds?: readonly number[]): number {
    const position = this.nodes.push({ schemaIds: schemaIds ? [schemaIds] : [], conditions: [] }) - 1;
    if (name !== undefined) this.nodesByName.set(name, position);
    return position;
  }

  #addEdge(near: number, far: number, { direction, edge, edgeSchemaIds }: Omit<Hop, "node">): void {
    const [from, to] = direction === "in" ? [far, near] : [near, far];
    this.edgesByName.set(edge, this.edges.length);
    const isDirected = direction !== "both";
    this.edges.push({ from, to, isDirected, variable: edge, schemaIds: edgeSchemaIds, conditions: [] });
  }

  #addHop(near: number | undefined, hop: Hop, into: string | undefined): boolean {
    const far = into === undefined ? this.#addNode() : this.nodesByName.get(into);
    if (near === undefined || far === undefined) return false;
    this.nodesByName.set(hop.node, far);
    if (hop.nodeSchemaIds) this.nodes[far]?.schemaIds.push(hop.nodeSchemaIds);
    this.#addEdge(near, far, hop);
    return true;
  }

  #nameEnds({ bindings }: Extend): boolean {
    return bindings.every(({ variable, value }) => {
      if (value.kind !== "operation" || (value.operator !== "source" && value.operator !== "destination")) return false;
      const [subject] = value.operands;
      const edge = subject?.kind === "variable" ? this.edges[this.edgesByName.get(subject.name) ?? -1] : undefined;
      if (!edge?.isDirected) return false;
      this.nodesByName.set(variable, value.operator === "source" ? edge.from : edge.to);
      return true;
    });
  }

  #addRounds({ from, to, into, round, mode, path }: Repeat, rounds: number): boolean {
    let node = this.nodesByName.get(from);
    if (node === undefined || path !== undefined || round.previousEdge) return false;
    const [nodes, firstEdge] = [[node], this.edges.length];
    for (let left = rounds; left > 0; left--) {
      this.nodesByName.set(round.first, node);
      for (const hop of round.hops) {
        const isLast = left === 1 && hop === round.hops.at(-1);
        if (!this.#addHop(node, hop, isLast && into ? to : undefined)) return false;
        node = this.nodesByName.get(hop.node) as number;
        nodes.push(node);
      }
      if (!this.#addConditions(round.where) || (left > 1 && !this.#addConditions(round.continueIf))) return false;
    }
    this.nodesByName.set(to, node);
    if (mode !== "walk") this.#addDifferences("edge", [...this.edges.keys()].slice(firstEdge));
    if (mode === "acyclic") this.#addDifferences("node", nodes);
    if (mode === "simple") for (const some of [nodes.slice(1), nodes.slice(0, -1)]) this.#addDifferences("node", some);
    return true;
  }

  #addDifferences(kind: Difference["kind"], positions: readonly number[]): void {
    for (const [index, first] of positions.entries()) {
      for (const second of positions.slice(index + 1)) this.differences.push({ kind, first, second });
    }
  }

  #addConditions(condition: Expression | undefined): boolean {
    return conjuncts(condition).every(
      (conjunct) => isTestable(conjunct, this.graph) && (this.#addDifference(conjunct) || this.#addTest(conjunct)),
    );
  }

  #addDifference(condition: Expression): boolean {
    if (condition.kind !== "operation" || condition.operator !== "notEqual") return false;
    return (["node", "edge"] as const).some((kind) => {
      const positions = kind === "node" ? this.nodesByName : this.edgesByName;
      const [first, second] = condition.operands.map((side) =>
        side.kind === "variable" ? positions.get(side.name) : undefined,
      );
      if (first === undefined || second === undefined) return false;
      this.differences.push({ kind, first, second });
      return true;
    });
  }

  /** A condition must be about one node, or about one edge and its ends. */
  #addTest(condition: Expression): boolean {
    const names = freeVariables(condition);
    const [variable] = names;
    const node = names.length === 1 ? this.nodes[this.nodesByName.get(variable as string) ?? -1] : undefined;
    node?.conditions.push({ condition, variable: variable as string });
    if (node) return true;
    return this.edges.some((edge, position) => {
      const from = names.find((name) => this.nodesByName.get(name) === edge.from);
      const to = names.find((name) => name !== from && this.nodesByName.get(name) === edge.to);
      const fits = names.every((name) => name === from || name === to || this.edgesByName.get(name) === position);
      if (fits) edge.conditions.push({ condition, from, to });
      return fits;
    });
  }
}

/** The patterns whose matches are together the rows of the plan: one for each length of its repeated parts. */
export function patternsOf(plan: Plan, graph: GraphDefinition): Pattern[] | undefined {
  const steps = pipelineOf(plan).reverse();
  const lengthOf = (step: Plan): number =>
    step.kind === "repeat" ? (step.max ?? Infinity) * step.round.hops.length : Number(step.kind === "expand");
  const [first] = steps;
  if (first?.kind !== "scan" || steps.some((step) => step.kind === "repeat" && step.min === 0)) return undefined;
  const size = steps.reduce((edges, step) => edges + lengthOf(step), Number(first.element === "edge"));
  if (size < 2 || size > MAX_EDGES) return undefined;

  let choices: number[][] = [[]];
  for (const step of steps) {
    const [min, max = min] = step.kind === "repeat" ? [step.min, step.max] : [1];
    const options = Array.from({ length: max - min + 1 }, (_, extra) => min + extra);
    choices = choices.flatMap((chosen) => options.map((rounds) => [...chosen, rounds]));
  }
  const patterns = choices.map((chosen) => {
    const pattern = new Pattern(graph);
    return steps.every((step, position) => pattern.add(step, chosen[position] as number)) ? pattern : undefined;
  });
  return patterns.every((pattern) => pattern !== undefined) ? patterns : undefined;
}
