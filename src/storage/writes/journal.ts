import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemaWithId } from "../../model/catalog/lookup.js";
import { required } from "../../model/errors/error.js";
import {
  type ElementKind,
  type ElementRecord,
  NO_PROPERTIES,
  type NodeRecord,
  type RecordOf,
  schemaIdOf,
} from "../../model/values/element.js";
import type { ElementChange } from "../adapter/change-log.js";
import type { GraphStore, NewElement } from "../adapter/contract.js";
import { type Formulas, NO_FORMULAS } from "./formulas.js";

export interface Placed<K extends ElementKind> {
  readonly schema: SchemaDefinition;
  readonly element: NewElement<K>;
}

export interface Replacement {
  readonly before: ElementRecord;
  readonly after: ElementRecord;
}

/** What holds one user's writes to their row rules. */
export interface WriteChecks {
  /** Those of some existing nodes that the user may name as an end of an edge. */
  endsAmong(nodes: readonly number[]): Promise<ReadonlySet<number>>;
  /** Whether it is an edge that the user cannot see, and that goes only because its node does. */
  isHidden(kind: ElementKind, uuid: number): boolean;
  inserted(kind: ElementKind, records: readonly ElementRecord[]): void;
  /** Throws unless the elements, which are still as they were, may be changed. */
  beforeReplacing(kind: ElementKind, replacements: readonly Replacement[]): Promise<void>;
}

/** Writes elements with one storage call for each schema, and remembers what it did. It checks nothing itself. */
export class Journal {
  readonly changes: ElementChange[] = [];
  /** The `_id`s of nodes that are known to exist, by `uuid`. */
  private readonly ids = new Map<number, string>();

  constructor(
    readonly store: GraphStore,
    readonly signal: AbortSignal,
    readonly checks?: WriteChecks,
    readonly formulas: Formulas = NO_FORMULAS,
  ) {}

  get graph(): GraphDefinition {
    return this.store.definition;
  }

  /** The element with the default of each property that it leaves out. A null that it was given stays. */
  withDefaults<T extends Placed<ElementKind>>(item: T): T {
    const { schema, element } = item;
    const missing = schema.properties.filter(
      (each) => each.default !== undefined && !element.properties.has(each.name),
    );
    if (missing.length === 0) return item;
    const properties = new Map(element.properties);
    for (const property of missing) {
      const value = this.formulas.defaultOf(this.graph, schema, property);
      if (value !== null) properties.set(property.name, value);
    }
    return { ...item, element: { ...element, properties } };
  }

  /** The `_id`s of at least those of the nodes that exist. */
  async idsOf(uuids: readonly number[]): Promise<ReadonlyMap<number, string>> {
    const unknown = [...new Set(uuids.filter((uuid) => !this.ids.has(uuid)))];
    if (unknown.length > 0) this.remember(await this.store.fetch("node", unknown, NO_PROPERTIES, this.signal));
    return this.ids;
  }

  remember(nodes: readonly NodeRecord[]): void {
    for (const { uuid, id } of nodes) this.ids.set(uuid, id);
  }

  /** The records, in the order given. */
  async insert<K extends ElementKind>(kind: K, items: readonly Placed<K>[]): Promise<RecordOf[K][]> {
    const records = new Array<RecordOf[K]>(items.length);
    for (const [schema, group] of this.bySchema(kind, items.entries(), ([, item]) => item.schema.id)) {
      const elements = group.map(([, { element }]) => element);
      const uuids = await this.store.insert(schema, elements, this.signal);
      group.forEach(([position, { element }], index) => {
        records[position] = { uuid: required(uuids[index], "uuid"), ...element } as RecordOf[K];
      });
    }
    this.checks?.inserted(kind, records);
    await this.note(records.map((after) => ({ type: "element", kind, after })));
    return records;
  }

  /** Like {@link insert}, if the store can tell by itself that their `_id`s are free, and they are. */
  async insertIfIdsFree(items: readonly Placed<"node">[]): Promise<NodeRecord[] | undefined> {
    const [only, other] = this.bySchema("node", items, ({ schema }) => schema.id);
    if (!only || other) return undefined;
    const nodes = items.map(({ element }) => element);
    const uuids = await this.store.insertIfIdsFree?.(only[0], nodes, this.signal);
    const records = uuids && nodes.map((node, index) => ({ uuid: required(uuids[index], "uuid"), ...node }));
    if (records) this.checks?.inserted("node", records);
    if (records) await this.note(records.map((after) => ({ type: "element", kind: "node", after })));
    return records;
  }

  async replace(kind: ElementKind, replacements: readonly Replacement[]): Promise<void> {
    await this.checks?.beforeReplacing(kind, replacements);
    const records = replacements.map(({ after }) => after);
    for (const [schema, group] of this.bySchema(kind, records, ({ uuid }) => schemaIdOf(uuid))) {
      await this.store.update(schema, group, this.signal);
    }
    await this.note(replacements.map(({ before, after }) => ({ type: "element", kind, before, after })));
  }

  async delete(kind: ElementKind, records: readonly ElementRecord[]): Promise<void> {
    const uuids = records.map(({ uuid }) => uuid);
    for (const [schema, group] of this.bySchema(kind, uuids, schemaIdOf)) {
      await this.store.delete(schema, group, this.signal);
    }
    await this.note(records.map((before) => ({ type: "element", kind, before })));
  }

  /** The elements that were written and not deleted since, as they are now. */
  written(kind: ElementKind): ElementRecord[] {
    const latest = new Map<number, ElementRecord>();
    for (const change of this.changes) {
      if (change.kind !== kind) continue;
      if (change.after) latest.set(change.after.uuid, change.after);
      else latest.delete(subjectOf(change).uuid);
    }
    return [...latest.values()];
  }

  /** An edge is written while its ends exist, so their `_id`s can still be read. */
  private async note(changes: readonly ElementChange[]): Promise<void> {
    const ends = changes.map(subjectOf).flatMap((record) => ("from" in record ? [record.from, record.to] : []));
    const ids = await this.idsOf(ends);
    for (const change of changes) {
      const record = subjectOf(change);
      if ("from" in record) {
        const from = required(ids.get(record.from), "source node");
        this.changes.push({ ends: { from, to: required(ids.get(record.to), "destination node") }, ...change });
        continue;
      }
      this.changes.push(change);
      if (change.after) this.ids.set(record.uuid, record.id);
      else this.ids.delete(record.uuid);
    }
  }

  private *bySchema<K extends ElementKind, T>(
    kind: K,
    items: Iterable<T>,
    schemaIdFor: (item: T) => number,
  ): Generator<[SchemaDefinition & { readonly kind: K }, T[]]> {
    const groups = new Map<number, T[]>();
    for (const item of items) {
      const group = groups.get(schemaIdFor(item));
      if (group) group.push(item);
      else groups.set(schemaIdFor(item), [item]);
    }
    for (const [id, group] of groups) {
      yield [schemaWithId(this.graph, kind, id) as SchemaDefinition & { readonly kind: K }, group];
    }
  }
}

function subjectOf({ before, after }: ElementChange): ElementRecord {
  return required(after ?? before, "changed element");
}
