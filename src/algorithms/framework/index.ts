import * as nodeParameters from "./node-parameters.js";
import * as plainParameters from "./plain-parameters.js";
import * as propertyParameters from "./property-parameters.js";

export { indexesWhere, sequence, sharedFloat64, sharedInt32 } from "../../storage/arrays/shared-arrays.js";
export type { Range } from "../../storage/arrays/uuid-index.js";
export type { Adjacency, NeighborLists } from "../../storage/projections/topology.js";
export { type Cell, column, nodeRows, type ResultColumn, type Row } from "./column.js";
export { type Algorithm, defineAlgorithm, type Outcome, type RunContext, type Task } from "./declaration.js";
export { degreeOf, type Graph } from "./graph.js";
export { type Inputs, invalidParameter } from "./parameter.js";
export type { Categories } from "./property-parameters.js";
export { Random } from "./random.js";

const { integer, float, floats, flag, choice, choices, direction } = plainParameters;

/** The kinds of parameter that an algorithm can declare. */
export const parameter = {
  integer,
  float,
  floats,
  flag,
  choice,
  choices,
  direction,
  ...nodeParameters,
  ...propertyParameters,
};
