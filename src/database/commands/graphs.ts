import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { findGraph, graphNamed, schemaNamed } from "../../model/catalog/lookup.js";
import { objectsOf } from "../../model/catalog/objects.js";
import { DEFAULT_GRAPH, newGraph } from "../../model/definitions/graphs.js";
import { alreadyExists, checkDescription, checkName } from "../../model/definitions/naming.js";
import { moveToShards, placementOf, withPlacement } from "../../model/definitions/placement.js";
import { HopgateError } from "../../model/errors/error.js";
import { compareText } from "../../model/values/compare.js";
import type { Language } from "../../model/values/language.js";
import { checkFormulas, formulasFor } from "../../query/formulas/formulas.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import { copyElements } from "../../storage/writes/copy.js";
import { truncateAll, truncateLabel, truncateSchema } from "../../storage/writes/truncate.js";
import { followRenames } from "../access/renames.js";
import type { CommandContext, Handler } from "./context.js";
import { countElements } from "./counts.js";
import { shaped } from "./graph-types.js";
import { type Columns, tableOf } from "./tables.js";
import { defining, editGraph, readGraph, reading, requireNoTransaction, startJob } from "./transactions.js";

type GraphRow = GraphDefinition & { readonly nodes: number; readonly edges: number; readonly version: number };

export const showGraphs: Handler<"showGraphs"> = ({ name, counts }, context) =>
  reading(context, async (transaction) => {
    const { catalog } = transaction;
    const graphs = name === undefined ? catalog.graphs : [graphNamed(catalog, name)];
    const rows: GraphRow[] = [];
    for (const graph of graphs.toSorted((left, right) => compareText(left.name, right.name))) {
      const reader = context.visible(transaction, graph);
      const nodes = counts ? await countElements(reader, "node", context.signal) : 0;
      const edges = counts ? await countElements(reader, "edge", context.signal) : 0;
      rows.push({ ...graph, nodes, edges, version: catalog.version });
    }
    return { tables: [tableOf("_graph", rows, graphColumns(context.language, counts))] };
  });

function graphColumns(language: Language, counts: boolean): Columns<GraphRow> {
  const identity: Columns<GraphRow> = { id: ({ id }) => BigInt(id), name: ({ name }) => name };
  const totals: Columns<GraphRow> = counts
    ? { total_nodes: ({ nodes }) => BigInt(nodes), total_edges: ({ edges }) => BigInt(edges) }
    : {};
  const details: Columns<GraphRow> = {
    description: ({ description }) => description,
    status: () => "NORMAL",
    shards: (graph) => placementOf(graph).shards.map(BigInt),
    partition_by: (graph) => placementOf(graph).partitionBy,
  };
  const schema_free = ({ open }: GraphRow): boolean => open;
  const meta_version = ({ version }: GraphRow): bigint => BigInt(version);
  return language === "GQL"
    ? { ...identity, ...totals, ...details, schema_free, meta_version }
    : { ...identity, ...details, meta_version, ...totals, schema_free };
}

export const createGraph: Handler<"createGraph"> = async (command, context) => {
  const { name, shape, description, placement, copyOf, ifTaken = "refuse" } = command;
  requireNoTransaction(context, "Creating a graph");
  checkName("graph", name);
  await defining(context, name, async (transaction) => {
    const { catalog } = transaction;
    const old = findGraph(catalog, name);
    if (old && ifTaken === "keep") return;
    if (old && ifTaken === "refuse") throw alreadyExists("graph", name);
    if (copyOf === name) throw new HopgateError("INVALID_STATEMENT", "A graph cannot be a copy of itself.");
    const source = copyOf === undefined ? undefined : graphNamed(catalog, copyOf);
    const graph = shaped(newGraph(await transaction.newGraphId(context.signal), name, { description }), shape, catalog);
    const formulas = formulasFor(context.parameters);
    checkFormulas(undefined, graph, formulas);
    if (old) {
      requireNotDefault(name, "replaced");
      await removeGraph(transaction, old, false, context);
    }
    await transaction.saveGraph(placement ? withPlacement(graph, placement) : graph, context.signal);
    if (source)
      await copyElements(transaction, source, graphNamed(transaction.catalog, name), context.signal, formulas);
  });
  return {};
};

export const alterGraph: Handler<"alterGraph"> = async ({ name, newName = name, description }, context) => {
  const renames = newName !== name;
  if (renames) {
    requireNoTransaction(context, "Renaming a graph");
    requireNotDefault(name, "renamed");
    checkName("graph", newName);
  }
  await defining(context, name, async (transaction) => {
    const graph = graphNamed(transaction.catalog, name);
    if (renames && findGraph(transaction.catalog, newName)) throw alreadyExists("graph", newName);
    const altered = { ...graph, name: newName, description: checkDescription(description ?? graph.description) };
    await transaction.saveGraph(altered, context.signal);
    await followRenames(transaction, [graph, altered], context.rights, context.signal);
  });
  return renames && name === context.graph ? { graph: newName } : {};
};

export const moveGraph: Handler<"moveGraph"> = async ({ name, shards, strategy }, context) => {
  await editGraph(context, (graph) => moveToShards(graph, shards, strategy), name);
  context.warn("The shards were recorded, and no data moved: Hopgate keeps a graph in one store.");
  return {};
};

export const dropGraph: Handler<"dropGraph"> = async ({ name, ifExists, force }, context) => {
  requireNoTransaction(context, "Dropping a graph");
  requireNotDefault(name, "dropped");
  await defining(context, name, async (transaction) => {
    if (ifExists && !findGraph(transaction.catalog, name)) return;
    await removeGraph(transaction, graphNamed(transaction.catalog, name), force ?? false, context);
  });
  return {};
};

async function removeGraph(
  transaction: Transaction,
  graph: GraphDefinition,
  force: boolean,
  context: CommandContext,
): Promise<void> {
  const [projection] = objectsOf(graph, "projection");
  if (projection && !force) {
    throw new HopgateError(
      "IN_USE",
      `The graph "${graph.name}" still has the projection "${projection.name}". Drop that first, or force the drop.`,
    );
  }
  // Without their graph, no statement could see or stop them.
  await context.jobs.stopRunning(transaction, graph.id, context.signal);
  await context.jobs.clearEnded(transaction, graph.id, context.signal);
  await transaction.dropGraph(graph.id, context.signal);
}

function requireNotDefault(name: string, fate: string): void {
  if (name === DEFAULT_GRAPH) throw new HopgateError("INVALID_STATEMENT", `The graph "${name}" cannot be ${fate}.`);
}

export const useGraph: Handler<"useGraph"> = async ({ name }, context) => {
  if (name !== context.graph) requireNoTransaction(context, "Changing to another graph");
  return { graph: (await readGraph(context, name)).name };
};

export const compactGraph: Handler<"compactGraph"> = async ({ name }, context) => {
  const graph = await readGraph(context, name);
  return startJob(context, graph, "COMPACT", async ({ signal }) => {
    await context.adapter.compact?.(graph, signal);
    return undefined;
  });
};

export const truncate: Handler<"truncate"> = async ({ graph: name, element: kind = "node", schema }, context) => {
  const { adapter, signal } = context;
  await defining(context, name, async (transaction) => {
    const graph = graphNamed(transaction.catalog, name);
    if (schema === undefined) await truncateAll(transaction, graph, kind, signal);
    else if (graph.open) await truncateLabel(transaction.graph(graph), kind, schema, signal);
    else await truncateSchema(transaction, graph, schemaNamed(graph, kind, schema), signal);
    await adapter.changeLog.append(transaction, graph.id, [{ type: "bulk", reason: "truncate" }], signal);
  });
  return {};
};
