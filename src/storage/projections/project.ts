/** Makes a projection from a snapshot. */
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import { ELEMENT_KINDS } from "../../model/values/element.js";
import type { Stages } from "../arrays/stages.js";
import { Adjacencies } from "../snapshot/adjacencies.js";
import { bytesOfProperty, type HeldSchema, Layout, type SchemaKey, schemaKey } from "../snapshot/layout.js";
import { EVERY_PROPERTY, type Part } from "../snapshot/parts.js";
import { type Sight, Snapshot } from "../snapshot/snapshot.js";
import { EVERYTHING, type Extent, narrowSchema, selectionFor } from "./extent.js";
import { Projection } from "./projection.js";
import { SHAPE_BYTES, Shape } from "./shape.js";

/** The parts of a graph that an extent takes. */
export function partsIn(graph: GraphDefinition, extent: Extent): Part[] {
  const parts = graph.schemas.flatMap((schema): Part[] => {
    const wanted = extent[schema.kind];
    const narrowed = graph.open ? undefined : narrowSchema(schema, extent);
    const selection = graph.open
      ? selectionFor(wanted, Object.keys(wanted))
      : narrowed?.properties.map(({ name }) => name);
    if (!selection) return [];
    const elements = { kind: schema.kind, schemaId: schema.id };
    const names: Part["property"][] = [
      ...(schema.kind === "node" && extent.loadIds ? ["_id"] : []),
      ...(selection === "all" ? ([EVERY_PROPERTY] as const) : selection),
    ];
    const wantsLabels = (labels: readonly string[]): boolean =>
      !graph.open || selectionFor(wanted, labels) !== undefined;
    return [{ ...elements, wantsLabels }, ...names.map((property): Part => ({ ...elements, property }))];
  });
  return parts.sort((a, b) => Number(a.property !== undefined) - Number(b.property !== undefined));
}

export interface ProjectionRequest {
  readonly extent: Extent;
  /** What the projection will give as its definition. */
  readonly definition: GraphDefinition;
  readonly availableBytes: number;
  /** One of the same extent at another moment. Its shape is used again if no element has come or gone. */
  readonly previous?: Projection;
}

/** `whole` must hold the parts of the extent. */
export function* project(whole: Snapshot, request: ProjectionRequest): Stages<Projection> {
  const { extent, definition, availableBytes, previous } = request;
  const layout = onlyParts(whole.layout, partsIn(whole.definition, extent));
  const sight = sightOf(definition, extent);
  const snapshot = new Snapshot(layout, whole.version, new Adjacencies(), sight);
  const bytes = bytesOf(snapshot);
  if (bytes > availableBytes) throw overBudget(bytes, availableBytes);
  if (!previous?.shape.fits(snapshot)) {
    return new Projection(snapshot, yield* Shape.of(snapshot), extent.direction, extent.loadIds, bytes);
  }
  const later = new Snapshot(layout, whole.version, previous.snapshot.adjacencies, sight);
  return new Projection(later, previous.shape, extent.direction, extent.loadIds, bytes);
}

function sightOf(definition: GraphDefinition, extent: Extent): Sight {
  return {
    definition,
    showsTable: ({ kind, labels }) =>
      Object.hasOwn(extent[kind], EVERYTHING) || selectionFor(extent[kind], labels) !== undefined,
    showsProperty({ kind, labels }, name) {
      const selection = selectionFor(extent[kind], labels);
      return selection === "all" || selection?.includes(name) === true;
    },
  };
}

/** A projection may outlive the snapshot that it was made from, and must not keep the rest of that in memory. */
function onlyParts(layout: Layout, parts: readonly Part[]): Layout {
  const schemas = new Map<SchemaKey, HeldSchema>();
  for (const [key, schema] of layout.schemas) {
    const own = parts.filter((part) => schemaKey(part) === key).map(({ property }) => property);
    // Edges find their ends by number, so the tables of all nodes stay.
    if (own.length === 0 && schema.kind === "edge") continue;
    const isComplete = own.includes(EVERY_PROPERTY);
    const kept = [...schema.properties].filter(([name]) => own.includes(name) || (isComplete && name !== "_id"));
    // A property that was not asked for reads as null.
    schemas.set(key, { ...schema, properties: new Map(kept), isComplete: true });
  }
  return new Layout(layout.numbering, schemas);
}

function bytesOf(snapshot: Snapshot): number {
  const tables = ELEMENT_KINDS.flatMap((kind) => snapshot.tables(kind));
  const properties = [...snapshot.layout.schemas.values()].flatMap((schema) => [...schema.properties.values()]);
  const ofTables = tables.reduce((sum, { bytes, count, kind }) => sum + bytes + count * SHAPE_BYTES[kind], 0);
  return properties.reduce((sum, property) => sum + bytesOfProperty(property), ofTables);
}

export function overBudget(neededBytes: number, availableBytes: number): HopgateError {
  const size = (bytes: number): string =>
    bytes < 2 ** 20 ? `${Math.ceil(Math.max(0, bytes))} bytes` : `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  return new HopgateError(
    "LIMIT_EXCEEDED",
    `The projection needs about ${size(neededBytes)}, but only ${size(availableBytes)} of the memory budget is free. ` +
      "Project fewer schemas or properties, drop another projection, or raise the budget.",
  );
}
