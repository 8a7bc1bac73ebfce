import type { SearchChain, Stage } from "../../../model/algebra/traversal.js";
import { required } from "../../../model/errors/error.js";
import type { NodeValue } from "../../../model/values/element.js";
import { nodeIn } from "../adjacency.js";
import { compileKeep } from "../expressions/evaluator.js";
import type { Compiler, Operator } from "../operator.js";
import { type Row, withValue } from "../row.js";
import { type ChainPlace, ChainReader, type StageSource } from "./chain-reader.js";
import { Goal } from "./goal.js";
import { RoundRules } from "./round-rules.js";
import { pathOf, type Stride } from "./stride.js";
import type { StrideReader } from "./stride-reader.js";
import { rowsOfPaths, traversal } from "./traversal.js";
import { Wave } from "./wave.js";

/** Finds the matches of a path of several parts shortest first, outwards from its start. */
export function searchChain(compiler: Compiler, plan: SearchChain): Operator {
  const [first, ...rest] = plan.stages.map(({ round }) => new RoundRules(compiler, round));
  const sources = plan.stages.map((stage) => compileStage(compiler, stage));
  const emit = compileEmit(compiler, plan);
  const hasOneEnd = required(plan.stages.at(-1), "stage").into;
  return traversal(compiler, plan, [required(first, "stage"), ...rest], async function* (row, start, readers) {
    const stages = sources.map((source, index) => source(row, required(readers[index], "reader")));
    const chain = new ChainReader(stages, readers[0].execution);
    const forward = new Wave(chain, chain.placeOf(start, 0, 0), "forward");
    let goals: Goal<ChainPlace>[] = [];
    let seeksEnds = true;
    for (let length = 1; seeksEnds || goals.length > 0; length++) {
      await forward.grow();
      const ends = forward.frontier.filter(({ stage }) => stage === stages.length);
      for (const end of ends) {
        const route = { end, endNode: end.node, isClosed: end.node.uuid === start.uuid, forward, distance: length };
        const goal = new Goal(route, plan);
        if (goal.isOpen) goals.push(goal);
      }
      if (forward.isExhausted || (hasOneEnd && ends.length > 0)) seeksEnds = false;
      for (const goal of goals) yield* rowsOfPaths(goal.pathsOfLength(length), (path) => emit(row, start, path));
      goals = goals.filter((goal) => goal.isOpen);
    }
  });
}

function compileStage(compiler: Compiler, stage: Stage): (row: Row, reader: StrideReader) => StageSource {
  const [toSlot, endIf] = [compiler.slot(stage.to), compileKeep(compiler, stage.endIf)];
  return (row, reader) => ({
    min: stage.min,
    max: stage.max,
    reader,
    async endsAmong(nodes) {
      const wanted = stage.into ? nodes.filter(({ uuid }) => uuid === nodeIn(row, toSlot)?.uuid) : nodes;
      const rows = wanted.map((node) => withValue(row, toSlot, node));
      return new Set((await endIf(rows, reader.execution)).map((end) => (end[toSlot] as NodeValue).uuid));
    },
  });
}

type Emit = (row: Row, start: NodeValue, strides: readonly Stride<ChainPlace>[]) => Row;

function compileEmit(compiler: Compiler, { stages, backwards }: SearchChain): Emit {
  const slots = stages.map(({ to, path, round }) => ({
    to: compiler.slot(to),
    walked: compiler.slot(path ?? required(round.hops[0], "hop").edge),
    isOneEdge: path === undefined,
  }));
  return (row, start, strides) => {
    const found = row.slice();
    let node = start;
    for (const [index, { to, walked, isOneEdge }] of slots.entries()) {
      const own = strides.filter((stride) => stride.to.stage === index);
      found[walked] = isOneEdge ? required(own[0]?.edges[0], "edge") : pathOf(node, own, backwards);
      node = own.at(-1)?.to.node ?? node;
      found[to] = node;
    }
    return found;
  };
}
