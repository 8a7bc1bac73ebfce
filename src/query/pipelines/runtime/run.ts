import { HopgateError } from "../../../model/errors/error.js";
import { EdgeValue, type ElementValue, NodeValue, PathValue, type Selection } from "../../../model/values/element.js";
import { describeValue } from "../../../model/values/text.js";
import type { Value } from "../../../model/values/value.js";
import type { Lists } from "../../../storage/snapshot/adjacency.js";
import { ABSENT } from "../../../storage/snapshot/cells.js";
import type { Snapshot } from "../../../storage/snapshot/snapshot.js";
import { findElements, isLoaded } from "../../executor/element-loader.js";
import type { Execution } from "../../executor/execution.js";
import type { Need } from "../../executor/reads.js";
import type { Batch, Row } from "../../executor/row.js";
import type { NumberedPath } from "../../searches/paths.js";

/** One run of a pipeline. Generated code calls its methods for what is not worth writing out. */
export class Run {
  /** The values of the arguments. */
  readonly values: unknown[] = [];
  /** The rows that wait to be passed on. */
  readonly rows: Row[] = [];
  readonly lists = new Map<string, Lists>();
  readonly #iterators = new Map<object, AsyncIterator<unknown>>();
  readonly #releases: (() => void)[] = [];

  constructor(
    readonly execution: Execution,
    readonly snapshot: Snapshot,
    readonly seeds: Batch,
  ) {}

  /** A loop may be left half way, so the iterator that `owner` had before is ended here, and the last one by {@link end}. */
  iterate<T>(owner: object, items: AsyncIterable<T>): AsyncIterator<T> {
    const iterator = items[Symbol.asyncIterator]();
    // It is suspended, and has nothing to do but give back its arrays.
    void this.#iterators.get(owner)?.return?.();
    this.#iterators.set(owner, iterator);
    return iterator;
  }

  atEnd(release: () => void): void {
    this.#releases.push(release);
  }

  async end(): Promise<void> {
    for (const release of this.#releases) release();
    for (const iterator of this.#iterators.values()) await iterator.return?.();
  }

  /** The number of the node that a traversal starts or ends at. */
  nodeNumber(value: Value): number {
    if (value === null) return ABSENT;
    if (value instanceof NodeValue) return this.snapshot.numberOf("node", value.uuid);
    throw new HopgateError("TYPE_ERROR", `A pattern needs a node here, but has ${describeValue(value)}.`);
  }

  node(node: number, selection?: Selection): Value {
    return node < 0 ? null : this.snapshot.nodeValue(node, selection);
  }

  edge(edge: number, selection?: Selection): Value {
    return edge < 0 ? null : this.snapshot.edgeValue(edge, selection);
  }

  path(path: NumberedPath | null, selection?: Selection): Value {
    if (!path) return null;
    const [nodes, edges]: [NodeValue[], EdgeValue[]] = [[], []];
    for (const [position, number] of path.entries()) {
      if (position % 2 === 0) nodes.push(this.snapshot.nodeValue(number, selection));
      else edges.push(this.snapshot.edgeValue(number, selection));
    }
    return new PathValue(nodes, edges);
  }

  /** Loads the elements in a value from the snapshot. Returns false if it lacks some of what is needed. */
  fill(value: Value, need: Need): boolean {
    if (typeof value !== "object" || value === null) return true;
    const found: { node: NodeValue[]; edge: EdgeValue[] } = { node: [], edge: [] };
    findElements(value, found);
    return (
      found.node.every((node) => this.#fillRecord(node, need.selection)) &&
      found.edge.every((edge) => this.#fillRecord(edge, need.selection) && (!need.ends || this.#fillEnds(edge)))
    );
  }

  #fillRecord(element: ElementValue, selection: Selection): boolean {
    if (isLoaded(element, selection)) return true;
    const number = this.snapshot.numberOf(element.kind, element.uuid);
    if (number === ABSENT) return false;
    // What it has already may be needed by whoever else holds it.
    const wanted =
      selection === "all" || element.selection === "all" ? "all" : [...new Set([...selection, ...element.selection])];
    const filled =
      element instanceof EdgeValue ? this.snapshot.edgeValue(number, wanted) : this.snapshot.nodeValue(number, wanted);
    if (!isLoaded(filled, wanted)) return false;
    Object.assign(element, { record: filled.record, selection: wanted });
    return true;
  }

  #fillEnds(edge: EdgeValue): boolean {
    if (edge.ends || !edge.record) return true;
    const [from, to] = [edge.record.from, edge.record.to].map((uuid) => {
      const node = this.snapshot.numberOf("node", uuid);
      return node === ABSENT ? null : this.snapshot.valueOf("node", node, "_id");
    });
    if (typeof from !== "string" || typeof to !== "string") return false;
    edge.ends = { from, to };
    return true;
  }
}
