import type { CommandOf } from "../../model/algebra/command.js";
import type { BuildStatus, GraphDefinition, IndexDefinition, IndexField } from "../../model/catalog/catalog.js";
import { propertyWithId, schemaWithId } from "../../model/catalog/lookup.js";
import {
  addIndex,
  indexesLike,
  indexNameOf,
  indexNoun,
  removeIndex,
  withIndexStatus,
} from "../../model/definitions/indexes.js";
import { readVectorOptions, type VectorOptions, vectorOptionsOf } from "../../model/definitions/vector-options.js";
import { HopgateError, required } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import type { ElementKind } from "../../model/values/element.js";
import { fromJson } from "../../model/values/from-json.js";
import { readRecord } from "../../model/values/options.js";
import type { Value } from "../../model/values/value.js";
import type { CommandContext, Handler } from "./context.js";
import { type Columns, kindsOf, tableOf } from "./tables.js";
import { editGraph, readGraph, reading, requireNoTransaction, startJob } from "./transactions.js";

const TABLE_NAMES = { property: "Index", spatial: "Index", fulltext: "Fulltext", vector: "VectorIndex" } as const;

type IndexColumns = Record<"name" | "properties" | "schema" | "status", (index: IndexDefinition) => Value>;

export const showIndexes: Handler<"showIndexes"> = async (command, context) => {
  const graph = await readGraph(context);
  const abandoned = await buildsWereAbandoned(graph, context);
  const columns: IndexColumns = {
    ...(command.type === "fulltext" ? {} : { id: ({ id }: IndexDefinition) => BigInt(id) }),
    name: ({ name }) => name,
    properties: ({ kind, fields }) => listOf(fields.map((field) => fieldText(graph, kind, field))),
    schema: ({ kind, fields }) => listOf(fields.map(({ schemaId }) => schemaWithId(graph, kind, schemaId).name)),
    status: ({ status }) => (status === "creating" && abandoned ? "FAILED" : status.toUpperCase()),
  };
  const shown = command.type === "vector" ? vectorColumns(columns) : columns;
  const tables = kindsOf(command).map((kind) =>
    tableOf(`_${kind}${TABLE_NAMES[command.type]}`, indexesLike(graph, kind, command.type), shown),
  );
  return { tables };
};

function vectorColumns({ name, schema, properties, status }: IndexColumns): Columns<IndexDefinition> {
  const config = (index: IndexDefinition): Value => {
    const { similarity, method, dimensions } = vectorOptionsOf(index);
    return fromJson({ similarity_function: similarity, index_type: method, dimensions });
  };
  const vector_server_name = (index: IndexDefinition): string => vectorOptionsOf(index).server;
  return { name, schema, properties, vector_server_name, status, config };
}

/** A gateway that dies during a build leaves its index marked as being created. */
export async function buildsWereAbandoned(
  graph: GraphDefinition,
  { jobs, signal }: Pick<CommandContext, "jobs" | "signal">,
): Promise<boolean> {
  if (graph.indexes.every(({ status }) => status !== "creating")) return false;
  return (await jobs.list(graph.id, signal)).every(({ status }) => status !== "RUNNING");
}

function listOf(names: readonly string[]): string {
  return [...new Set(names)].join(", ");
}

/** A property as an index holds it, such as `lower(name(20))`. */
export function fieldText(graph: GraphDefinition, kind: ElementKind, field: IndexField): string {
  const { name } = propertyWithId(schemaWithId(graph, kind, field.schemaId), field.propertyId);
  const text = field.prefixBytes === undefined ? name : `${name}(${field.prefixBytes})`;
  return field.transform ? `${field.transform}(${text})` : text;
}

export const createIndex: Handler<"createIndex"> = async (command, context) => {
  requireNoTransaction(context, "Building an index");
  const name = indexNameOf(command);
  const findIndex = (graph: GraphDefinition): IndexDefinition | undefined =>
    indexesLike(graph, command.element, command.type).find((index) => index.name === name);

  const options = optionsOf(command, context);
  let existed = false;
  const graph = await editGraph(context, (before) => {
    existed = findIndex(before) !== undefined;
    return existed && command.ifNotExists ? before : addIndex(before, command, options);
  });
  if (existed) return {};

  const index = required(findIndex(graph), "new index");
  const type = command.type === "fulltext" ? "CREATE_FULLTEXT" : "CREATE_INDEX";
  return startJob(context, graph, type, async ({ signal }) => {
    let status: BuildStatus = "failed";
    try {
      await context.adapter.buildIndex?.(graph, index, signal);
      status = "done";
      return undefined;
    } finally {
      await recordBuild(context, graph.id, index.id, status);
    }
  });
};

function optionsOf(
  { type, options, server }: CommandOf<"createIndex">,
  context: CommandContext,
): VectorOptions | undefined {
  if (type !== "vector") {
    if (options) throw new HopgateError("INVALID_STATEMENT", "Only a vector index takes OPTIONS.");
    return undefined;
  }
  const read = readVectorOptions(readRecord(options && context.evaluate(options), "the options"), server);
  if (read.method !== "FLAT")
    context.warn(`${read.method} was recorded, but every vector search is exact, as with FLAT.`);
  return read;
}

/** It must go through after the request has ended or the job was stopped, and the graph may have a new name. */
async function recordBuild(
  request: CommandContext,
  graphId: number,
  indexId: number,
  status: BuildStatus,
): Promise<void> {
  const context = { ...request, signal: new AbortController().signal };
  const graph = await reading(context, async ({ catalog }) => catalog.graphs.find(({ id }) => id === graphId));
  if (graph) await editGraph(context, (before) => withIndexStatus(before, indexId, status), graph.name);
}

export const dropIndex: Handler<"dropIndex"> = async ({ type, element, name, ifExists }, context) => {
  await editGraph(context, (graph) => {
    const candidates = indexesLike(graph, element, type);
    const index = candidates.find((candidate) => candidate.name === name);
    if (index) return removeIndex(graph, index.id);
    if (ifExists) return graph;
    const names = candidates.map((candidate) => candidate.name);
    throw unknownName(indexNoun(element, type), name, names);
  });
  return {};
};
