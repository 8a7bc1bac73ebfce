import { setImmediate as yieldToEventLoop } from "node:timers/promises";
import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import { ELEMENT_KINDS, type ElementKind, type ElementRecord, type Selection } from "../../model/values/element.js";
import type { GraphReader } from "../adapter/contract.js";
import { countSchema } from "../adapter/count.js";
import { ProjectionBuilder } from "./builder.js";
import { type Extent, narrowSchema, selectionFor } from "./extent.js";
import type { Projection } from "./projection.js";
import { runInTurns } from "./stages.js";
import { TOPOLOGY_BYTES } from "./topology.js";

export interface LoadRequest {
  readonly scope: Extent;
  /** What the projection will give as its definition. It has every schema that is to be read. */
  readonly definition: GraphDefinition;
  readonly availableBytes: number;
}

/** Reads a projection from one snapshot. It stops as soon as it outgrows the memory that it may take. */
export async function loadProjection(
  reader: GraphReader,
  request: LoadRequest,
  signal: AbortSignal,
): Promise<Projection> {
  const builder = new ProjectionBuilder(request.definition, request.scope);
  for (const kind of ELEMENT_KINDS) {
    const bytesBefore = builder.bytes;
    let read = 0;
    for (const schema of schemasOf(request.definition, kind)) {
      for await (const count of addSchema(builder, reader, schema, request.scope, signal)) {
        read += count;
        if (builder.bytes > request.availableBytes) {
          const bytesEach = (builder.bytes - bytesBefore) / read;
          const rest = await bytesFrom(kind, bytesEach, reader, request.definition, signal);
          throw overBudget(bytesBefore + rest, request.availableBytes);
        }
        // A store in memory never waits, and would keep every other request out until the end.
        await yieldToEventLoop();
        signal.throwIfAborted();
      }
    }
  }
  return runInTurns(builder.finishing(), signal);
}

/** Adds one schema's elements a batch at a time, and gives the size of each batch. */
async function* addSchema(
  builder: ProjectionBuilder,
  reader: GraphReader,
  schema: SchemaDefinition,
  scope: Extent,
  signal: AbortSignal,
): AsyncGenerator<number> {
  const { open } = reader.definition;
  const wanted = scope[schema.kind];
  const selection: Selection | undefined = open
    ? selectionFor(wanted, Object.keys(wanted))
    : narrowSchema(schema, scope)?.properties.map(({ name }) => name);
  if (selection === undefined) return;

  if (schema.kind === "edge" && !open && selection.length === 0 && reader.scanTopology) {
    for await (const chunk of reader.scanTopology(schema.id, signal)) {
      builder.addBareEdges(chunk);
      yield chunk.edges.length;
    }
    return;
  }
  for await (const records of reader.scan(schema.kind, schema.id, selection, signal)) {
    for (const record of records) add(builder, record, open ? selectionFor(wanted, record.labels) : selection);
    yield records.length;
  }
}

function add(builder: ProjectionBuilder, record: ElementRecord, selection: Selection | undefined): void {
  if (selection === undefined) return;
  if ("id" in record) builder.addNode(record, selection);
  else builder.addEdge(record, selection);
}

/** What all the elements of `kind` would take at `bytesEach`, with the edges that would follow the nodes. */
async function bytesFrom(
  kind: ElementKind,
  bytesEach: number,
  reader: GraphReader,
  definition: GraphDefinition,
  signal: AbortSignal,
): Promise<number> {
  let bytes = 0;
  for (const schema of kind === "node" ? definition.schemas : schemasOf(definition, kind)) {
    bytes += (await countSchema(reader, schema, signal)) * (schema.kind === kind ? bytesEach : TOPOLOGY_BYTES.edge);
  }
  return bytes;
}

export function overBudget(neededBytes: number, availableBytes: number): HopgateError {
  const size = (bytes: number): string =>
    bytes < 2 ** 20 ? `${Math.ceil(bytes)} bytes` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  return new HopgateError(
    "LIMIT_EXCEEDED",
    `The projection needs about ${size(neededBytes)}, but only ${size(availableBytes)} of the memory budget is free. ` +
      "Project fewer schemas or properties, drop another projection, or raise the budget.",
  );
}
