import type { PropertyReference } from "../../algorithms/framework/parameter.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { findProperty, schemasOf } from "../../model/catalog/lookup.js";
import type { GraphView } from "./graph-view.js";
import type { Rights } from "./rights.js";

/** Arrays are shared between users, so each run is checked against the definition that they were loaded by. */
export function checkAlgorithmReads(
  references: readonly PropertyReference[],
  projected: GraphDefinition,
  view: GraphView | undefined,
): void {
  for (const { kind, schema, name } of references) view?.over(projected).requireOnAll("read", kind, schema, name);
}

/** A writeback sets its properties on every node, and creates them where they are missing. */
export function checkWriteback(
  targets: readonly { readonly name: string }[],
  graph: GraphDefinition,
  rights: Rights,
): void {
  const view = rights.viewOf(graph);
  for (const { name } of targets) {
    rights.requireOn(graph.name, "UPDATE");
    rights.requireNoRulesOn(graph.name, "Writing results to properties");
    if (graph.open) view?.requireOnAll("write", "node", undefined, name);
    for (const schema of graph.open ? [] : schemasOf(graph, "node")) {
      if (!findProperty(schema, name)) rights.requireOn(graph.name, "CREATE_PROPERTY");
      view?.requireChange("node", [schema.name], name);
    }
  }
}
