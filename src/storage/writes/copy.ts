import { DEFAULT_SCHEMA_ID, type GraphDefinition } from "../../model/catalog/catalog.js";
import { findProperty, findSchema, schemasOf } from "../../model/catalog/lookup.js";
import { required } from "../../model/errors/error.js";
import type { ElementKind, RecordOf } from "../../model/values/element.js";
import type { GraphReader, Transaction } from "../adapter/contract.js";
import { checkStoredElements } from "./constraints.js";
import { type Formulas, keepingNulls } from "./formulas.js";
import { insertEdges, insertNodes } from "./insert.js";
import { Journal } from "./journal.js";
import { Triggers } from "./triggers.js";

/**
 * Fills a new graph with the elements of another, fitted to its own type. Nothing can follow a graph that is not yet
 * committed, so the change log is not told.
 */
export async function copyElements(
  transaction: Transaction,
  source: GraphDefinition,
  target: GraphDefinition,
  signal: AbortSignal,
  given: Formulas,
): Promise<void> {
  const formulas = keepingNulls(given, ({ kind, name }, property) => {
    const original = findSchema(source, kind, name);
    return original !== undefined && findProperty(original, property) !== undefined;
  });
  const [reader, store] = [transaction.graph(source), transaction.graph(target)];
  const uuids = new Map<number, number>();
  // A journal holds what it wrote, so each batch gets a new one.
  const writing = (): [Journal, Triggers] => {
    const journal = new Journal(store, signal, undefined, formulas);
    return [journal, new Triggers(journal, undefined)];
  };
  for await (const nodes of labelled(reader, "node", target, signal)) {
    const drafts = nodes.map(({ id, labels, properties }) => ({
      labels,
      properties: new Map(properties).set("_id", id),
    }));
    const copies = await insertNodes(...writing(), drafts, "insert");
    for (const [position, { uuid }] of nodes.entries()) uuids.set(uuid, required(copies[position], "copy").uuid);
  }
  const copyOf = (uuid: number): number => required(uuids.get(uuid), "copied node");
  for await (const edges of labelled(reader, "edge", target, signal)) {
    const drafts = edges.map(({ labels, properties, from, to }) => ({
      labels,
      properties,
      ends: { from: copyOf(from), to: copyOf(to) },
    }));
    await insertEdges(...writing(), drafts, "insert");
  }
  for (const constraint of target.constraints) await checkStoredElements(store, constraint, signal, formulas);
}

/** Every element of a kind, with the labels that it has in the target. Having none is being in `default`. */
async function* labelled<K extends ElementKind>(
  reader: GraphReader,
  kind: K,
  target: GraphDefinition,
  signal: AbortSignal,
): AsyncGenerator<RecordOf[K][]> {
  for (const { id, name } of schemasOf(reader.definition, kind)) {
    const otherwise = target.open && id === DEFAULT_SCHEMA_ID ? [] : [name];
    for await (const records of reader.scan(kind, id, "all", signal)) {
      yield records.map((record) => (record.labels.length > 0 ? record : { ...record, labels: otherwise }));
    }
  }
}
