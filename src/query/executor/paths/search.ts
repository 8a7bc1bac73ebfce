import type { Search } from "../../../model/algebra/traversal.js";
import type { NodeValue } from "../../../model/values/element.js";
import { nodeIn } from "../adjacency.js";
import { compileKeep, type Keep } from "../expressions/evaluator.js";
import type { Compiler, Operator } from "../operator.js";
import { type Batch, type Row, withValue } from "../row.js";
import { barBridges } from "./bridges.js";
import type { Route } from "./exact-paths.js";
import { Goal } from "./goal.js";
import { lightestPaths } from "./lightest-paths.js";
import { RoundRules } from "./round-rules.js";
import type { Stride } from "./stride.js";
import type { StrideReader } from "./stride-reader.js";
import { compileEmit, type Emit, rowsOfPaths, traversal } from "./traversal.js";
import { meet, smallerOf, Wave } from "./wave.js";

/** Finds paths shortest first: from both ends if the row has an end, and else outwards from the start. */
export function search(compiler: Compiler, plan: Search): Operator {
  const rules = new RoundRules(compiler, { ...plan.round, weight: plan.selector.weight });
  const compiled = { plan, emit: compileEmit(compiler, plan), endIf: compileKeep(compiler, plan.endIf) };
  const toSlot = compiler.slot(plan.to);
  return traversal(compiler, plan, [rules], async function* (row, start, [reader]) {
    const end = plan.into ? nodeIn(row, toSlot) : undefined;
    if (end === null || plan.selector.paths === 0 || plan.selector.lengths === 0) return;
    const searcher = new Searcher({ ...compiled, toSlot }, row, start, reader);
    if (plan.selector.weight) yield* searcher.byWeight(end);
    else yield* end ? searcher.towards(end) : searcher.outwards();
  });
}

interface CompiledSearch {
  readonly plan: Search;
  readonly emit: Emit;
  readonly endIf: Keep;
  readonly toSlot: number;
}

/** Rows that follow each other often share their start, and then share what has been found from it. */
const lastWaves = new WeakMap<StrideReader, { readonly generation: number; readonly wave: Wave }>();

/** The search of one row. */
class Searcher {
  readonly #plan: Search;
  readonly #max: number;

  constructor(
    private readonly compiled: CompiledSearch,
    private readonly row: Row,
    private readonly start: NodeValue,
    private readonly reader: StrideReader,
  ) {
    this.#plan = compiled.plan;
    this.#max = compiled.plan.max ?? Infinity;
  }

  async *towards(end: NodeValue): AsyncGenerator<Batch> {
    const [forward, backward] = [this.#sharedWave(), new Wave(this.reader, end, "backward")];
    const distance = await meet(forward, backward, this.#max);
    if (distance === Infinity) return;
    const goal = this.#goalAt(end, { forward, backward, distance });
    for (let length = Math.max(distance, this.#plan.min); length <= this.#max && goal.isOpen; length++) {
      for (let wave = smallerOf(forward, backward); wave && forward.depth + backward.depth < length; ) {
        await wave.grow();
        wave = smallerOf(forward, backward);
      }
      await barBridges(goal.route, length, this.#plan, this.reader);
      yield* this.#rowsOf(goal.pathsOfLength(length));
    }
  }

  async *outwards(): AsyncGenerator<Batch> {
    const forward = new Wave(this.reader, this.start, "forward");
    const arrived = new Set([this.start.uuid]);
    let arrivals: readonly NodeValue[] = [this.start];
    let goals: Goal[] = [];
    for (let length = 0; ; length++) {
      const ends = await this.#endRows(arrivals);
      if (length > 0 && this.#needsOnlyEnds(length)) yield ends;
      else for (const row of ends) goals.push(this.#goalAt(this.#endOf(row), { forward, distance: length }));
      for (const goal of length >= this.#plan.min ? goals : []) {
        await barBridges(goal.route, length, this.#plan, this.reader);
        yield* this.#rowsOf(goal.pathsOfLength(length));
      }
      goals = goals.filter((goal) => goal.isOpen);
      if (length === this.#max || (forward.isExhausted && goals.length === 0)) return;
      const strides = await forward.grow();
      arrivals = strides.flatMap(({ to }) => (arrived.size < arrived.add(to.uuid).size ? to : []));
    }
  }

  async *byWeight(end: NodeValue | undefined): AsyncGenerator<Batch> {
    const pathsByEnd = await lightestPaths(this.#plan, this.start, end, this.reader);
    for (const row of await this.#endRows([...pathsByEnd.keys()])) {
      yield* this.#rowsOf(pathsByEnd.get(this.#endOf(row)) ?? []);
    }
  }

  /** The first way to a node repeats nothing, so if any one path will do and nobody reads it, none is traced. */
  #needsOnlyEnds(length: number): boolean {
    const { selector, path, round, min } = this.#plan;
    return (
      selector.paths === 1 && path === undefined && round.hops.length === 1 && !round.previousEdge && length >= min
    );
  }

  #goalAt(end: NodeValue, waves: Pick<Route, "forward" | "backward" | "distance">): Goal {
    const route = { ...waves, end, endNode: end, isClosed: end.uuid === this.start.uuid };
    return new Goal(route, this.#plan, this.reader.follows);
  }

  #endOf(row: Row): NodeValue {
    return row[this.compiled.toSlot] as NodeValue;
  }

  #endRows(nodes: readonly NodeValue[]): Promise<Batch> {
    const rows = nodes.map((node) => withValue(this.row, this.compiled.toSlot, node));
    return this.compiled.endIf(rows, this.reader.execution);
  }

  #rowsOf(paths: Iterable<readonly Stride[] | undefined>): Generator<Batch> {
    return rowsOfPaths(paths, (path) => this.compiled.emit(this.row, this.start, path));
  }

  #sharedWave(): Wave {
    const { reader, start } = this;
    const last = lastWaves.get(reader);
    if (last?.generation === reader.generation && last.wave.origin.uuid === start.uuid) return last.wave;
    const wave = new Wave(reader, start, "forward");
    lastWaves.set(reader, { generation: reader.generation, wave });
    return wave;
  }
}
