import { createHash } from "node:crypto";
import { DEFAULT_SCHEMA_ID, type GraphDefinition } from "../../model/catalog/catalog.js";
import { graphNamed, schemasOf, schemaWithId } from "../../model/catalog/lookup.js";
import { objectsOf, withObject, withoutObject } from "../../model/catalog/objects.js";
import { DECLARED_LABELS } from "../../model/definitions/labels.js";
import { alreadyExists, checkName } from "../../model/definitions/naming.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { compareText } from "../../model/values/compare.js";
import { type ElementKind, NO_PROPERTIES } from "../../model/values/element.js";
import type { GraphReader, Transaction } from "../../storage/adapter/contract.js";
import { createWriter } from "../../storage/writes/create-writer.js";
import { uuidsIn } from "../../storage/writes/truncate.js";
import type { CommandContext, Handler, ValueTable } from "./context.js";
import { kindsOf, tableOf } from "./tables.js";
import { defining, reading } from "./transactions.js";

export const showLabels: Handler<"showLabels"> = (command, context) =>
  reading(context, async (transaction) => {
    const reader = context.visible(transaction, graphNamed(transaction.catalog, context.graph));
    const tables: ValueTable[] = [];
    for (const kind of kindsOf(command)) {
      const labels = await labelsIn(reader, kind, context.signal);
      tables.push(tableOf(`_${kind}Label`, labels, { label_name: (label) => label, label_id: labelId }));
    }
    return { tables };
  });

export const createLabel: Handler<"createLabel"> = async ({ element, name }, context) => {
  checkName("label", name);
  await defining(context, context.graph, async (transaction) => {
    const graph = openGraph(transaction, context);
    const labels = await labelsIn(context.visible(transaction, graph), element, context.signal);
    if (labels.includes(name)) throw alreadyExists(`${element} label`, name);
    await transaction.saveGraph(withObject(graph, DECLARED_LABELS[element], name, true), context.signal);
  });
  return {};
};

/** The elements stay, without the label. */
export const dropLabel: Handler<"dropLabel"> = async ({ element, name }, context) => {
  const { adapter, signal } = context;
  await defining(context, context.graph, async (transaction) => {
    const graph = openGraph(transaction, context);
    const reader = transaction.graph(graph);
    const labels = await labelsIn(reader, element, signal);
    if (!labels.includes(name)) throw unknownName(`${element} label`, name, labels);

    const uuids = await uuidsIn(reader, schemaWithId(graph, element, DEFAULT_SCHEMA_ID), name, signal);
    const updates = uuids.map((uuid) => ({ uuid, edits: [{ kind: "removeLabel", name } as const] }));
    const writer = createWriter(transaction, graph, adapter.changeLog, signal);
    await writer.update(element, updates);
    await writer.finish();
    await transaction.saveGraph(withoutObject(graph, DECLARED_LABELS[element], name), signal);
  });
  return {};
};

function openGraph(transaction: Transaction, context: CommandContext): GraphDefinition {
  const graph = graphNamed(transaction.catalog, context.graph);
  if (graph.open) return graph;
  throw new HopgateError("INVALID_STATEMENT", `The graph "${graph.name}" is typed, so its labels are its schemas.`);
}

async function labelsIn(reader: GraphReader, kind: ElementKind, signal: AbortSignal): Promise<string[]> {
  const graph = reader.definition;
  if (!graph.open) return schemasOf(graph, kind).map(({ name }) => name);
  const labels = new Set(objectsOf(graph, DECLARED_LABELS[kind]).map(({ name }) => name));
  for await (const records of reader.scan(kind, DEFAULT_SCHEMA_ID, NO_PROPERTIES, signal)) {
    for (const record of records) for (const label of record.labels) labels.add(label);
  }
  return [...labels].sort(compareText);
}

/** Labels are stored by name. An id that comes from the name stays the same as others come and go. */
function labelId(label: string): bigint {
  return BigInt(createHash("sha256").update(label).digest().readUIntBE(0, 6));
}
