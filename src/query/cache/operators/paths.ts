/** Shortest and lightest paths. */
import type { Plan } from "../../../model/algebra/plan.js";
import type { Search } from "../../../model/algebra/traversal.js";
import type { NodeValue } from "../../../model/values/element.js";
import type { Execution } from "../../executor/execution.js";
import type { Compiler } from "../../executor/operator.js";
import { RoundRules } from "../../executor/paths/round-rules.js";
import type { Stride } from "../../executor/paths/stride.js";
import { compileEmit, rowsOfPaths } from "../../executor/paths/traversal.js";
import { type Batch, coalesce } from "../../executor/row.js";
import { isVariable } from "../../planner/patterns/predicates.js";
import { ABSENT, unionOf, type View } from "../arrays/view.js";
import { type Journey, type Routes, shortestRoutes } from "../search/shortest.js";
import type { Crossing } from "../search/step.js";
import { Wave } from "../search/wave.js";
import type { Shortcut } from "../shortcut.js";
import { lightestRoutes } from "./lightest.js";
import { strideOf } from "./strides.js";
import {
  columnsOfTraversal,
  compileDepartures,
  type Departure,
  numberIn,
  type Traversal,
  traversalOf,
} from "./traversal.js";

/** The paths to one end after another. Undefined is given now and then, to let the caller wait. */
type Found = AsyncIterable<Iterable<readonly Stride[] | undefined>>;

export function pathsShortcut(compiler: Compiler, top: Plan): Shortcut | undefined {
  const traversal = traversalOf(top, compiler.graph);
  if (traversal?.plan.kind !== "search" || traversal.min > 1) return undefined;
  const { selector } = traversal.plan;
  if (selector.paths !== 1 && selector.lengths !== 1) return undefined;
  return (selector.weight ? lightestShortcut : shortestShortcut)(compiler, traversal, traversal.plan);
}

function shortestShortcut(compiler: Compiler, traversal: Traversal, plan: Search): Shortcut {
  const [toSlot, run] = [compiler.slot(plan.to), compileRun(compiler, traversal, plan)];
  async function* find(departure: Departure): Found {
    const { view } = departure.step;
    const ends = plan.into
      ? [towards(departure, numberIn(departure.row, toSlot, view), plan)]
      : outwards(departure, plan);
    for await (const routes of ends) {
      let wanted = plan.selector.paths ?? Infinity;
      const taken = function* (some: Iterable<readonly Crossing[]>): Generator<Stride[]> {
        for (const route of some) {
          yield route.map((crossing) => strideOf(crossing, view));
          if (--wanted === 0) return;
        }
      };
      for await (const some of routes) {
        yield taken(some);
        if (wanted === 0) break;
      }
    }
  }
  return {
    method: plan.into ? "breadth-first search from both ends" : "breadth-first search",
    columns: columnsOfTraversal(traversal, compiler.graph),
    inputs: [plan.input],
    on: (view) => (execution, seeds) => coalesce(run(view, execution, seeds, find)),
  };
}

async function* towards(departure: Departure, end: number, plan: Search): Routes {
  if (end === departure.start && plan.min === 0) yield [[]];
  else if (end !== ABSENT) yield* shortestRoutes({ ...departure, end, mode: plan.mode });
}

/** The paths to each end in turn, nearest first, and last those back to the start. */
async function* outwards(departure: Departure, plan: Search): AsyncGenerator<Routes | Iterable<readonly Crossing[]>[]> {
  const { step, start, max, endIf, execution } = departure;
  const wave = new Wave(step, [start], execution);
  const wantsStart = endIf?.(start) !== false;
  try {
    if (wantsStart && plan.min === 0) yield towards(departure, start, plan);
    while (wave.depth < max && !wave.isExhausted) {
      await wave.grow();
      for (const end of wave.frontier) yield endIf?.(end) === false ? [[]] : [wave.routesTo(end)];
    }
    if (wantsStart && plan.min > 0) yield towards(departure, start, plan);
  } finally {
    wave.release();
  }
}

/** Takes a weight that is a property of the edge, between two given nodes. */
function lightestShortcut(compiler: Compiler, traversal: Traversal, plan: Search): Shortcut | undefined {
  const { weight } = plan.selector;
  if (!plan.into || weight?.kind !== "property" || !isVariable(weight.subject, traversal.step.hop.edge))
    return undefined;
  if (weight.name.startsWith("_")) return undefined;
  const [toSlot, run] = [compiler.slot(plan.to), compileRun(compiler, traversal, plan)];
  const rules = new RoundRules(compiler, { hops: plan.round.hops });
  return {
    method: "Dijkstra's search from both ends",
    columns: unionOf([columnsOfTraversal(traversal, compiler.graph), { node: [], edge: [weight.name] }]),
    inputs: [plan.input],
    on(view, otherwise) {
      const weights = view.shared.edge.weightsOf(weight.name);
      // The engine says what is wrong with a weight, if its search meets it.
      if (!weights) return otherwise;
      const find = async function* (departure: Departure): Found {
        const journey: Journey = { ...departure, end: numberIn(departure.row, toSlot, view), mode: plan.mode };
        if (journey.end === journey.start) yield plan.min === 0 ? [[]] : [];
        else if (journey.end !== ABSENT) yield await lightestRoutes(journey, weights, plan, rules);
      };
      return (execution, seeds) => coalesce(run(view, execution, seeds, find));
    },
  };
}

function compileRun(
  compiler: Compiler,
  traversal: Traversal,
  plan: Search,
): (view: View, execution: Execution, seeds: Batch, find: (departure: Departure) => Found) => AsyncGenerator<Batch> {
  const [departures, emit] = [compileDepartures(compiler, traversal), compileEmit(compiler, plan)];
  const fromSlot = compiler.slot(plan.from);
  return async function* (view, execution, seeds, find) {
    for await (const departure of departures(view, execution, seeds)) {
      const { row } = departure;
      for await (const paths of find(departure)) {
        for (const rows of rowsOfPaths(paths, (path) => emit(row, row[fromSlot] as NodeValue, path))) {
          yield rows;
          await execution.checkpoint();
        }
      }
    }
  };
}
