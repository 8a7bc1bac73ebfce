import type { Repeat } from "hopgate/adapter";
import type { Context } from "../context.js";
import { decline, unlessDeclined } from "../decline.js";
import { NO_UUIDS } from "../expressions/paths.js";
import { Block, indented } from "../sql/block.js";
import { elementType } from "../sql/source.js";
import { asElement, type ElementTerm, type ElementType, isNullTerm } from "../sql/term.js";
import { cross, nodeNamed } from "./expand.js";
import { startPipeline } from "./pipeline.js";

/** Past this, planning the joins of the least number of rounds costs more than it saves. */
const MAX_UNROLLED_HOPS = 12;
/** Postgres keeps every path of a level, so a search that may go deeper than this is better off depth first. */
const MAX_ROUNDS = 64;

/** A path so far. Each entry is SQL, and a column of the recursive query if {@link Walk.columns} lists it. */
type Progress = Readonly<Record<"rounds" | "node" | "nodes" | "edges" | "previous" | "continues", string>>;

/**
 * A recursive query for each row. Postgres runs one breadth first and only as far as it is read, so a limit stops it
 * early, provided that its first rows count. Paths that are too short would not, so the least number of rounds is
 * written out as nested loops, which go depth first, and the recursion starts from there.
 */
export function repeat(plan: Repeat, input: Block, context: Context): Block {
  const { min, max = Infinity, round } = plan;
  if (max > MAX_ROUNDS || min > max || min * round.hops.length > MAX_UNROLLED_HOPS) return decline();
  const block = startPipeline(input, context);
  const origin = nodeNamed(plan.from, block, context);
  const target = plan.into ? nodeNamed(plan.to, block, context) : undefined;
  const walk = new Walk(plan, origin, block, context, endTest(plan, target, context));
  const alias = context.alias("w");
  block.from(`LATERAL (${indented(walk.query(max))}) ${alias}`);

  if (target) block.where(`${alias}.node = ${target.sql}`);
  else block.variables.set(plan.to, block.element(walk.endType(min === 0), `${alias}.node`, false));
  if (plan.path) block.variables.set(plan.path, { kind: "path", sql: `${alias}.edges`, nodes: `${alias}.nodes` });
  return block;
}

/** A quick test of whether a path may end at a node, which spares making the longest paths that do not. */
type EndTest = (uuid: string) => string;

function endTest({ to, wantedEnds }: Repeat, target: ElementTerm | undefined, context: Context): EndTest | undefined {
  if (target) return (uuid) => `${uuid} = ${target.sql}`;
  if (!wantedEnds) return undefined;
  return unlessDeclined(() => {
    const scan = { kind: "scan", element: "node", variable: to, schemaIds: wantedEnds.schemaIds } as const;
    const ends = context.plan({ kind: "filter", input: scan, condition: wantedEnds.where }, undefined);
    const select = indented(ends.select(nodeNamed(to, ends, context).sql));
    // `IS TRUE` makes it a hashed set. As a join, Postgres might read the whole search first.
    return (uuid: string) => `(${uuid} IN (${select})) IS TRUE`;
  });
}

/** Most paths are of the greatest length, and only a path that goes on needs to know where it has been. */
function withoutFinalTrail(progress: Progress, max: number): Progress {
  const unlessFinal = (array: string): string => `CASE WHEN ${progress.rounds} < ${max} THEN ${array} END`;
  return { ...progress, nodes: unlessFinal(progress.nodes), edges: unlessFinal(progress.edges) };
}

class Walk {
  private readonly columns: readonly (keyof Progress)[];

  constructor(
    private readonly plan: Repeat,
    private readonly origin: ElementTerm,
    private readonly outer: Block,
    private readonly context: Context,
    private readonly mayEndAt: EndTest | undefined,
  ) {
    const { path, mode, round } = plan;
    const wanted: Record<keyof Progress, boolean> = {
      rounds: true,
      node: true,
      nodes: path !== undefined || mode === "simple" || mode === "acyclic",
      edges: path !== undefined || mode !== "walk",
      previous: round.previousEdge !== undefined,
      continues: round.continueIf !== undefined,
    };
    this.columns = (Object.keys(wanted) as (keyof Progress)[]).filter((column) => wanted[column]);
  }

  /** Where a round may end, or with `orOrigin` also where the first one starts. */
  endType(orOrigin: boolean): ElementType {
    const { tables } = elementType(this.context, "node", this.plan.round.hops.at(-1)?.nodeSchemaIds);
    return { kind: "node", tables: [...new Set([...tables, ...(orOrigin ? this.origin.tables : [])])] };
  }

  query(max: number): string {
    const { min } = this.plan;
    if (min === max) return this.unrolled(min, "OFFSET 0");
    const name = this.context.alias("walk");
    // One row that is too short delays nothing, and starting from it spares writing a round twice.
    const union = `${this.unrolled(min === 1 ? 0 : min)}\nUNION ALL\n${this.step(name, max)}`;
    return `WITH RECURSIVE ${name} AS (${indented(union)})\nSELECT * FROM ${name} WHERE rounds >= ${min}`;
  }

  private unrolled(rounds: number, ...clauses: string[]): string {
    const block = this.newBlock();
    const { sql, nullable } = this.origin;
    if (nullable) block.where(`${sql} IS NOT NULL`);
    let progress: Progress = {
      rounds: "0",
      node: sql,
      nodes: `ARRAY[${sql}]`,
      edges: NO_UUIDS,
      previous: this.initialEdge(block),
      continues: "true",
    };
    for (let done = 0; done < rounds; done++) progress = this.advance(progress, block);
    if (this.mayEndAt && rounds === this.plan.max) block.where(this.mayEndAt(progress.node));
    return this.select(progress, block, clauses);
  }

  private step(name: string, max: number): string {
    const block = this.newBlock();
    block.from(name);
    block.where(`${name}.rounds < ${max}`);
    const before: Progress = {
      rounds: `${name}.rounds`,
      node: `${name}.node`,
      nodes: `${name}.nodes`,
      edges: `${name}.edges`,
      previous: `${name}.previous`,
      continues: `${name}.continues`,
    };
    const after = this.advance(before, block);
    if (this.mayEndAt) block.where(`(${after.rounds} < ${max} OR ${this.mayEndAt(after.node)})`);
    return this.select(this.plan.path === undefined ? withoutFinalTrail(after, max) : after, block, []);
  }

  private initialEdge(block: Block): string {
    const initial = this.plan.round.previousEdge?.initial;
    const term = initial && this.context.expression(initial, block);
    return !term || isNullTerm(term) ? "NULL::bigint" : asElement(term, "edge").sql;
  }

  /** Adds one round to the block. */
  private advance(before: Progress, block: Block): Progress {
    const { context } = this;
    const { first, hops, where, continueIf, previousEdge } = this.plan.round;
    if (continueIf) block.where(before.continues);
    block.variables.set(first, block.element(this.endType(true), before.node, false));
    if (previousEdge)
      block.variables.set(previousEdge.variable, block.element(elementType(context, "edge"), before.previous, true));

    let progress = before;
    for (const hop of hops) {
      const { edge, node } = cross(hop, progress.node, block, context);
      for (const condition of this.modeConditions(progress, edge.sql, node.sql)) block.where(condition);
      const [nodes, edges] = [this.extended(progress.nodes, node.sql), this.extended(progress.edges, edge.sql)];
      progress = { ...progress, node: node.sql, nodes, edges, previous: edge.sql };
    }
    if (where) block.filter(where);
    const continues = continueIf ? context.condition(continueIf, block) : "true";
    return { ...progress, rounds: `${before.rounds} + 1`, continues };
  }

  private modeConditions({ node: current, nodes, edges }: Progress, edge: string, node: string): string[] {
    const origin = this.origin.sql;
    switch (this.plan.mode) {
      case "walk":
        return [];
      case "trail":
        return [`${edge} <> ALL(${edges})`];
      case "acyclic":
        return [`${node} <> ALL(${nodes})`];
      case "simple":
        // It may come back to its origin, by another edge, but not go on from there.
        return [
          `${edge} <> ALL(${edges})`,
          `(${node} = ${origin} OR ${node} <> ALL(${nodes}))`,
          `(${current} <> ${origin} OR cardinality(${edges}) = 0)`,
        ];
      default:
        return decline();
    }
  }

  private extended(array: string, uuid: string): string {
    return this.plan.backwards ? `(${uuid} || ${array})` : `(${array} || ${uuid})`;
  }

  private newBlock(): Block {
    const block = new Block(this.context, this.outer);
    block.pipelined = true;
    return block;
  }

  private select(progress: Progress, block: Block, clauses: readonly string[]): string {
    return block.select(this.columns.map((column) => `${progress[column]} AS ${column}`).join(", "), ...clauses);
  }
}
