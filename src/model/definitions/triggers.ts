import type { TriggerSpecification } from "../algebra/command.js";
import type { GraphDefinition, SchemaDefinition } from "../catalog/catalog.js";
import { schemaNamed, schemaWithId } from "../catalog/lookup.js";
import { objectsOf, withObject, withoutObject } from "../catalog/objects.js";
import type { ElementKind } from "../values/element.js";
import type { Json } from "../values/value.js";
import { checkDescription, checkName } from "./naming.js";

const OBJECT_KINDS = { node: "nodeTrigger", edge: "edgeTrigger" } as const;

/** It is stored as JSON, so these names never change. */
export interface Trigger extends Omit<TriggerSpecification, "schema"> {
  /** A schema's id, which outlasts a rename, or in an open graph a label. */
  readonly target: number | string;
}

/** In order of creation, which is the order in which they fire. */
export function triggersOf(graph: GraphDefinition, kind: ElementKind): Trigger[] {
  return objectsOf(graph, OBJECT_KINDS[kind]).map(({ body }) => body as unknown as Trigger);
}

export function newTrigger(graph: GraphDefinition, { schema, ...trigger }: TriggerSpecification): Trigger {
  checkName("trigger", trigger.name);
  checkDescription(trigger.description);
  if (graph.open) checkName("label", schema);
  return { ...trigger, target: graph.open ? schema : schemaNamed(graph, trigger.element, schema).id };
}

export function targetName(graph: GraphDefinition, { element, target }: Trigger): string {
  return typeof target === "string" ? target : schemaWithId(graph, element, target).name;
}

export function withTrigger(graph: GraphDefinition, trigger: Trigger): GraphDefinition {
  return withObject(graph, OBJECT_KINDS[trigger.element], trigger.name, trigger as unknown as Json);
}

export function withoutTrigger(graph: GraphDefinition, { element, name }: Trigger): GraphDefinition {
  return withoutObject(graph, OBJECT_KINDS[element], name);
}

export function withoutTriggersOn(graph: GraphDefinition, { kind, id }: SchemaDefinition): GraphDefinition {
  return triggersOf(graph, kind)
    .filter(({ target }) => target === id)
    .reduce(withoutTrigger, graph);
}
