import { extended, filtered, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Binding, Plan } from "../../../../model/algebra/plan.js";
import { subqueryPlansOf } from "../../../../model/algebra/walk.js";
import { type PageSize, pageSizeOf } from "../limits.js";
import { Cursors } from "./cursor.js";
import { type Ordering, type OrderKey, orderKeysOf, reversed, sortsAfter } from "./ordering.js";
import type { Listing } from "./patterns.js";
import { limited, type PlanBuilder, selected } from "./plan-builder.js";

export interface PageArguments extends PageSize, Ordering {
  readonly after?: string | null;
  readonly before?: string | null;
}

export interface PagePlan {
  /** Gives one row more than the page holds, if there is one: the columns that were asked for, then the sort keys. */
  readonly plan: Plan;
  readonly width: number;
  readonly size: number;
  /** The rows come last first. */
  readonly backwards: boolean;
  readonly cursors: Cursors;
}

export function pagePlan(
  listing: Listing,
  variables: readonly string[],
  args: PageArguments,
  draft: PlanBuilder,
): PagePlan {
  const size = pageSizeOf(args);
  const { keys, bindings } = computedOnce(orderKeysOf(args, listing, draft), draft);
  const cursors = new Cursors(listing.subject.model.typeName, keys);
  const beyond = (argument: "after" | "before"): Expression | undefined => {
    const cursor = args[argument];
    if (typeof cursor !== "string") return undefined;
    return sortsAfter(argument === "after" ? keys : reversed(keys), cursors.decode(cursor, argument), draft);
  };
  const rows = filtered(extended(listing.plan, bindings), [beyond("after"), beyond("before")]);
  const backwards = typeof args.last === "number";
  const order = (backwards ? reversed(keys) : keys).map(({ value, descending, nullsFirst }) => {
    return { value, descending, nullsFirst };
  });
  const columns = [...variables.map((name) => variable(name)), ...keys.map(({ value }) => value)];
  return { plan: limited(selected(rows, columns, order), size + 1), width: columns.length, size, backwards, cursors };
}

/** A key is used to sort, to compare with a cursor and to make one, so one that searches gets a variable. */
function computedOnce(given: readonly OrderKey[], draft: PlanBuilder): { keys: OrderKey[]; bindings: Binding[] } {
  const bindings: Binding[] = [];
  const keys = given.map((key) => {
    if (subqueryPlansOf(key.value).length === 0) return key;
    const name = draft.fresh("key");
    bindings.push({ variable: name, value: key.value });
    return { ...key, value: variable(name) };
  });
  return { keys, bindings };
}
