import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { findProperty, schemasOf } from "../../model/catalog/lookup.js";
import { checkName } from "../../model/definitions/naming.js";
import { addProperty } from "../../model/definitions/properties.js";
import { HopgateError } from "../../model/errors/error.js";
import { fitToProperty } from "../../model/values/coerce.js";
import { NO_PROPERTIES } from "../../model/values/element.js";
import { toText } from "../../model/values/text.js";
import type { PropertyType } from "../../model/values/type.js";
import { typeName } from "../../model/values/type-name.js";
import type { Value } from "../../model/values/value.js";
import { formulasFor } from "../../query/formulas/formulas.js";
import type { ChangeLog } from "../../storage/adapter/change-log.js";
import type { GraphStore, Transaction } from "../../storage/adapter/contract.js";
import { checkStoredElements } from "../../storage/writes/constraints.js";
import type { PropertyTarget } from "./destination.js";

const BATCH_SIZE = 5000;

/** Types of one family can hold each other's results. `empty` is what a node without a result gets. */
const FAMILIES: readonly { readonly kinds: readonly PropertyType["kind"][]; readonly empty: Value }[] = [
  { kinds: ["int32", "uint32", "int64", "uint64"], empty: 0n },
  { kinds: ["float", "double"], empty: 0 },
  { kinds: ["string", "text"], empty: "" },
  { kinds: ["list"], empty: [] },
];

function familyOf({ kind }: PropertyType): (typeof FAMILIES)[number] | undefined {
  return FAMILIES.find(({ kinds }) => kinds.includes(kind));
}

function canHold(existing: PropertyType, result: PropertyType): boolean {
  if (existing.kind === "list" && result.kind === "list") return canHold(existing.element, result.element);
  return familyOf(result)?.kinds.includes(existing.kind) ?? existing.kind === result.kind;
}

/** The graph with every target on every node schema. Throws if one is already there with the wrong type. */
export function withTargets(graph: GraphDefinition, targets: readonly PropertyTarget[]): GraphDefinition {
  let result = graph;
  for (const { name, type } of targets) {
    checkName("property", name);
    for (const schema of graph.open ? [] : schemasOf(graph, "node")) {
      const existing = findProperty(schema, name);
      if (!existing) result = addProperty(result, schema, { name, type });
      else if (!canHold(existing.type, type)) {
        const types = `is ${typeName(existing.type, "UQL")}, but the results are ${typeName(type, "UQL")}`;
        throw new HopgateError("TYPE_ERROR", `The property "${name}" of ${schema.name} ${types}.`);
      }
    }
  }
  return result;
}

/** The results for a node in the order of the targets, if it has any. */
export type ResultsOf = (uuid: number) => readonly Value[] | undefined;

/** Sets the targets on every node of the graph, in an exclusive transaction. */
export async function writeProperties(
  { transaction, changeLog, signal }: { transaction: Transaction; changeLog: ChangeLog; signal: AbortSignal },
  before: GraphDefinition,
  targets: readonly PropertyTarget[],
  resultsOf: ResultsOf,
): Promise<void> {
  const graph = withTargets(before, targets);
  if (graph !== before) await transaction.saveGraph(graph, signal);
  const store = transaction.graph(graph);
  for (const schema of schemasOf(graph, "node")) await writeSchema(store, schema, targets, resultsOf, signal);
  for (const constraint of graph.constraints) {
    if (constraint.kind === "node") await checkStoredElements(store, constraint, signal, formulasFor(new Map()));
  }
  await changeLog.append(transaction, graph.id, [{ type: "bulk", reason: "writeback" }], signal);
}

async function writeSchema(
  store: GraphStore,
  schema: SchemaDefinition,
  targets: readonly PropertyTarget[],
  resultsOf: ResultsOf,
  signal: AbortSignal,
): Promise<void> {
  // The scan ends before the first update, so that it cannot meet a node again in its new version.
  const uuids: number[] = [];
  for await (const nodes of store.scan("node", schema.id, NO_PROPERTIES, signal)) {
    for (const { uuid } of nodes) uuids.push(uuid);
  }
  const fitted = targets.map(({ name, type }) => ({ name, type: findProperty(schema, name)?.type ?? type }));
  for (let start = 0; start < uuids.length; start += BATCH_SIZE) {
    const nodes = await store.fetch("node", uuids.slice(start, start + BATCH_SIZE), "all", signal);
    const updated = nodes.map((node) => {
      const results = resultsOf(node.uuid);
      const properties = new Map(node.properties);
      for (const [index, { name, type }] of fitted.entries())
        properties.set(name, storable(results?.[index], type, name));
      return { ...node, properties };
    });
    await store.update(schema, updated, signal);
  }
}

function storable(result: Value | undefined, type: PropertyType, name: string): Value {
  const empty = familyOf(type)?.empty ?? null;
  if (result === undefined || result === null) return empty;
  return fitToProperty(empty === "" ? toText(result) : result, type, name);
}
