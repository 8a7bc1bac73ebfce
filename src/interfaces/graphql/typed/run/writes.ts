import type { BoundQuery } from "../../../../database/engine/run-algebra.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { InsertMode } from "../../../../model/algebra/write.js";
import { HopgateError } from "../../../../model/errors/error.js";
import type { ElementValue } from "../../../../model/values/element.js";
import type { ElementModel } from "../model/model.js";
import { type Listing, listAll, type Where } from "../plans/listing.js";
import { TRUE } from "../plans/logic.js";
import { type Input, PlanBuilder, withBatch } from "../plans/plan-builder.js";
import { deletePlan, insertGroupsOf, insertPlan, updatePlan } from "../plans/writes.js";
import type { Losses } from "./dropped-conditions.js";
import type { Item } from "./items.js";
import { BARE, type OperationContext } from "./operation-context.js";

/** How many dropped conditions a message lists. */
const MAX_NAMED = 5;

/** The elements that an update or a delete is about. */
export interface Target {
  readonly where?: Where;
  readonly all?: boolean | null;
  readonly losses?: Losses;
}

export async function insert(
  scope: OperationContext,
  model: ElementModel,
  inputs: readonly Input[],
  mode: InsertMode,
): Promise<Item[]> {
  const written: Item[][] = [];
  for (const { labels, records } of insertGroupsOf(model, inputs)) {
    const query = new PlanBuilder(scope.graph).finish(insertPlan(model, labels, mode), [BARE]);
    written.push(await write(scope, withBatch(query, records)));
  }
  return written.flat();
}

export function update(scope: OperationContext, model: ElementModel, target: Target, set: Input): Promise<Item[]> {
  return change(scope, model, target, (listing, draft) => updatePlan(listing, set, draft));
}

export function remove(scope: OperationContext, model: ElementModel, target: Target, detach: boolean): Promise<Item[]> {
  return change(scope, model, target, (listing) => deletePlan(listing, detach));
}

async function change(
  scope: OperationContext,
  model: ElementModel,
  { where, all, losses }: Target,
  planOf: (listing: Listing, draft: PlanBuilder) => Plan,
): Promise<Item[]> {
  const draft = new PlanBuilder(scope.graph);
  const listing = listAll(model, where, draft);
  if (listing.condition === TRUE && !all) {
    const message = `The filter is empty, so it would change every ${model.typeName}. To mean that, add all: true.`;
    throw new HopgateError("INVALID_VALUE", message);
  }
  if (losses) checkLosses(scope, losses, all === true);
  return write(scope, draft.finish(planOf(listing, draft), [BARE]));
}

function checkLosses(scope: OperationContext, { dropped, emptied: [emptied] }: Losses, isMeant: boolean): void {
  if (dropped.length === 0) return;
  const more = dropped.length > MAX_NAMED ? ` and ${dropped.length - MAX_NAMED} more` : "";
  const cause = `No value was sent for ${dropped.slice(0, MAX_NAMED).join(", ")}${more}`;
  const effect = emptied ? `so ${emptied} is left empty` : "so the filter has only its other conditions";
  if (isMeant || !(emptied || scope.strictFilters)) scope.warnings.add(`${cause}, ${effect}.`);
  else throw new HopgateError("INVALID_VALUE", `${cause}, ${effect}. To mean that, add all: true.`);
}

/** A write gives whole records, so nothing more need be read of them. */
async function write(scope: OperationContext, query: BoundQuery): Promise<Item[]> {
  const rows = await scope.transaction.rows(query);
  return rows.map(([element]) => ({ element: element as ElementValue }));
}
