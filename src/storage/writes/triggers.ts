import type { TriggerEvent } from "../../model/algebra/command.js";
import type { SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemaOfUuid } from "../../model/catalog/lookup.js";
import { type Trigger, triggersOf } from "../../model/definitions/triggers.js";
import { HopgateError, required } from "../../model/errors/error.js";
import { sortOrder } from "../../model/values/compare.js";
import {
  ELEMENT_KINDS,
  type ElementKind,
  type ElementRecord,
  type RecordOf,
  schemaIdOf,
} from "../../model/values/element.js";
import { toLiteral } from "../../model/values/text.js";
import { type RecordValue, Uuid, type Value } from "../../model/values/value.js";
import type { ElementChange } from "../adapter/change-log.js";
import { fitValues, merged } from "./fit.js";
import type { Journal, Placed } from "./journal.js";

/** Runs the bodies of triggers, in the transaction of the statement that fires them. */
export interface TriggerRunner {
  /** Whether the body of a `BEFORE` trigger looks at the graph, and not only at its element. */
  readsGraph(trigger: Trigger): boolean;
  /** A stored element without what the user who fires the trigger may not read. */
  mask<R extends ElementRecord>(kind: ElementKind, record: R): R;
  /** Each record as a `BEFORE` trigger leaves it, or null where it refuses the write. */
  revise(trigger: Trigger, entities: readonly RecordValue[]): Promise<readonly (RecordValue | null)[]>;
  /** The subjects are the `_uuid`s of what was written, or the records of what was deleted. */
  react(trigger: Trigger, subjects: readonly Value[]): Promise<void>;
}

type Ends = ElementChange["ends"];
type AnyElement = Placed<"node">["element"] | Placed<"edge">["element"];

/** Fires the triggers of one statement. Without a runner it fires none. */
export class Triggers {
  /** The elements that each `AFTER` trigger is still to see, by `uuid`. */
  readonly #pending = new Map<Trigger, Map<number, Value>>();

  constructor(
    private readonly journal: Journal,
    private readonly runner: TriggerRunner | undefined,
  ) {}

  /**
   * The items in the groups in which they must be written. A `BEFORE` trigger that looks at the graph has to see the
   * earlier ones, so each that it fires for starts a group.
   */
  groups<T extends Placed<ElementKind>>(kind: ElementKind, event: TriggerEvent, items: readonly T[]): (readonly T[])[] {
    return this.#groups(kind, event, items, (trigger, { schema, element }) => covers(trigger, schema.id, element));
  }

  /** Like {@link groups}, for elements that are stored. */
  storedGroups<R extends ElementRecord>(
    kind: ElementKind,
    event: TriggerEvent,
    records: readonly R[],
  ): (readonly R[])[] {
    return this.#groups(kind, event, records, (trigger, record) => covers(trigger, schemaIdOf(record.uuid), record));
  }

  #groups<T>(
    kind: ElementKind,
    event: TriggerEvent,
    items: readonly T[],
    fires: (trigger: Trigger, item: T) => boolean,
  ): (readonly T[])[] {
    const readers = this.#triggers(kind, "before", event).filter((trigger) => this.runner?.readsGraph(trigger));
    if (readers.length === 0) return [items];
    const groups: T[][] = [];
    for (const item of items) {
      const last = groups.at(-1);
      if (!last || readers.some((trigger) => fires(trigger, item))) groups.push([item]);
      else last.push(item);
    }
    return groups;
  }

  /** The elements as they are to be written. A property that a trigger cleared is there, and null. */
  async before<K extends ElementKind, T extends Placed<K>>(
    kind: K,
    event: TriggerEvent,
    items: readonly T[],
  ): Promise<readonly T[]> {
    let current = items;
    for (const trigger of this.#triggers(kind, "before", event)) {
      const subjects = current.filter(({ schema, element }) => covers(trigger, schema.id, element));
      if (subjects.length === 0) continue;
      const revised = await this.#revise(trigger, subjects);
      current = current.map((item) => revised.get(item) ?? item);
    }
    return current;
  }

  /** Like {@link before}, for elements that are stored. */
  async beforeStored<K extends ElementKind>(
    kind: K,
    event: TriggerEvent,
    records: readonly RecordOf[K][],
  ): Promise<readonly RecordOf[K][]> {
    if (this.#triggers(kind, "before", event).length === 0) return records;
    const items = records.map((element) => ({ schema: schemaOfUuid(this.journal.graph, kind, element.uuid), element }));
    const revised = await this.before<K, (typeof items)[number]>(kind, event, items);
    return revised.map(({ element }) => ({ ...element, properties: merged(undefined, element.properties) }));
  }

  /** Does a write, and notes what it changed for the `AFTER` triggers. */
  async noting<T>(event: TriggerEvent, write: () => Promise<T>): Promise<T> {
    const first = this.journal.changes.length;
    const result = await write();
    for (const trigger of ELEMENT_KINDS.flatMap((kind) => this.#triggers(kind, "after", event))) {
      const subjects = this.#pending.get(trigger) ?? new Map<number, Value>();
      for (const { kind, before, after, ends } of this.journal.changes.slice(first)) {
        const record: ElementRecord = required(after ?? before, "changed element");
        if (kind !== trigger.element || !covers(trigger, schemaIdOf(record.uuid), record)) continue;
        if (this.journal.checks?.isHidden(kind, record.uuid)) continue;
        subjects.set(record.uuid, after ? new Uuid(record.uuid) : entityOf(this.#visible(kind, record), ends));
      }
      if (subjects.size > 0) this.#pending.set(trigger, subjects);
    }
    return result;
  }

  async fireAfter(): Promise<void> {
    const pending = [...this.#pending];
    this.#pending.clear();
    for (const [trigger, subjects] of pending) await this.runner?.react(trigger, [...subjects.values()]);
  }

  #triggers(kind: ElementKind, timing: Trigger["timing"], event: TriggerEvent): Trigger[] {
    const all = this.runner ? triggersOf(this.journal.graph, kind) : [];
    return all.filter((trigger) => trigger.timing === timing && trigger.event === event);
  }

  async #revise<K extends ElementKind, T extends Placed<K>>(
    trigger: Trigger,
    subjects: readonly T[],
  ): Promise<Map<T, T>> {
    const elements = subjects.map(({ element }) => this.#visible(trigger.element, element as unknown as AnyElement));
    const entities = await this.#entitiesOf(elements);
    const results = await required(this.runner, "trigger runner").revise(trigger, entities);
    return new Map(
      subjects.map((item, position) => {
        const entity = required(entities[position], "entity");
        const result = results[position];
        if (!result) throw refusal(trigger, entity);
        // A system property that the body changed stays in, and is refused.
        const unchanged = [...entity.keys()].filter(
          (name) => name.startsWith("_") && sortOrder(result.get(name) ?? null, entity.get(name) ?? null) === 0,
        );
        const hidden = [...item.element.properties].filter(([name]) => !entity.has(name));
        const properties = new Map([...hidden, ...this.#fitted(trigger, item.schema, result, unchanged)]);
        return [item, { ...item, element: { ...item.element, properties } }];
      }),
    );
  }

  #fitted(trigger: Trigger, schema: SchemaDefinition, values: RecordValue, except: readonly string[]): RecordValue {
    try {
      return fitValues(this.journal.graph, schema, values, except);
    } catch (error) {
      if (!(error instanceof HopgateError)) throw error;
      throw new HopgateError(error.code, `In what the trigger "${trigger.name}" set: ${error.message}`);
    }
  }

  /** An element that is not stored yet holds only what the user gave. */
  #visible<E extends AnyElement | ElementRecord>(kind: ElementKind, element: E): E {
    return "uuid" in element && this.runner ? this.runner.mask(kind, element as E & ElementRecord) : element;
  }

  async #entitiesOf(elements: readonly AnyElement[]): Promise<RecordValue[]> {
    const ids = await this.journal.idsOf(
      elements.flatMap((element) => ("from" in element ? [element.from, element.to] : [])),
    );
    const idOf = (uuid: number): string => required(ids.get(uuid), "end of an edge");
    return elements.map((element) =>
      entityOf(element, "from" in element ? { from: idOf(element.from), to: idOf(element.to) } : undefined),
    );
  }
}

function covers({ target }: Trigger, schemaId: number, { labels }: Pick<ElementRecord, "labels">): boolean {
  return typeof target === "string" ? labels.includes(target) : target === schemaId;
}

function entityOf(element: AnyElement | ElementRecord, ends: Ends): RecordValue {
  const entity = new Map(element.properties);
  if ("id" in element) entity.set("_id", element.id);
  if ("uuid" in element) entity.set("_uuid", new Uuid(element.uuid));
  if (ends) entity.set("_from", ends.from).set("_to", ends.to);
  return entity;
}

function refusal({ name, element, event, description }: Trigger, entity: RecordValue): HopgateError {
  const shown = (field: string): string => toLiteral(entity.get(field) ?? null);
  const subject =
    element === "node" ? `the node ${shown("_id")}` : `the edge from ${shown("_from")} to ${shown("_to")}`;
  const reason = description ? ` ${description}` : "";
  return new HopgateError(
    "CONSTRAINT_VIOLATION",
    `The trigger "${name}" refused the ${event.toUpperCase()} of ${subject}.${reason}`,
  );
}
