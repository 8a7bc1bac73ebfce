import { type ElementKind, type ElementRecord, type Selection, schemaIdOf } from "../../model/values/element.js";
import { ProjectionBuilder } from "./builder.js";
import type { Delta, NetChange } from "./delta.js";
import { type Extent, narrowSchema, selectionFor } from "./extent.js";
import type { Projection } from "./projection.js";
import { runInTurns } from "./stages.js";

/**
 * The projection after some changes, made without reading the store. It is the same object if they touch nothing
 * that it holds, and undefined if a node has come into its scope, since that node's edges are not among them.
 */
export async function updateProjection(
  projection: Projection,
  scope: Extent,
  delta: Delta,
  signal: AbortSignal,
): Promise<Projection | undefined> {
  const selectionOf = (kind: ElementKind, record: ElementRecord | undefined): Selection | undefined =>
    record && selectionIn(projection, scope, kind, record);
  const keptOf = (kind: ElementKind, record: ElementRecord | undefined): unknown[] | undefined =>
    record && keptParts(record, selectionOf(kind, record));
  const isVisible = (kind: ElementKind, { before, after }: NetChange<ElementRecord>): boolean =>
    !isSame(keptOf(kind, before), keptOf(kind, after));
  const nodes = [...delta.node].filter(([, change]) => isVisible("node", change));
  const edges = [...delta.edge].filter(([, change]) => isVisible("edge", change));
  if (nodes.length === 0 && edges.length === 0) return projection;
  if (nodes.some(([, { before }]) => before && !selectionOf("node", before))) return undefined;

  const builder = new ProjectionBuilder(projection.definition, scope);
  builder.startFrom(projection, {
    node: new Set(nodes.map(([uuid]) => uuid)),
    edge: new Set(edges.map(([uuid]) => uuid)),
  });
  for (const [, { after }] of nodes) {
    const selection = selectionOf("node", after);
    if (after && selection) builder.addNode(after, selection);
  }
  for (const [, { after }] of edges) {
    const selection = selectionOf("edge", after);
    if (after && selection) builder.addEdge(after, selection);
  }
  return runInTurns(builder.finishing(), signal);
}

/** What the projection holds of an element, or undefined if the element is outside its scope. */
function selectionIn(
  { definition }: Projection,
  scope: Extent,
  kind: ElementKind,
  record: ElementRecord,
): Selection | undefined {
  if (definition.open) return selectionFor(scope[kind], record.labels);
  const schema = definition.schemas.find((each) => each.kind === kind && each.id === schemaIdOf(record.uuid));
  return schema && narrowSchema(schema, scope)?.properties.map(({ name }) => name);
}

/** All that a projection would keep of a record, as a flat list. */
function keptParts({ labels, properties }: ElementRecord, selection: Selection | undefined): unknown[] | undefined {
  if (selection === undefined) return undefined;
  const names = selection === "all" ? [...properties.keys()] : selection;
  return [JSON.stringify(labels), ...names.flatMap((name) => [name, properties.get(name) ?? null])];
}

/** Values that are objects count as different, which at worst rebuilds a projection in vain. */
function isSame(before: unknown[] | undefined, after: unknown[] | undefined): boolean {
  if (!before || !after) return before === after;
  return before.length === after.length && before.every((part, position) => Object.is(part, after[position]));
}
