import type { Plan } from "../../../model/algebra/plan.js";
import type { Hop } from "../../../model/algebra/traversal.js";
import { subplansOf } from "../../../model/algebra/walk.js";
import type { Compiler } from "../../executor/operator.js";
import { buildOperator } from "../../executor/operators/index.js";
import type { Shortcut } from "../shortcut.js";

/** A deep search that has no operator of its own here runs in the engine, which then reads its edges from the arrays. */
export function engineSearchShortcut(compiler: Compiler, plan: Plan): Shortcut | undefined {
  const selections = hopsOfDeepSearch(plan).map(({ edge }) => compiler.selectionOf(edge));
  if (selections.length === 0 || selections.includes("all")) return undefined;
  const operator = buildOperator(compiler, plan);
  return {
    method: "edges for the engine's search",
    columns: { node: [], edge: selections.flat() },
    inputs: subplansOf(plan),
    on: () => operator,
  };
}

/** Bounded paths are left to the store, which lists them in one statement. */
function hopsOfDeepSearch(plan: Plan): readonly Hop[] {
  switch (plan.kind) {
    case "search":
      return (plan.max ?? Infinity) > 1 ? plan.round.hops : [];
    case "repeat":
      return plan.max === undefined ? plan.round.hops : [];
    case "searchChain":
      return plan.stages.flatMap(({ round }) => round.hops);
    case "reach":
      return plan.legs.length > 1 ? plan.legs.map(({ hop }) => hop) : [];
    case "spread":
      return plan.depth > 1 ? [plan.hop] : [];
    default:
      return [];
  }
}
