import type { GraphQLResolveInfo } from "graphql";
import { variable } from "../../../../model/algebra/build.js";
import type { ElementValue } from "../../../../model/values/element.js";
import type { ElementModel } from "../model/model.js";
import { KEY_NAMES, listAll, whereKeyIs } from "../plans/listing.js";
import { PlanBuilder, selected } from "../plans/plan-builder.js";
import { connect } from "../run/connection.js";
import { type Item, ItemReader } from "../run/items.js";
import { scopeOf } from "../run/operation-context.js";
import { displayOf } from "../run/selection.js";
import { connectionArguments, connectionType } from "./connections.js";
import { elementType } from "./element-references.js";
import type { Registry } from "./registry.js";

/** Adds the connection of a model's elements, and the look-up of one. */
export function addQueryFields(types: Registry, model: ElementModel): void {
  const key = KEY_NAMES[model.kind];
  types.builder.queryFields((t) => ({
    [model.rootFields.list]: t.field({
      type: connectionType(types, model),
      description: model.schema?.description || undefined,
      args: connectionArguments(types, model, t.arg),
      resolve: (_root, args, context, info) =>
        connect((draft) => listAll(model, args.where, draft), undefined, args, context, info),
    }),
    [model.rootFields.byKey]: t.field({
      type: elementType(types, model),
      nullable: true,
      args: { [key]: t.arg.id({ required: true }) },
      resolve: (_root, args, context, info) => lookUp(model, args[key], context, info),
    }),
  }));
}

async function lookUp(
  model: ElementModel,
  key: unknown,
  context: object,
  info: GraphQLResolveInfo,
): Promise<Item | null> {
  const scope = scopeOf(context);
  const draft = new PlanBuilder(scope.graph);
  const { plan, subject } = listAll(model, whereKeyIs(model, key), draft);
  const query = draft.finish(selected(plan, [variable(subject.variable)]), [displayOf(scope.graph, info, model)]);
  const [row] = await scope.transaction.rows(query);
  return row ? ItemReader.of(context, info, model).one({ element: row[0] as ElementValue }) : null;
}
