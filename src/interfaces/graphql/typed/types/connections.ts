import { required } from "../../../../model/errors/error.js";
import type { AllTypes, ObjectType } from "../../schema/builder.js";
import { DEFAULT_PAGE_SIZE } from "../limits.js";
import { ANY, type ElementModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";
import type { Connection, Page } from "../run/connection.js";
import { type Item, ItemReader } from "../run/items.js";
import { scopeOf } from "../run/operation-context.js";
import { aggregatesOf, aggregatesType } from "./aggregates.js";
import { elementType } from "./element-references.js";
import { orderByType, whereType } from "./filters.js";
import { groupFields } from "./groups.js";
import type { Registry } from "./registry.js";

export type Arguments = PothosSchemaTypes.RootFieldBuilder<AllTypes, unknown>["arg"];

export function connectionArguments(types: Registry, model: ElementModel, arg: Arguments) {
  return {
    where: arg({ type: whereType(types, model) }),
    orderBy: arg({ type: [orderByType(types, model)] }),
    first: arg.int({ description: `Without first or last, a page has ${DEFAULT_PAGE_SIZE} items.` }),
    after: arg.string(),
    last: arg.int(),
    before: arg.string(),
  };
}

/** With `link`, each node comes with the edge of that type by which it was reached. */
export function connectionType(types: Registry, model: ElementModel, link?: ElementModel): ObjectType<Connection> {
  const isOfNodes = model.kind === "node";
  const nodeModel = isOfNodes ? model : ANY.node;
  const name = link
    ? types.graph.derivedName(link.typeName, model.typeName, "Connection")
    : typeFamily(model.typeName).connection;
  return types.object<Connection>(name, {
    fields: (t) => ({
      nodes: t.field({
        type: [elementType(types, nodeModel)],
        description: isOfNodes ? undefined : "The node of each edge.",
        async resolve({ field, parent }, _args, context, info) {
          const { items } = await field.page(parent);
          const nodes = isOfNodes ? items : items.map(({ far }) => ({ element: required(far, "far end") }));
          return ItemReader.of(context, info, nodeModel).all(nodes);
        },
      }),
      edges: t.field({
        type: [isOfNodes ? entryType(types, model, link) : elementType(types, model)],
        resolve: async ({ field, parent }, _args, context, info) =>
          ItemReader.of(context, info, isOfNodes ? undefined : model).all((await field.page(parent)).items),
      }),
      pageInfo: t.field({ type: pageInfoType(types), resolve: ({ field, parent }) => field.page(parent) }),
      totalCount: t.int({
        description: "How many pass the filter, whatever the page.",
        async resolve({ field, parent }, _args, context, info) {
          const [row] = await scopeOf(context).forField(info, () => field.totals([{ name: "count" }]))(parent);
          return Number(row?.[0]);
        },
      }),
      aggregate: t.field({
        type: aggregatesType(types, model),
        description: "Of all that pass the filter, whatever the page.",
        resolve: (connection, _args, context, info) => aggregatesOf(connection, model, context, info),
      }),
      ...groupFields(types, model, t),
    }),
  });
}

function entryType(types: Registry, model: ElementModel, link: ElementModel | undefined): ObjectType<Item> {
  const name = link
    ? types.graph.derivedName(link.typeName, model.typeName, "ConnectionEdge")
    : typeFamily(model.typeName).entry;
  return types.object<Item>(name, {
    fields: (t) => ({
      node: t.field({
        type: elementType(types, model),
        resolve: async (item, _args, context, info) =>
          required((await ItemReader.of(context, info, model).all([item]))[0], "node"),
      }),
      ...(link && {
        edge: t.field({
          type: elementType(types, link),
          description: "The edge that leads to the node.",
          resolve: async (item, _args, context, info) =>
            required((await ItemReader.of(context, info, link).all([required(item.link, "edge")]))[0], "edge"),
        }),
      }),
      cursor: t.string({ resolve: ({ cursor }) => required(cursor, "cursor")() }),
    }),
  });
}

function pageInfoType(types: Registry): ObjectType<Page> {
  return types.object<Page>("PageInfo", {
    shareable: true,
    fields: (t) => ({
      hasNextPage: t.exposeBoolean("hasNextPage"),
      hasPreviousPage: t.exposeBoolean("hasPreviousPage"),
      startCursor: t.string({ nullable: true, resolve: ({ items }) => items.at(0)?.cursor?.() }),
      endCursor: t.string({ nullable: true, resolve: ({ items }) => items.at(-1)?.cursor?.() }),
    }),
  });
}
