import { addResolversToSchema } from "@graphql-tools/schema";
import type { IResolvers } from "@graphql-tools/utils";
import {
  assertValidSchema,
  defaultFieldResolver,
  extendSchema,
  type GraphQLFieldResolver,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNamedType,
  isObjectType,
  parse,
} from "graphql";
import { propertiesOf } from "../../../../model/elements/access.js";
import { toJson } from "../../../../model/elements/json.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { NodeValue } from "../../../../model/values/element.js";
import { ANY, type ElementModel, type GraphModel, OPEN_TYPE_NAMES } from "../model/model.js";
import { type Item, ItemReader } from "../run/items.js";
import { type NodeFinder, nodeFinder } from "../run/node-finder.js";
import { scopeOf } from "../run/operation-context.js";
import type { SchemaExtension } from "./options.js";

type Resolve = GraphQLFieldResolver<unknown, object>;

/** A schema that has not been used yet, with what a program adds to it. */
export async function extendTypedSchema(
  base: GraphQLSchema,
  graph: GraphModel,
  extension: SchemaExtension,
): Promise<GraphQLSchema> {
  const { typeDefs, resolvers = {} } = extension;
  const builtIn = new Map(objectFieldsOf(base).map(({ type, field }) => [`${type}.${field.name}`, field.resolve]));
  try {
    const extended = typeDefs ? extendSchema(base, parse(typeDefs)) : base;
    const schema = addResolversToSchema({
      schema: extended,
      resolvers: resolvers as IResolvers,
      updateResolversInPlace: true,
    });
    for (const { type, field } of objectFieldsOf(schema)) {
      const place = `${type}.${field.name}`;
      if (builtIn.has(place) && builtIn.get(place) === field.resolve) continue;
      const resolve = field.resolve ?? defaultFieldResolver;
      field.resolve = givingNodes(
        isElementType(graph, type) ? onPlainParent(resolve) : resolve,
        nodeModelOf(graph, field.type),
      );
    }
    const served = (await extension.schema?.(schema)) ?? schema;
    assertValidSchema(served);
    return served;
  } catch (cause) {
    const message = `The program's additions do not fit the graph "${graph.definition.name}": ${(cause as Error).message}`;
    throw new HopgateError("INVALID_VALUE", message, undefined, { cause });
  }
}

function objectFieldsOf(schema: GraphQLSchema) {
  return Object.values(schema.getTypeMap())
    .filter(isObjectType)
    .flatMap((type) => Object.values(type.getFields()).map((field) => ({ type: type.name, field })));
}

function isElementType(graph: GraphModel, name: string): boolean {
  return graph.schemaOfType(name) !== undefined || Object.values(OPEN_TYPE_NAMES).includes(name);
}

function nodeModelOf(graph: GraphModel, type: GraphQLOutputType): ElementModel | undefined {
  const { name } = getNamedType(type);
  if (name === ANY.node.typeName || name === OPEN_TYPE_NAMES.node) return ANY.node;
  const model = graph.schemaOfType(name);
  return model?.kind === "node" ? model : undefined;
}

/** What a program's resolver reads cannot be known ahead, so it gets every property that the caller may read. */
function onPlainParent(resolve: Resolve): Resolve {
  return async (item, args, context, info) => {
    const scope = scopeOf(context);
    const { element } = item as Item;
    await stateOf(context, info).reader.all([{ element }]);
    const { definition } = scope.graph;
    const values = toJson(new Map(propertiesOf(element, definition)), definition) as object;
    const id = element instanceof NodeValue && { _id: element.record?.id };
    return resolve({ ...values, ...id, _uuid: String(element.uuid) }, args, context, info);
  };
}

/** Each node is looked up, so that one that the caller may not see is null. */
function givingNodes(resolve: Resolve, model: ElementModel | undefined): Resolve {
  if (!model) return resolve;
  return async (parent, args, context, info) => {
    const find = (given: unknown): unknown => {
      if (given === null || given === undefined) return null;
      if (given instanceof Promise) return given.then(find);
      if (Array.isArray(given)) return given.map(find);
      const { _id } = Object(given);
      if (typeof _id !== "string") throw new TypeError(`The resolver of ${info.fieldName} must give nodes as {_id}.`);
      const state = stateOf(context, info);
      state.finder ??= nodeFinder(scopeOf(context), model, info);
      return state.finder(_id);
    };
    return find(await resolve(parent, args, context, info));
  };
}

function stateOf(context: object, info: GraphQLResolveInfo): { reader: ItemReader; finder?: NodeFinder } {
  const scope = scopeOf(context);
  return scope.forField(info, () => ({ reader: new ItemReader(scope, "all", 0) }));
}
