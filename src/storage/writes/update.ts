import type { Edit } from "../../model/algebra/write.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { schemaOfUuid } from "../../model/catalog/lookup.js";
import { checkName } from "../../model/definitions/naming.js";
import { HopgateError, required } from "../../model/errors/error.js";
import type { ElementKind, ElementRecord, RecordOf } from "../../model/values/element.js";
import { describeValue } from "../../model/values/text.js";
import { isRecord, type RecordValue, type Value } from "../../model/values/value.js";
import { fitValues, merged } from "./fit.js";
import type { Journal } from "./journal.js";
import type { Triggers } from "./triggers.js";
import type { ElementEdits } from "./writer.js";

export async function updateElements<K extends ElementKind>(
  journal: Journal,
  triggers: Triggers,
  kind: K,
  updates: readonly ElementEdits[],
): Promise<RecordOf[K][]> {
  const uuids = [...new Set(updates.map(({ uuid }) => uuid))];
  const stored = await journal.store.fetch(kind, uuids, "all", journal.signal);
  const current = new Map(stored.map((record) => [record.uuid, record]));
  for (const { uuid, edits } of updates) {
    let record = current.get(uuid);
    if (!record) throw new HopgateError("INVALID_STATEMENT", `The ${kind} with the _uuid ${uuid} has been deleted.`);
    for (const edit of edits) record = { ...record, ...editedParts(journal.graph, kind, record, edit) };
    current.set(uuid, record);
  }
  const before = new Map(stored.map((record) => [record.uuid, record]));
  for (const group of triggers.storedGroups(kind, "set", [...current.values()])) {
    const revised = await triggers.beforeStored(kind, "set", group);
    for (const record of revised) current.set(record.uuid, record);
    const replacements = revised.map((after) => ({ before: required(before.get(after.uuid), "element"), after }));
    await journal.replace(kind, replacements);
  }
  return uuids.map((uuid) => required(current.get(uuid), "edited element"));
}

function editedParts(
  graph: GraphDefinition,
  kind: ElementKind,
  { uuid, labels, properties }: ElementRecord,
  edit: Edit<Value>,
): Partial<Pick<ElementRecord, "labels" | "properties">> {
  const fitted = (values: RecordValue): RecordValue => fitValues(graph, schemaOfUuid(graph, kind, uuid), values);
  switch (edit.kind) {
    case "setProperty":
      return { properties: merged(properties, fitted(new Map([[edit.name, edit.value]]))) };
    case "mergeProperties":
      return { properties: merged(properties, fitted(asRecord(edit.value))) };
    case "replaceProperties":
      return { properties: merged(undefined, fitted(asRecord(edit.value))) };
    case "removeProperty":
      requireOpen(graph, `the property ${edit.name} cannot be removed. Set it to null instead`);
      return { properties: merged(properties, fitted(new Map([[edit.name, null]]))) };
    case "addLabel":
      requireOpen(graph, `each ${kind} keeps its schema`);
      checkName("label", edit.name);
      return { labels: labels.includes(edit.name) ? labels : [...labels, edit.name] };
    case "removeLabel":
      requireOpen(graph, `each ${kind} keeps its schema`);
      return { labels: labels.filter((label) => label !== edit.name) };
  }
}

function asRecord(value: Value): RecordValue {
  if (isRecord(value)) return value;
  throw new HopgateError("TYPE_ERROR", `Properties are set from a record, not from ${describeValue(value)}.`);
}

function requireOpen(graph: GraphDefinition, consequence: string): void {
  if (!graph.open)
    throw new HopgateError("INVALID_STATEMENT", `The graph "${graph.name}" is typed, so ${consequence}.`);
}
