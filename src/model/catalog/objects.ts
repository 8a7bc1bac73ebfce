import type { Json } from "../values/value.js";
import type { CatalogObject, GraphDefinition } from "./catalog.js";

/** A catalog or a graph. */
interface Owner {
  readonly objects: readonly CatalogObject[];
}

export function objectsOf(owner: Owner, kind: string): CatalogObject[] {
  return owner.objects.filter((object) => object.kind === kind);
}

export function findObject(owner: Owner, kind: string, name: string): CatalogObject | undefined {
  return owner.objects.find((object) => object.kind === kind && object.name === name);
}

/** An object that is replaced keeps its place. */
export function withObject(graph: GraphDefinition, kind: string, name: string, body: Json): GraphDefinition {
  const old = findObject(graph, kind, name);
  const object = { kind, name, body };
  const objects = old ? graph.objects.map((other) => (other === old ? object : other)) : [...graph.objects, object];
  return { ...graph, objects };
}

export function withoutObject(graph: GraphDefinition, kind: string, name: string): GraphDefinition {
  const old = findObject(graph, kind, name);
  return { ...graph, objects: graph.objects.filter((object) => object !== old) };
}
