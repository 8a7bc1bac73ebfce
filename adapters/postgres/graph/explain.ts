import type { GraphDefinition } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { type Cell, textAt } from "../client/wire.js";
import { tokenTable } from "../layout/fulltext.js";
import { type PropertyIndex, treesOfConstraint, treesOfIndex } from "../layout/indexes.js";
import type { GraphSession } from "./graph-session.js";

/** A node of the plan that `EXPLAIN (FORMAT JSON)` gives. */
interface PlanNode {
  readonly "Relation Name"?: string;
  readonly "Index Name"?: string;
  readonly "Index Cond"?: string;
  readonly Plans?: readonly PlanNode[];
}

/** Without these, Postgres reads each table by a bitmap scan of an index that its own conditions can search. */
const OTHER_WAYS = ["enable_seqscan", "enable_indexscan", "enable_nestloop"];

/**
 * A line for each of the catalog's indexes that serves a statement. Postgres scans a small table whatever indexes it
 * has, so it is also asked what it would do without that choice.
 */
export async function explainIndexes(
  { connection, layout }: GraphSession,
  graph: GraphDefinition,
  text: string,
  parameters: readonly Cell[],
  signal: AbortSignal,
): Promise<string[]> {
  const plan = (): Promise<PlanNode[]> => planOf(connection, text, parameters, signal);
  const set = (value: string): Promise<unknown> =>
    connection.pipeline(
      OTHER_WAYS.map((name) => ({ text: `SET LOCAL ${name} TO ${value}`, prepare: false })),
      signal,
    );
  // They are sent together, so that no other statement of the transaction runs under these settings.
  const [chosen, , forced] = await Promise.all([plan(), set("off"), plan(), set("DEFAULT")]);

  const trees = [
    ...graph.indexes.flatMap((index) => treesOfIndex(layout, graph, index)),
    ...graph.constraints.flatMap((constraint) => treesOfConstraint(layout, graph, constraint)),
  ];
  const usedTrees = trees.filter(({ localName }) => chosen.some((node) => node["Index Name"] === localName));
  const usedTexts = graph.indexes.filter((index) => {
    const tokens = tokenTable(layout, graph, index);
    return tokens && chosen.some((node) => node["Relation Name"] === tokens.localName);
  });
  const used = new Set([...usedTrees.map(({ catalogName }) => catalogName), ...usedTexts.map(({ name }) => name)]);
  const usable = trees.filter((tree) => forced.some((node) => searches(node, tree)));
  const passedOver = new Set(usable.map(({ catalogName }) => catalogName).filter((name) => !used.has(name)));
  return [
    ...Array.from(used, (name) => `uses index ${name}`),
    ...Array.from(passedOver, (name) => `can use index ${name}, but another way costs less at the present sizes`),
  ];
}

async function planOf(
  connection: Connection,
  text: string,
  parameters: readonly Cell[],
  signal: AbortSignal,
): Promise<PlanNode[]> {
  const [row] = await connection.execute(`EXPLAIN (FORMAT JSON) ${text}`, parameters, signal);
  const roots = JSON.parse(textAt(row, 0)) as readonly { readonly Plan: PlanNode }[];
  return roots.flatMap(({ Plan }) => nodesOf(Plan));
}

function nodesOf(node: PlanNode): PlanNode[] {
  return [node, ...(node.Plans ?? []).flatMap(nodesOf)];
}

/** With no condition on its first key, a tree is read whole, which is no better than a scan. */
function searches(node: PlanNode, { localName, keys: [first] }: PropertyIndex): boolean {
  if (node["Index Name"] !== localName) return false;
  const words = (node["Index Cond"] ?? "").replace(/'[^']*'/g, "").split(/\W+/);
  return words.some((word) => word === first?.column.name);
}
