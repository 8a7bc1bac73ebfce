import type { GraphView } from "../../../../database/access/graph-view.js";
import { sortOrder } from "../../../../model/values/compare.js";
import { EdgeValue, type ElementRecord, type ElementValue, NodeValue } from "../../../../model/values/element.js";
import type { BulkChange, ChangePage, ElementChange } from "../../../../storage/adapter/change-log.js";
import type { Item } from "./items.js";

export interface ChangeEvent {
  readonly cursor: string;
  readonly type: "INSERTED" | "UPDATED" | "DELETED" | "BULK";
  readonly before?: Item;
  readonly after?: Item;
  /** Whether the element passes the filter after it. Absent if there is no filter. */
  readonly matches?: boolean;
  readonly reason?: BulkChange["reason"] | "neighbours";
}

/** An entry of the log as a user with this view may see it. An update of only what the view hides is no event. */
export function eventOf(
  { change, cursor }: ChangePage["entries"][number],
  view: GraphView | undefined,
): ChangeEvent | undefined {
  if (change.type === "bulk") return { cursor, type: "BULK", reason: change.reason };
  const [before, after] = [change.before, change.after].map(
    (record) => record && (view?.mask(change.kind, record) ?? record),
  );
  if (view && before && after && looksTheSame(before, after)) return undefined;
  const items = { before: before && itemOf(before, change), after: after && itemOf(after, change) };
  if (before && after) return { cursor, type: "UPDATED", ...items };
  return { cursor, type: after ? "INSERTED" : "DELETED", ...items };
}

function looksTheSame(before: ElementRecord, after: ElementRecord): boolean {
  return sortOrder([before.labels, before.properties], [after.labels, after.properties]) === 0;
}

function itemOf(record: ElementRecord, { ends }: ElementChange): Item {
  if ("id" in record) return { element: new NodeValue(record.uuid, record, "all") };
  return { element: new EdgeValue(record.uuid, record, "all", ends) };
}

export function elementsOf({ before, after }: ChangeEvent): ElementValue[] {
  return [before, after].flatMap((item) => item?.element ?? []);
}
