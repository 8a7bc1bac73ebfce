import type { Edit, InsertMode } from "../../../model/algebra/write.js";
import { findProperty, findSchema, schemaOfUuid } from "../../../model/catalog/lookup.js";
import { type ElementKind, NO_PROPERTIES, type RecordOf } from "../../../model/values/element.js";
import { isRecord, type Value } from "../../../model/values/value.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";
import { givenId } from "../../../storage/writes/insert.js";
import type { Deleted, ElementEdits, GraphWriter, ProposedElement } from "../../../storage/writes/writer.js";
import type { GraphView } from "../graph-view.js";

/**
 * Refuses to write what the user may not, and masks what it returns. It goes by the names that are written and never
 * by whether a value changes, which would let a user guess one.
 */
export class GuardedWriter implements GraphWriter {
  constructor(
    private readonly writer: GraphWriter,
    private readonly reader: GraphReader,
    private readonly view: GraphView,
    private readonly signal: AbortSignal,
  ) {}

  async insert<K extends ElementKind>(
    kind: K,
    drafts: readonly ProposedElement[],
    mode: InsertMode,
  ): Promise<RecordOf[K][]> {
    const { view } = this;
    const stored = mode !== "insert" && kind === "node" ? await this.#labelsById(drafts) : undefined;
    for (const draft of drafts) {
      const before = stored?.get(givenId(draft));
      const labels = before && mode === "upsert" && draft.labels.length === 0 ? before : draft.labels;
      if (before) this.#checkRelabelling(kind, before, labels);
      if (mode === "overwrite") view.requireReplace(kind, labels);
      for (const name of this.#writable(kind, labels, draft.properties.keys())) {
        if (mode === "insert") view.require("write", kind, labels, name);
        else view.requireChange(kind, labels, name);
      }
    }
    return (await this.writer.insert(kind, drafts, mode)).map((record) => view.mask(kind, record));
  }

  async update<K extends ElementKind>(kind: K, updates: readonly ElementEdits[]): Promise<RecordOf[K][]> {
    const labelsOf = await this.#labelsByUuid(kind, updates);
    for (const { uuid, edits } of updates) for (const edit of edits) this.#checkEdit(kind, labelsOf(uuid), edit);
    return (await this.writer.update(kind, updates)).map((record) => this.view.mask(kind, record));
  }

  /** `DELETE` covers whole elements, whatever their properties. */
  async delete(nodes: readonly number[], edges: readonly number[], detach: boolean): Promise<Deleted> {
    const deleted = await this.writer.delete(nodes, edges, detach);
    return {
      nodes: deleted.nodes.map((node) => this.view.mask("node", node)),
      edges: deleted.edges.map((edge) => this.view.mask("edge", edge)),
    };
  }

  finish(): Promise<void> {
    return this.writer.finish();
  }

  #checkEdit(kind: ElementKind, labels: readonly string[], edit: Edit<Value>): void {
    const { view } = this;
    if (edit.kind === "addLabel" || edit.kind === "removeLabel") view.requireLabelChange(kind, edit.name);
    else if (edit.kind === "replaceProperties") view.requireReplace(kind, labels);
    else for (const name of this.#writable(kind, labels, namesIn(edit))) view.requireChange(kind, labels, name);
  }

  #checkRelabelling(kind: ElementKind, before: readonly string[], after: readonly string[]): void {
    for (const label of [...before, ...after]) {
      if (before.includes(label) !== after.includes(label)) this.view.requireLabelChange(kind, label);
    }
  }

  /** The others are system properties, or unknown ones that the writer refuses with a better message. */
  #writable(kind: ElementKind, labels: readonly string[], names: Iterable<string>): string[] {
    const { graph } = this.view;
    const schema = findSchema(graph, kind, labels[0] ?? "");
    return [...names].filter((name) => (graph.open ? !name.startsWith("_") : schema && findProperty(schema, name)));
  }

  /** In a typed graph the schema cannot change, so the draft tells it. */
  async #labelsById(
    drafts: readonly ProposedElement[],
  ): Promise<Map<string | undefined, readonly string[]> | undefined> {
    if (!this.view.graph.open) return undefined;
    const ids = [...new Set(drafts.flatMap((draft) => givenId(draft) ?? []))];
    const nodes = await this.reader.fetchByIds(ids, NO_PROPERTIES, this.signal);
    return new Map(nodes.map(({ id, labels }) => [id, labels]));
  }

  async #labelsByUuid(
    kind: ElementKind,
    updates: readonly ElementEdits[],
  ): Promise<(uuid: number) => readonly string[]> {
    const { graph } = this.view;
    if (!graph.open) return (uuid) => [schemaOfUuid(graph, kind, uuid).name];
    const uuids = [...new Set(updates.map(({ uuid }) => uuid))];
    const records = await this.reader.fetch(kind, uuids, NO_PROPERTIES, this.signal);
    const labels = new Map(records.map((record) => [record.uuid, record.labels]));
    return (uuid) => labels.get(uuid) ?? [];
  }
}

function namesIn(edit: Edit<Value>): Iterable<string> {
  if ("name" in edit) return [edit.name];
  return isRecord(edit.value) ? edit.value.keys() : [];
}
