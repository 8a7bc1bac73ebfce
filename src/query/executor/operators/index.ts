import type { Plan } from "../../../model/algebra/plan.js";
import type { Compiler, Operator } from "../operator.js";
import { reach } from "../paths/reach.js";
import { repeat } from "../paths/repeat.js";
import { search } from "../paths/search.js";
import { searchChain } from "../paths/search-chain.js";
import { selectPaths } from "../paths/select-paths.js";
import { spread } from "../paths/spread.js";
import { aggregate, distinct } from "./aggregate.js";
import { apply } from "./apply.js";
import { callAlgorithm } from "./call-algorithm.js";
import { expand } from "./expand.js";
import { join } from "./join.js";
import { lookup } from "./lookup.js";
import { extend, filter, start, unwind } from "./row-wise.js";
import { scan } from "./scan.js";
import { setOperation } from "./set-operation.js";
import { slice, sort } from "./sort.js";
import { insert, remove, update } from "./write.js";

/** The engine's own implementation of the top operator of a plan. */
export function buildOperator(compiler: Compiler, plan: Plan): Operator {
  switch (plan.kind) {
    case "start":
      return start;
    case "scan":
      return scan(compiler, plan);
    case "lookup":
      return lookup(compiler, plan);
    case "expand":
      return expand(compiler, plan);
    case "repeat":
      return repeat(compiler, plan);
    case "search":
      return search(compiler, plan);
    case "searchChain":
      return searchChain(compiler, plan);
    case "selectPaths":
      return selectPaths(compiler, plan);
    case "reach":
      return reach(compiler, plan);
    case "spread":
      return spread(compiler, plan);
    case "filter":
      return filter(compiler, plan);
    case "extend":
      return extend(compiler, plan);
    case "project":
      return compiler.operator(plan.input);
    case "unwind":
      return unwind(compiler, plan);
    case "aggregate":
      return aggregate(compiler, plan);
    case "distinct":
      return distinct(compiler, plan);
    case "sort":
      return sort(compiler, plan);
    case "slice":
      return slice(compiler, plan);
    case "join":
      return join(compiler, plan);
    case "apply":
      return apply(compiler, plan);
    case "setOperation":
      return setOperation(compiler, plan);
    case "insert":
      return insert(compiler, plan);
    case "update":
      return update(compiler, plan);
    case "delete":
      return remove(compiler, plan);
    case "callAlgorithm":
      return callAlgorithm(compiler, plan);
    case "match":
    case "select":
    case "callProcedure":
      throw new Error(`The planner has left a ${plan.kind} in the plan`);
  }
}
