import type { Compiler } from "../../executor/operator.js";
import { degreeIn, lowerBound, type SortedLists } from "../arrays/lists.js";
import { type Columns, unionOf } from "../arrays/view.js";
import { columnsRead, compileEdgeTest, compileNodeTest } from "../conditions.js";
import { type EdgeTest, everyOf, type NodeTest, onNodes, type Scene, schemaTest } from "../element-tests.js";
import { type Lane, laneOf, reverseLane } from "../search/step.js";
import type { Pattern, PatternEdge, PatternNode } from "./pattern.js";
import { directionOf, type Link } from "./terms.js";
import { forEachNode } from "./turns.js";

/** For each node, in how many ways it can stand in some place of a pattern. Undefined means one way for all. */
export type Weights = Float64Array | undefined;

export function columnsOfPattern({ nodes, edges }: Pattern, { graph }: Compiler): Columns {
  const ofNodes = nodes.flatMap(({ conditions }) =>
    conditions.map(({ condition, variable }) => columnsRead([condition], { node: [variable], edge: [] }, graph)),
  );
  const ofEdges = edges.flatMap(({ conditions, variable }) =>
    conditions.map(({ condition, from, to }) => {
      const node = [from, to].filter((name) => name !== undefined);
      return columnsRead([condition], { node, edge: [variable] }, graph);
    }),
  );
  return unionOf([...ofNodes, ...ofEdges]);
}

/** Which nodes and edges of a graph fit each place of one pattern. It works each out once, for all the terms. */
export class Candidates {
  readonly #nodes = new Map<PatternNode, Weights>();
  readonly #lists = new Map<string, SortedLists>();
  readonly #loops = new Map<string, Float64Array>();

  constructor(
    private readonly compiler: Compiler,
    private readonly pattern: Pattern,
    readonly scene: Scene,
  ) {}

  async nodesFor(place: PatternNode): Promise<Weights> {
    if (this.#nodes.has(place)) return this.#nodes.get(place);
    const test = this.#nodeTest(place);
    const weights = test && (await this.#passing(test));
    this.#nodes.set(place, weights);
    return weights;
  }

  /** For each node at one end of a link, the nodes at its other end: one entry for each edge that fits. */
  async listsFor(link: Link, near: number): Promise<SortedLists> {
    const direction = directionOf(link);
    const ways = direction === undefined ? [true, false] : [direction];
    const isFromTo = near === link.from;
    const key = ways
      .map((isAlong) => `${isAlong === isFromTo} ${this.#keyOf(link, isAlong)}`)
      .sort()
      .join();
    const known = this.#lists.get(key);
    if (known) return known;
    const lanes = ways.map((isAlong) => this.#lane(link, isAlong));
    const lists = await this.#merge(isFromTo ? lanes : lanes.map(reverseLane));
    this.#lists.set(key, lists);
    return lists;
  }

  /** For each node, how many of its self-loops fit. */
  async loopsFor(link: Link): Promise<Float64Array> {
    const key = this.#keyOf(link, true);
    const known = this.#loops.get(key);
    if (known) return known;
    const { ahead, crosses } = this.#lane(link, true);
    const { starts, ends, neighbors, edges } = ahead;
    const countLoops = (node: number): number => {
      const end = ends[node] as number;
      let count = 0;
      for (let slot = lowerBound(neighbors, starts[node] as number, end, node); slot < end; slot++) {
        if (neighbors[slot] !== node) break;
        if (!crosses || crosses(edges[slot] as number, node, node)) count++;
      }
      return count;
    };
    const { view, execution } = this.scene;
    const loops = new Float64Array(view.nodeCount);
    const looped = [...view.shared.looped].filter((node) => view.exists(node));
    await forEachNode(looped.length, execution, (position) => {
      const node = looped[position] as number;
      loops[node] = countLoops(node);
      return 1;
    });
    this.#loops.set(key, loops);
    return loops;
  }

  /** Links that ask the same of an edge have the same key. */
  #keyOf({ members }: Link, isAlong: boolean): string {
    const keys = members.map(({ edge, isTurned }) =>
      edge.conditions.length === 0
        ? `${edge.schemaIds}`
        : `#${this.pattern.edges.indexOf(edge)} ${isAlong !== isTurned}`,
    );
    return [...new Set(keys)].sort().join(" ");
  }

  async #passing(test: NodeTest): Promise<Float64Array> {
    const { view, execution } = this.scene;
    const weights = new Float64Array(view.nodeCount);
    await forEachNode(view.nodeCount, execution, (node) => {
      weights[node] = Number(view.exists(node) && test(node));
      return 1;
    });
    return weights;
  }

  #nodeTest({ schemaIds, conditions }: PatternNode): NodeTest | undefined {
    const { compiler, scene } = this;
    return everyOf([
      ...schemaIds.map((ids) => onNodes(scene.view, schemaTest(scene.view.shared.node, ids))),
      ...conditions.map(({ condition, variable }) => compileNodeTest(compiler, condition, variable)(scene)),
    ]);
  }

  /** The edges that fit a link and point from its `from` to its `to`, or else the other way. */
  #lane({ members }: Link, isAlong: boolean): Lane {
    const tests = members.map(({ edge, isTurned }) => this.#edgeTest(edge, isAlong !== isTurned));
    return laneOf(this.scene.view, isAlong, everyOf(tests));
  }

  #edgeTest({ variable: edge, schemaIds, conditions }: PatternEdge, isAlong: boolean): EdgeTest | undefined {
    const tests = conditions.map(({ condition, from, to }) => {
      const [source, target] = isAlong ? [from, to] : [to, from];
      return compileEdgeTest(this.compiler, condition, { edge, source, target })(this.scene);
    });
    return everyOf<EdgeTest>([schemaTest(this.scene.view.shared.edge, schemaIds), ...tests]);
  }

  async #merge(lanes: readonly Lane[]): Promise<SortedLists> {
    const [first, second] = lanes as [Lane, Lane?];
    if (!second && !first.crosses) return first.ahead;
    const { view, execution } = this.scene;
    const offsets = new Int32Array(view.nodeCount + 1);
    const neighbors = new Int32Array(view.shared.edge.count * lanes.length);
    await forEachNode(view.nodeCount, execution, (node) => {
      const start = offsets[node] as number;
      const middle = copyFitting(first, node, -1, neighbors, start);
      const end = second ? copyFitting(second, node, node, neighbors, middle) : middle;
      if (start < middle && middle < end) mergeRuns(neighbors, start, middle, end);
      offsets[node + 1] = end;
      return lanes.length * degreeIn(first.ahead, node);
    });
    return { starts: offsets.subarray(0, -1), ends: offsets.subarray(1), neighbors };
  }
}

/** Copies the neighbours that a lane leads to, but for `skipped`, from `start` on. Returns where they end. */
function copyFitting(
  { ahead, crosses }: Lane,
  node: number,
  skipped: number,
  target: Int32Array,
  start: number,
): number {
  const { neighbors, edges } = ahead;
  let end = start;
  for (let slot = ahead.starts[node] as number; slot < (ahead.ends[node] as number); slot++) {
    const neighbor = neighbors[slot] as number;
    if (neighbor !== skipped && (!crosses || crosses(edges[slot] as number, node, neighbor))) target[end++] = neighbor;
  }
  return end;
}

/** Makes one ascending run of two that lie side by side. */
function mergeRuns(numbers: Int32Array, start: number, middle: number, end: number): void {
  const left = numbers.slice(start, middle);
  let right = middle;
  for (let taken = 0, place = start; taken < left.length; place++) {
    const isRightLess = right < end && (numbers[right] as number) < (left[taken] as number);
    numbers[place] = (isRightLess ? numbers[right++] : left[taken++]) as number;
  }
}
