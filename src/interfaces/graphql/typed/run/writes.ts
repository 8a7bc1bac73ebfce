import type { BoundQuery } from "../../../../database/engine/run-algebra.js";
import { property, variable } from "../../../../model/algebra/build.js";
import type { InsertMode } from "../../../../model/algebra/write.js";
import { HopgateError } from "../../../../model/errors/error.js";
import type { ElementValue } from "../../../../model/values/element.js";
import type { ElementModel } from "../model/model.js";
import { listAll, type Where } from "../plans/listing.js";
import { TRUE } from "../plans/logic.js";
import type { Listing } from "../plans/patterns.js";
import { type Input, PlanBuilder, selected, withBatch } from "../plans/plan-builder.js";
import { deletePlan, type Edits, insertGroupsOf, insertPlan, updatePlan } from "../plans/writes.js";
import type { Losses } from "./dropped-conditions.js";
import type { Item } from "./items.js";
import { ownerOf } from "./link-request.js";
import { hasLinks, NestedWrite } from "./nested-write.js";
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
  const owners = inputs.some((input) => hasLinks(model, input)) ? inputs.map(ownerOf) : undefined;
  const nested = owners && new NestedWrite(scope);
  await nested?.link(model, owners ?? [], mode === "insert");
  const written: Item[][] = [];
  // Only an open graph makes more than one group, and it has no relationship fields.
  for (const { labels, records } of insertGroupsOf(model, owners?.map(({ input }) => input) ?? inputs)) {
    const [draft, plan] = [new PlanBuilder(scope.graph), insertPlan(model, labels, mode)];
    written.push(await write(scope, withBatch(draft.finish(nested?.after(plan, draft) ?? plan, [BARE]), records)));
  }
  return written.flat();
}

export async function update(
  scope: OperationContext,
  model: ElementModel,
  target: Target,
  edits: Edits,
): Promise<Item[]> {
  const { set, increment } = edits;
  if (!set && !increment) throw new HopgateError("INVALID_VALUE", "An update needs set or increment.");
  const draft = new PlanBuilder(scope.graph);
  const listing = listTarget(scope, model, target, draft);
  const plan = updatePlan(listing, edits, draft);
  if (!set || !hasLinks(model, set)) return write(scope, draft.finish(plan, [BARE]));

  const idsPlan = selected(listing.plan, [property(variable(listing.subject.variable), "_id")]);
  const owners = (await scope.transaction.rows(draft.finish(idsPlan))).map(([id]) => ({ id: String(id), input: set }));
  const nested = new NestedWrite(scope);
  await nested.link(model, owners, false);
  const written = await write(scope, draft.finish(nested.after(plan, draft), [BARE]));
  if (written.length === owners.length) return written;
  throw new HopgateError("FORBIDDEN", `You may not update every ${model.typeName} whose edges this would change.`);
}

export function remove(scope: OperationContext, model: ElementModel, target: Target, detach: boolean): Promise<Item[]> {
  const draft = new PlanBuilder(scope.graph);
  return write(scope, draft.finish(deletePlan(listTarget(scope, model, target, draft), detach), [BARE]));
}

function listTarget(
  scope: OperationContext,
  model: ElementModel,
  { where, all, losses }: Target,
  draft: PlanBuilder,
): Listing {
  const listing = listAll(model, where, draft);
  if (listing.condition === TRUE && !all) {
    const message = `The filter is empty, so it would change every ${model.typeName}. To mean that, add all: true.`;
    throw new HopgateError("INVALID_VALUE", message);
  }
  if (losses) checkLosses(scope, losses, all === true);
  return listing;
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
