import type { AlgebraTransaction, BoundQuery } from "../../../../database/engine/run-algebra.js";
import { property, variable } from "../../../../model/algebra/build.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { type ElementValue, schemaIdOf } from "../../../../model/values/element.js";
import type { Uuid } from "../../../../model/values/value.js";
import type { Change } from "../../../../storage/adapter/change-log.js";
import { MAX_FOLLOWED } from "../limits.js";
import type { ElementModel, GraphModel } from "../model/model.js";
import { listAll, type Where } from "../plans/listing.js";
import { limited, PlanBuilder, selected } from "../plans/plan-builder.js";
import type { ChangeEvent } from "./change-event.js";

/**
 * The elements that pass a filter that asks about neighbours, as the subscriber last heard. An element can enter or
 * leave such a filter with no change of its own, and a deleted one has no neighbours left to ask about.
 */
export class Membership {
  readonly #query: BoundQuery;
  /** Unknown until the subscription has first caught up with the log. */
  #uuids: Set<number> | undefined;

  constructor(
    private readonly graph: GraphModel,
    readonly model: ElementModel,
    where: Where,
  ) {
    const draft = new PlanBuilder(graph);
    const { plan, subject } = listAll(model, where, draft);
    this.#query = draft.finish(
      limited(selected(plan, [property(variable(subject.variable), "_uuid")]), MAX_FOLLOWED + 1),
    );
  }

  get isKnown(): boolean {
    return this.#uuids !== undefined;
  }

  /** Notes whether an element passes now, and tells whether it did. */
  swap({ uuid }: ElementValue, passes: boolean): boolean {
    const passed = this.#uuids?.delete(uuid) ?? false;
    if (passes) this.#uuids?.add(uuid);
    return passed;
  }

  forget(): void {
    this.#uuids = undefined;
  }

  /** An event for each element that has entered or left without the subscriber's hearing of it. */
  async catchUp(cursor: string, reading: AlgebraTransaction): Promise<ChangeEvent[]> {
    const rows = await reading.rows(this.#query);
    if (rows.length > MAX_FOLLOWED) {
      throw new HopgateError(
        "LIMIT_EXCEEDED",
        `A filter that asks about neighbours may hold for at most ${MAX_FOLLOWED} elements.`,
      );
    }
    const now = new Set(rows.map(([uuid]) => (uuid as Uuid).value));
    const before = this.#uuids ?? now;
    this.#uuids = now;
    const moved = [...[...before].filter((uuid) => !now.has(uuid)), ...[...now].filter((uuid) => !before.has(uuid))];
    if (moved.length === 0) return [];
    const draft = new PlanBuilder(this.graph);
    const { plan, subject } = listAll(this.model, { _uuid: { in: moved } }, draft);
    return (await reading.rows(draft.finish(selected(plan, [variable(subject.variable)])))).map(([value]) => {
      const item = { element: value as ElementValue };
      return { cursor, type: "UPDATED", before: item, after: item, matches: now.has(item.element.uuid) };
    });
  }

  /** Whether these changes can have moved no element but those that they insert or delete, or update themselves. */
  isExplainedBy(changes: readonly Change[]): boolean {
    const { kind, schema } = this.model;
    const isOwn = (uuid: number): boolean => !schema || schemaIdOf(uuid) === schema.id;
    const records = changes.flatMap((change) => {
      const record = change.type === "bulk" ? undefined : (change.after ?? change.before);
      return change.type !== "bulk" && record ? { record, isUpdate: Boolean(change.before && change.after) } : [];
    });
    const comeOrGone = new Set(
      records.flatMap(({ record, isUpdate }) => ("id" in record && !isUpdate ? record.uuid : [])),
    );
    return records.every(({ record, isUpdate }) => {
      if ("id" in record) return !isUpdate || (kind === "node" && isOwn(record.uuid));
      if (kind === "edge") return isOwn(record.uuid);
      const ends = [record.from, record.to].filter(isOwn);
      return ends.length > 0 && ends.every((uuid) => comeOrGone.has(uuid));
    });
  }
}
