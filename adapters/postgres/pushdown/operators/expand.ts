import type { Expand, Hop } from "hopgate/adapter";
import type { Context } from "../context.js";
import type { Block } from "../sql/block.js";
import { belongsTo, elementType, Source } from "../sql/source.js";
import { asElement, type ElementTerm } from "../sql/term.js";
import { elementFrom } from "./access.js";
import { termNamed } from "./rows.js";

export function nodeNamed(name: string, block: Block, context: Context): ElementTerm {
  return asElement(termNamed(name, block, context), "node");
}

export function expand({ from, hop, into }: Expand, block: Block, context: Context): Block {
  if (mayBeInBulk(block)) context.bulk.hops++;
  const target = into ? nodeNamed(hop.node, block, context) : undefined;
  cross(hop, nodeNamed(from, block, context).sql, block, context, target);
  return block;
}

/** Any other block may run once for each row of another. */
function mayBeInBulk({ outer, pipelined }: Block): boolean {
  return !outer && !pipelined;
}

/** Joins the edges of the node with the `uuid` `from`, and binds the hop's variables. No node table is joined. */
export function cross(
  hop: Hop,
  from: string,
  block: Block,
  context: Context,
  target?: ElementTerm,
): { readonly edge: ElementTerm; readonly node: ElementTerm } {
  const edgeType = elementType(context, "edge", hop.edgeSchemaIds);
  const nodeType = elementType(context, "node", hop.nodeSchemaIds);
  const { tables } = edgeType;
  // Both directions are the tables twice over: first as they are, then backwards.
  const source = new Source(context, hop.direction === "both" ? [...tables, ...tables] : tables);
  const isBackwards = (branch: number): boolean => hop.direction === "in" || branch >= tables.length;
  const near = source.readByBranch((_, t, branch) => `${t}.${isBackwards(branch) ? "to_uuid" : "from_uuid"}`, "bigint");
  const far = source.readByBranch((_, t, branch) => `${t}.${isBackwards(branch) ? "from_uuid" : "to_uuid"}`, "bigint");

  const inBulk = context.bulk.isOn && mayBeInBulk(block);
  // The sums hide the columns' statistics. Postgres then expects many rows, and lets them flow past a hash of the edges.
  const same = (left: string, right: string): string => (inBulk ? `${left} + 0 = ${right} + 0` : `${left} = ${right}`);
  const conditions = [same(near, from)];
  if (target) conditions.push(same(far, target.sql));
  if (hop.direction === "both") {
    conditions.push(
      source.readByBranch(
        (_, t, branch) => (isBackwards(branch) ? `${t}.from_uuid <> ${t}.to_uuid` : "true"),
        "boolean",
      ),
    );
  }
  const possible = (target ?? elementType(context, "node")).tables;
  if (!possible.every((table) => nodeType.tables.includes(table))) conditions.push(belongsTo(far, nodeType.tables));
  const end = inBulk ? block.joinInBulk(source, conditions.join(" AND "), nodeType, far) : undefined;
  if (!end) block.join(source, conditions.join(" AND "));
  if (inBulk) block.settleCostly(target && source.uuid);
  block.hops++;

  const edge = elementFrom(source, edgeType);
  const node = target ?? end ?? block.element(nodeType, far, false);
  block.variables.set(hop.edge, edge);
  if (!target) block.variables.set(hop.node, node);
  return { edge, node };
}
