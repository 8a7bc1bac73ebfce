import { filtered, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import { type PageSize, pageSizeOf } from "../limits.js";
import { Cursors } from "./cursor.js";
import type { Listing } from "./listing.js";
import { orderKeysOf, reversed, sortsAfter } from "./ordering.js";
import { type Input, limited, type PlanBuilder, selected } from "./plan-builder.js";

export interface PageArguments extends PageSize {
  readonly orderBy?: readonly Input[] | null;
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
  const keys = orderKeysOf(args.orderBy, listing.subject);
  const cursors = new Cursors(listing.subject.model.typeName, keys);
  const beyond = (argument: "after" | "before"): Expression | undefined => {
    const cursor = args[argument];
    if (typeof cursor !== "string") return undefined;
    return sortsAfter(argument === "after" ? keys : reversed(keys), cursors.decode(cursor, argument), draft);
  };
  const rows = filtered(listing.plan, [beyond("after"), beyond("before")]);
  const backwards = typeof args.last === "number";
  const order = (backwards ? reversed(keys) : keys).map(({ value, descending, nullsFirst }) => {
    return { value, descending, nullsFirst };
  });
  const columns = [...variables.map((name) => variable(name)), ...keys.map(({ value }) => value)];
  return { plan: limited(selected(rows, columns, order), size + 1), width: columns.length, size, backwards, cursors };
}
