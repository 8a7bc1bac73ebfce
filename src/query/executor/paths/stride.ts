import type { PathMode } from "../../../model/algebra/pattern.js";
import { type EdgeValue, type NodeValue, PathValue } from "../../../model/values/element.js";

/** Where a search stands: a node, or a node together with how much of a pattern lies behind it. */
export interface Place {
  readonly uuid: number;
}

/** One round of a repeated pattern as it lies in the graph, in the order in which it is walked. */
export interface Stride<P extends Place = NodeValue> {
  readonly from: P;
  readonly to: P;
  /** Both ends included. */
  readonly nodes: readonly NodeValue[];
  readonly edges: readonly EdgeValue[];
  /** Another round may follow it. */
  continues: boolean;
  /** A k-hop leg may end with it. */
  ends: boolean;
  weight: number;
}

/** Which way a search goes: along the walk from its start, or against it from its end. */
export type Side = "forward" | "backward";

export function pathOf(start: NodeValue, strides: readonly Stride<Place>[], reversed: boolean): PathValue {
  const nodes = [start];
  const edges: EdgeValue[] = [];
  for (const stride of strides) {
    for (let index = 0; index < stride.edges.length; index++) {
      edges.push(stride.edges[index] as EdgeValue);
      nodes.push(stride.nodes[index + 1] as NodeValue);
    }
  }
  return reversed ? new PathValue(nodes.reverse(), edges.reverse()) : new PathValue(nodes, edges);
}

/** The strides of a path that is being searched depth first, kept to a path mode. */
export class Trail<P extends Place = NodeValue> {
  /** In the order in which they were entered. */
  readonly strides: Stride<P>[] = [];
  readonly #edges = new Set<number>();
  readonly #nodes = new Set<number>();
  readonly #checksNodes: boolean;

  constructor(
    private readonly origin: NodeValue,
    private readonly mode: PathMode,
    private readonly side: Side,
  ) {
    this.#checksNodes = mode === "simple" || mode === "acyclic";
  }

  /** Adds the stride, unless the mode forbids it. */
  enter(stride: Stride<P>): boolean {
    if (this.mode !== "walk") {
      if (this.#checksNodes && !this.#allowsNodes(stride)) return false;
      if (!addAll(this.#edges, stride.edges)) return false;
      if (this.#checksNodes) addAll(this.#nodes, this.#reached(stride));
    }
    this.strides.push(stride);
    return true;
  }

  leave(): void {
    const stride = this.strides.pop();
    if (!stride || this.mode === "walk") return;
    for (const { uuid } of stride.edges) this.#edges.delete(uuid);
    if (this.#checksNodes) for (const { uuid } of this.#reached(stride)) this.#nodes.delete(uuid);
  }

  #reached({ nodes }: Stride<P>): NodeValue[] {
    return this.side === "forward" ? nodes.slice(1) : nodes.slice(0, -1).reverse();
  }

  #allowsNodes(stride: Stride<P>): boolean {
    const origin = this.origin.uuid;
    if (this.#nodes.has(origin)) return false;
    const reached = this.#reached(stride).map(({ uuid }) => uuid);
    return reached.every((uuid, index) => {
      if (uuid === origin) return this.mode === "simple" && index === reached.length - 1;
      return !this.#nodes.has(uuid) && reached.indexOf(uuid) === index;
    });
  }
}

/** Adds all of the elements, or none if one of them is there already. */
function addAll(used: Set<number>, elements: readonly { readonly uuid: number }[]): boolean {
  for (const [index, { uuid }] of elements.entries()) {
    if (used.size < used.add(uuid).size) continue;
    for (const added of elements.slice(0, index)) used.delete(added.uuid);
    return false;
  }
  return true;
}
