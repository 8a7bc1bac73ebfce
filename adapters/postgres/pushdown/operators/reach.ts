import type { Leg, Plan, Reach, Search } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { NO_UUIDS } from "../expressions/paths.js";
import { Block, indented } from "../sql/block.js";
import { elementType } from "../sql/source.js";
import type { ElementType } from "../sql/term.js";
import { cross, nodeNamed } from "./expand.js";
import { startPipeline } from "./pipeline.js";

/** Each level copies the nodes seen so far, which is quadratic on a long chain. */
const MAX_LEVELS = 64;

interface Levels {
  readonly from: string;
  readonly to: string;
  readonly leg: Leg;
  /** The leg's name for the node that a hop leaves. */
  readonly first?: string;
  /** The origin counts as an end if a path leads back to it. */
  readonly mayReturn?: boolean;
}

export function reach({ from, to, legs }: Reach, input: Block, context: Context): Block {
  const [leg, second] = legs;
  return leg && !second ? byLevels({ from, to, leg }, input, context) : decline();
}

/** A search of which only the ends matter. */
export function search(plan: Search, input: Block, context: Context): Block {
  const { from, to, round, min, max, mode, selector } = plan;
  const [hop, second] = round.hops;
  const needsOnlyEnds = selector.paths === 1 && selector.lengths === undefined && !selector.weight && !plan.path;
  if (!hop || second || !needsOnlyEnds || min > 1 || plan.into || plan.endIf) return decline();
  if (round.previousEdge || round.continueIf || input.outer || !hasChosenStarts(plan.input)) return decline();
  const mayReturn = min === 1 && mode !== "acyclic";
  // The shortest way back is a cycle, which every mode allows, unless it can be one edge there and back.
  if (mayReturn && mode !== "walk" && hop.direction === "both") return decline();
  const leg = { hop, min, max, where: round.where };
  return byLevels({ from, to, leg, first: round.first, mayReturn }, input, context);
}

/** From very many nodes the engine is quicker, since it reads each edge once for all of them. */
function hasChosenStarts(plan: Plan): boolean {
  if (plan.kind === "lookup") return plan.input.kind === "start";
  if (plan.kind === "filter") return plan.input.kind === "scan" || hasChosenStarts(plan.input);
  return plan.kind === "extend" && hasChosenStarts(plan.input);
}

/** A recursive query with one row for each level, which holds its frontier. No path is ever listed. */
function byLevels(search: Levels, input: Block, context: Context): Block {
  const { from, to, leg, mayReturn } = search;
  if (leg.max === undefined || leg.max > MAX_LEVELS) return decline();
  const block = startPipeline(input, context);
  const origin = nodeNamed(from, block, context);
  const farType = elementType(context, "node", leg.hop.nodeSchemaIds);
  const anyType: ElementType = { kind: "node", tables: [...new Set([...farType.tables, ...origin.tables])] };

  const levels = context.alias("levels");
  const seen = mayReturn ? NO_UUIDS : `ARRAY[${origin.sql}]`;
  const union = [
    `SELECT 0 AS depth, ARRAY[${origin.sql}] AS frontier, ${seen} AS seen WHERE ${origin.sql} IS NOT NULL`,
    "UNION ALL",
    `SELECT ${levels}.depth + 1, next.frontier, ${levels}.seen || next.frontier`,
    `FROM ${levels}, LATERAL (SELECT ARRAY(${indented(nextFrontier(search, levels, anyType, block, context))}) AS frontier OFFSET 0) next`,
    `WHERE ${levels}.depth < ${leg.max} AND cardinality(${levels}.frontier) > 0`,
  ].join("\n");
  const query = `WITH RECURSIVE ${levels} AS (${indented(union)})\nSELECT unnest(frontier) AS node FROM ${levels} WHERE depth >= ${leg.min}`;
  const alias = context.alias("r");
  block.from(`LATERAL (${indented(query)}) ${alias}`);

  const node = block.element(leg.min === 0 ? anyType : farType, `${alias}.node`, false);
  if (leg.endIf) {
    const scope = new Block(context, block);
    scope.pipelined = true;
    scope.variables.set(leg.hop.node, node);
    block.where(context.condition(leg.endIf, scope));
  }
  block.variables.set(to, node);
  return block;
}

function nextFrontier(
  { leg, first }: Levels,
  levels: string,
  type: ElementType,
  outer: Block,
  context: Context,
): string {
  const block = new Block(context, outer);
  const current = context.alias("f");
  block.from(`unnest(${levels}.frontier) ${current}(node)`);
  if (first) block.variables.set(first, block.element(type, `${current}.node`, false));
  if (leg.continueIf) {
    block.variables.set(leg.hop.node, block.element(type, `${current}.node`, false));
    block.where(`(${levels}.depth = 0 OR ${context.condition(leg.continueIf, block)})`);
  }
  const { node } = cross(leg.hop, `${current}.node`, block, context);
  if (leg.where) block.filter(leg.where);
  return block.select(node.sql, `EXCEPT SELECT unnest(${levels}.seen)`);
}
