import { allOf, conjuncts } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Hop, Round } from "../../../model/algebra/traversal.js";
import { freeVariables, without } from "../../../model/algebra/variables.js";
import { HopgateError, required } from "../../../model/errors/error.js";
import type { EdgeValue, NodeValue, Selection } from "../../../model/values/element.js";
import { asNumeric, toFloat } from "../../../model/values/numeric.js";
import { describeValue } from "../../../model/values/text.js";
import type { Value } from "../../../model/values/value.js";
import type { Execution } from "../execution.js";
import { truthOf } from "../expressions/evaluate.js";
import { compileEvaluate, compileKeep, compilePrepare, compileValue, type Keep } from "../expressions/evaluator.js";
import type { Compiler } from "../operator.js";
import { type Row, withValue } from "../row.js";
import type { Place, Stride } from "./stride.js";

/** A round, a k-hop leg or a step of a spread. */
export interface RoundSpecification extends Omit<Round, "first"> {
  readonly first?: string;
  readonly endIf?: Expression;
  readonly weight?: Expression;
}

/** Whether a stride may come after another, or be the first if there is none before it. */
export type Follows = (previous: Stride<Place> | undefined, stride: Stride<Place>) => boolean;

/** The compiled conditions of a round. */
export class RoundRules {
  readonly hops: readonly (Hop & { readonly selection: Selection })[];
  /** The slots of the outer row that the conditions read. Strides can be kept while these stay the same. */
  readonly dependencies: readonly number[];
  readonly #nodeSlots: readonly (number | undefined)[];
  readonly #edgeSlots: readonly number[];
  readonly #where: Keep;
  readonly #continueIf: Keep;
  readonly #endIf: Keep;
  readonly #weights: ReturnType<typeof compileValue> | undefined;
  readonly #sequence: Sequence | undefined;
  readonly #isUnconditional: boolean;

  constructor(compiler: Compiler, round: RoundSpecification) {
    const { first, hops, continueIf, endIf, weight, previousEdge } = round;
    const ordering = conjuncts(round.where).filter(
      (condition) => previousEdge && freeVariables(condition).includes(previousEdge.variable),
    );
    const own = [first, previousEdge?.variable, ...hops.flatMap((hop) => [hop.edge, hop.node])];
    const expressions = [round.where, continueIf, endIf, weight].filter((part) => part !== undefined);
    const outer = without(
      expressions.flatMap(freeVariables),
      own.filter((name) => name !== undefined),
    );
    this.hops = hops.map((hop) => ({ ...hop, selection: compiler.selectionOf(hop.edge) }));
    this.dependencies = outer.map((name) => compiler.slot(name));
    this.#nodeSlots = [
      first === undefined ? first : compiler.slot(first),
      ...hops.map((hop) => compiler.slot(hop.node)),
    ];
    this.#edgeSlots = hops.map((hop) => compiler.slot(hop.edge));
    this.#where = compileKeep(compiler, allOf(conjuncts(round.where).filter((part) => !ordering.includes(part))));
    this.#continueIf = compileKeep(compiler, continueIf);
    this.#endIf = compileKeep(compiler, endIf);
    this.#weights = weight && compileValue(compiler, weight);
    const condition = allOf(ordering);
    this.#sequence = previousEdge && condition && compileSequence(compiler, previousEdge, condition);
    this.#isUnconditional = expressions.length === 0;
  }

  /** Those of the strides that the round allows, each marked with what may come after it. */
  async admit(strides: Stride[], outer: Row, execution: Execution): Promise<Stride[]> {
    if (this.#isUnconditional) return strides;
    const byRow = new Map(strides.map((stride) => [this.#bind(stride, outer.slice()), stride]));
    const rows = await this.#where([...byRow.keys()], execution);
    const continuing = new Set(await this.#continueIf(rows, execution));
    const ending = new Set(await this.#endIf(rows, execution));
    const weights = await this.#weights?.(rows, execution);
    await this.#sequence?.prepare(rows, execution);
    return rows.flatMap((row, index) => {
      const weight = weights ? weightOf(weights[index] ?? null) : 1;
      const marks = { continues: continuing.has(row), ends: ending.has(row) };
      return weight === null ? [] : [Object.assign(byRow.get(row) as Stride, marks, { weight })];
    });
  }

  /** Those of the nodes that meet the end condition, which sees nothing of the round but its last node. */
  async endsAmong(nodes: readonly NodeValue[], outer: Row, execution: Execution): Promise<NodeValue[]> {
    const slot = required(this.#nodeSlots.at(-1), "last node");
    const rows = nodes.map((node) => withValue(outer, slot, node));
    return (await this.#endIf(rows, execution)).map((row) => row[slot] as NodeValue);
  }

  /** The condition on the previous edge, for one outer row, if the round has one. */
  async follows(outer: Row, execution: Execution): Promise<Follows | undefined> {
    if (!this.#sequence) return undefined;
    const { slot, initial, prepare, holds } = this.#sequence;
    const [before = null] = await initial([outer], execution);
    const row = withValue(outer, slot, before);
    await prepare([row], execution);
    return (previous, stride) => {
      this.#bind(stride, row)[slot] = previous ? (previous.edges.at(-1) as EdgeValue) : before;
      return truthOf(holds(row, execution), undefined) === true;
    };
  }

  #bind({ nodes, edges }: Stride<Place>, row: Row): Row {
    for (const [index, slot] of this.#nodeSlots.entries()) if (slot !== undefined) row[slot] = nodes[index] ?? null;
    for (const [index, slot] of this.#edgeSlots.entries()) row[slot] = edges[index] ?? null;
    // Standing in as its own previous edge, the last edge is loaded with all that the next round will read of it.
    if (this.#sequence) row[this.#sequence.slot] = edges.at(-1) ?? null;
    return row;
  }
}

interface Sequence {
  readonly slot: number;
  readonly initial: ReturnType<typeof compileValue>;
  readonly prepare: ReturnType<typeof compilePrepare>;
  readonly holds: ReturnType<typeof compileEvaluate>;
}

function compileSequence(
  compiler: Compiler,
  previous: NonNullable<Round["previousEdge"]>,
  condition: Expression,
): Sequence {
  return {
    slot: compiler.slot(previous.variable),
    initial: compileValue(compiler, previous.initial),
    prepare: compilePrepare(compiler, [condition]),
    holds: compileEvaluate(compiler, condition),
  };
}

function weightOf(value: Value): number | null {
  if (value === null) return null;
  const numeric = asNumeric(value);
  const weight = numeric === undefined ? Number.NaN : toFloat(numeric);
  if (weight >= 0) return weight;
  throw new HopgateError(
    "INVALID_VALUE",
    `A weight must be a number that is not negative, not ${describeValue(value)}.`,
  );
}
