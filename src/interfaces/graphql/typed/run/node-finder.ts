import DataLoader from "dataloader";
import type { GraphQLResolveInfo } from "graphql";
import { variable } from "../../../../model/algebra/build.js";
import type { NodeValue } from "../../../../model/values/element.js";
import type { ElementModel } from "../model/model.js";
import { listAll } from "../plans/listing.js";
import { PlanBuilder, selected } from "../plans/plan-builder.js";
import { type Item, ItemReader } from "./items.js";
import type { OperationContext } from "./operation-context.js";
import { displayOf } from "./selection.js";

export type NodeFinder = (id: string) => Promise<Item | null>;

/** Finds nodes by `_id` for a field that gives them, in one query for all that ask together. */
export function nodeFinder(scope: OperationContext, model: ElementModel, info: GraphQLResolveInfo): NodeFinder {
  const reader = ItemReader.create(scope, info, model);
  const loader = new DataLoader(async (ids: readonly string[]) => {
    const draft = new PlanBuilder(scope.graph);
    const { plan, subject } = listAll(model, { _id: { in: ids } }, draft);
    const query = draft.finish(selected(plan, [variable(subject.variable)]), [displayOf(scope.graph, info, model)]);
    const found = (await scope.transaction.rows(query)).map(([node]) => node as NodeValue);
    const byId = new Map(found.map((node) => [node.record?.id, node]));
    return ids.map((id) => byId.get(id));
  });
  return async (id) => {
    const element = await loader.load(id);
    return element ? reader.one({ element }) : null;
  };
}
