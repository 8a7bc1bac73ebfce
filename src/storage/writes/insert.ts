import { randomUUID } from "node:crypto";
import type { InsertMode } from "../../model/algebra/write.js";
import { schemaOfUuid } from "../../model/catalog/lookup.js";
import { edgeKeyOf } from "../../model/definitions/constraints.js";
import { HopgateError, required, violation } from "../../model/errors/error.js";
import { fitToProperty } from "../../model/values/coerce.js";
import { rowKey } from "../../model/values/compare.js";
import {
  type EdgeRecord,
  type ElementKind,
  type ElementRecord,
  END_PROPERTIES,
  NO_PROPERTIES,
  type NodeRecord,
  type RecordOf,
} from "../../model/values/element.js";
import { toLiteral } from "../../model/values/text.js";
import { findByValues, targetsOf, valuesOf } from "./constraints.js";
import { resolveEnds } from "./ends.js";
import { checkId, fitValues, merged, placeOf } from "./fit.js";
import type { Journal, Placed } from "./journal.js";
import type { Triggers } from "./triggers.js";
import type { ProposedElement } from "./writer.js";

/** A draft that fits its schema. Those with the same `key` are the same element. */
interface Candidate<K extends ElementKind> extends Placed<K> {
  readonly key?: unknown;
}

/** An element as it will be once every candidate for it is applied. */
interface Outcome<K extends ElementKind> extends Placed<K> {
  element: Placed<K>["element"];
  readonly before?: RecordOf[K];
  after?: RecordOf[K];
}

interface Matching<K extends ElementKind> {
  readonly kind: K;
  readonly mode: InsertMode;
  /** The stored elements that candidates may mean, by key. */
  readonly stored: ReadonlyMap<unknown, RecordOf[K]>;
  /** Throws unless the candidate may take the place of the element that has its key. */
  checkMatch(holder: Placed<K>, candidate: Placed<K>): void;
}

export async function insertNodes(
  journal: Journal,
  triggers: Triggers,
  drafts: readonly ProposedElement[],
  mode: InsertMode,
): Promise<NodeRecord[]> {
  const { graph } = journal;
  const fitted = drafts.map((draft) => {
    const { schema, labels } = placeOf(graph, "node", draft.labels);
    const id = givenId(draft);
    const properties = fitValues(graph, schema, draft.properties, ["_id"]);
    return completed(journal, mode, { schema, key: id, element: { id: id ?? randomUUID(), labels, properties } });
  });
  const written: NodeRecord[][] = [];
  for (const group of triggers.groups("node", eventOf(mode), fitted)) {
    written.push(await writeById(journal, await triggers.before("node", eventOf(mode), group), mode));
  }
  return latestOf(written);
}

/** Triggers see the defaults, except in an upsert, which gets them only once the element is known to be new. */
function completed<T extends Placed<ElementKind>>(journal: Journal, mode: InsertMode, item: T): T {
  return mode === "upsert" ? item : journal.withDefaults(item);
}

/** An element that was written in several groups is given as the last left it. */
function latestOf<R extends ElementRecord>(groups: readonly R[][]): R[] {
  if (groups.length === 1) return required(groups[0], "group");
  const records = groups.flat();
  const latest = new Map(records.map((record) => [record.uuid, record]));
  return records.map((record) => latest.get(record.uuid) ?? record);
}

async function writeById(
  journal: Journal,
  candidates: readonly (Placed<"node"> & { readonly key: string | undefined })[],
  mode: InsertMode,
): Promise<NodeRecord[]> {
  const { store, signal } = journal;
  const ids = [...new Set(candidates.flatMap(({ key }) => key ?? []))];
  if (mode === "insert" && ids.length > 0) {
    const inserted = await journal.insertIfIdsFree(candidates.map(withoutNulls<"node">));
    if (inserted) return inserted;
  }
  const nodes = ids.length > 0 ? await store.fetchByIds(ids, mode === "insert" ? NO_PROPERTIES : "all", signal) : [];
  return write(journal, candidates, {
    kind: "node",
    mode,
    stored: new Map(nodes.map((node) => [node.id, node])),
    checkMatch(holder, { schema, element }) {
      const id = toLiteral(element.id);
      if (mode === "insert")
        throw violation(`The _id ${id} belongs to another node.`, { schema: schema.name, property: "_id" });
      if (holder.schema.id !== schema.id) throw schemaChange(`The node ${id}`, holder, schema.name);
    },
  });
}

/** `INSERT OVERWRITE` is an insert to a trigger. */
export function eventOf(mode: InsertMode): "insert" | "upsert" {
  return mode === "upsert" ? mode : "insert";
}

export function givenId({ properties }: ProposedElement): string | undefined {
  const id = fitToProperty(properties.get("_id") ?? null, { kind: "string" }, "_id");
  if (typeof id !== "string") return undefined;
  checkId(id);
  return id;
}

export async function insertEdges(
  journal: Journal,
  triggers: Triggers,
  drafts: readonly ProposedElement[],
  mode: InsertMode,
): Promise<EdgeRecord[]> {
  const ends = await resolveEnds(journal, drafts);
  const fitted = drafts.map((draft, index) => {
    const { schema, labels } = placeOf(journal.graph, "edge", draft.labels);
    const properties = fitValues(journal.graph, schema, draft.properties, END_PROPERTIES);
    return completed(journal, mode, { schema, element: { ...required(ends[index], "ends"), labels, properties } });
  });
  const written: EdgeRecord[][] = [];
  for (const group of triggers.groups("edge", eventOf(mode), fitted)) {
    const edges = await triggers.before("edge", eventOf(mode), group);
    written.push(
      await (mode === "insert"
        ? journal.insert("edge", edges.map(withoutNulls<"edge">))
        : writeByEdgeKey(journal, edges, mode)),
    );
  }
  return latestOf(written);
}

async function writeByEdgeKey(
  journal: Journal,
  edges: readonly Placed<"edge">[],
  mode: InsertMode,
): Promise<EdgeRecord[]> {
  const { graph, store, signal } = journal;
  const edgeKey = edgeKeyOf(graph);
  if (!edgeKey) {
    throw new HopgateError("INVALID_STATEMENT", `To ${mode} edges, the graph "${graph.name}" needs an EDGE KEY.`);
  }
  const targets = targetsOf(graph, edgeKey);
  const { names } = required(targets[0], "target of the edge key");
  const keys = edges.map(({ element }) => valuesOf(element.properties, names)).filter((key) => !key.includes(null));

  const stored = new Map<unknown, EdgeRecord>();
  for (const target of targets) {
    for (const edge of await findByValues(store, target, keys, signal)) {
      stored.set(rowKey(valuesOf(edge.properties, names)), edge as EdgeRecord);
    }
  }
  const candidates = edges.map((edge) => {
    const values = valuesOf(edge.element.properties, names);
    return { ...edge, key: values.includes(null) ? undefined : rowKey(values) };
  });
  return write(journal, candidates, {
    kind: "edge",
    mode,
    stored,
    checkMatch(holder, { schema, element }) {
      const subject = (): string => `The edge with the key ${toLiteral(valuesOf(element.properties, names))}`;
      if (holder.schema.id !== schema.id) throw schemaChange(subject(), holder, schema.name);
      if (holder.element.from === element.from && holder.element.to === element.to) return;
      throw new HopgateError("CONSTRAINT_VIOLATION", `${subject()} joins other nodes, and its ends cannot change.`);
    },
  });
}

async function write<K extends ElementKind>(
  journal: Journal,
  candidates: readonly Candidate<K>[],
  matching: Matching<K>,
): Promise<RecordOf[K][]> {
  const outcomes = outcomesOf(journal, candidates, matching);
  const distinct = [...new Set(outcomes)];

  const added = distinct.filter(({ before }) => !before);
  const records = await journal.insert(matching.kind, added);
  for (const [index, outcome] of added.entries()) outcome.after = records[index];

  const replacements = distinct.flatMap((outcome) => {
    if (!outcome.before) return [];
    outcome.after = { ...outcome.before, ...outcome.element };
    return { before: outcome.before, after: outcome.after };
  });
  await journal.replace(matching.kind, replacements);
  return outcomes.map(({ after }) => required(after, "written element"));
}

/** One entry for each candidate. Candidates with the same key share theirs, and are applied to it in order. */
function outcomesOf<K extends ElementKind>(
  journal: Journal,
  candidates: readonly Candidate<K>[],
  { kind, mode, stored, checkMatch }: Matching<K>,
): Outcome<K>[] {
  const holders = new Map<unknown, Outcome<K>>();
  for (const [key, before] of stored) {
    holders.set(key, { schema: schemaOfUuid(journal.graph, kind, before.uuid), element: before, before });
  }
  return candidates.map((candidate) => {
    const holder = holders.get(candidate.key);
    if (!holder) {
      const outcome = withoutNulls<K>(mode === "upsert" ? journal.withDefaults(candidate) : candidate);
      if (candidate.key !== undefined) holders.set(candidate.key, outcome);
      return outcome;
    }
    checkMatch(holder, candidate);
    const kept = mode === "upsert" ? holder.element : undefined;
    const { labels, properties } = candidate.element;
    holder.element = {
      ...candidate.element,
      labels: kept && labels.length === 0 ? kept.labels : labels,
      properties: merged(kept?.properties, properties),
    };
    return holder;
  });
}

function withoutNulls<K extends ElementKind>({ schema, element }: Placed<K>): Placed<K> {
  return { schema, element: { ...element, properties: merged(undefined, element.properties) } };
}

function schemaChange<K extends ElementKind>(subject: string, holder: Placed<K>, schema: string): HopgateError {
  const message = `${subject} has the schema ${holder.schema.name}, which cannot change to ${schema}.`;
  return new HopgateError("CONSTRAINT_VIOLATION", message);
}
