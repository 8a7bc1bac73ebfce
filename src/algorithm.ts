// What an embedding program needs to declare an algorithm of its own. It is light, since every worker loads it.
export {
  type Adjacency,
  type Algorithm,
  column,
  defineAlgorithm,
  type Graph,
  nodeRows,
  parameter,
  Random,
  type Range,
  type Row,
  type RunContext,
  sharedFloat64,
  sharedInt32,
} from "./algorithms/framework/index.js";
export { HopgateError } from "./model/errors/error.js";
