import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import type { ElementKind } from "../../../model/values/element.js";
import type { Value } from "../../../model/values/value.js";

/** The elements of one schema or, in an open graph, those with one list of labels. */
export interface Group {
  readonly kind: ElementKind;
  readonly schemaId: number;
  /** What a label test sees. Undefined for those of an open graph's elements of which nothing is known. */
  readonly labels: readonly string[] | undefined;
  readonly size: number;
  /** Of edges: how many lead from each group of nodes to each other, if that is known. */
  readonly ends?: readonly { readonly source: Group; readonly target: Group; readonly count: number }[];
  /** Of edges: false if it is sure that none leads from a node to itself. */
  readonly hasLoops?: boolean;
  /** The values of a property in some of its elements, nulls included, if any are known. */
  sampleOf?(name: string): readonly Value[] | undefined;
}

/** What the planner knows of a graph. Only speed depends on the sizes and the samples, never an answer. */
export interface Statistics {
  readonly graph: GraphDefinition;
  /**
   * What the plan is for. The groups of a snapshot are all that there are for as long as the plan is used, and any
   * property can be looked up in it. A store looks rows up by its indexes, unless it only records that they exist.
   */
  readonly source: "snapshot" | "indexedStore" | "plainStore";
  readonly groups: Readonly<Record<ElementKind, readonly Group[]>>;
}

export function sizeOf(groups: readonly Group[]): number {
  return groups.reduce((size, group) => size + group.size, 0);
}
