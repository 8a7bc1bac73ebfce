import "@pothos/plugin-federation";
import { entitiesResolver } from "@apollo/subgraph/dist/types.js";
import { getDocumentNodeFromSchema, makeDirectiveNode } from "@graphql-tools/utils";
import {
  type DirectiveNode,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  print,
  valueFromASTUntyped,
  visit,
} from "graphql";
import { HopgateError } from "../../../../model/errors/error.js";
import { ANY, type ElementModel, OPEN_TYPE_NAMES } from "../model/model.js";
import type { Item } from "../run/items.js";
import { type NodeFinder, nodeFinder } from "../run/node-finder.js";
import { scopeOf } from "../run/operation-context.js";
import { objectType } from "./element-references.js";
import type { Registry } from "./registry.js";

// The plugin's `toSubGraphSchema` sorts and prints a whole schema as it builds it, which takes seconds for a large
// graph that no router may ever ask about. So the two root fields are declared here, and the text is made on demand.

const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.3", import: ["@key", "@shareable"])';
/** A router adds these itself. */
const OWN_NAMES: ReadonlySet<string> = new Set(["_Any", "_Entity", "_Service", "_entities", "_service"]);
const TEXTS = new WeakMap<GraphQLSchema, string>();

interface Representation {
  readonly __typename: string;
  readonly _id: string;
}

/** Makes the schema a subgraph of Apollo Federation 2, in which every node type is an entity with the key `_id`. */
export function addFederation(types: Registry): void {
  const { builder, graph } = types;
  const nodes = graph.schemas.filter(({ kind }) => kind === "node");
  const entities = new Map(
    graph.definition.open ? [[OPEN_TYPE_NAMES.node, ANY.node]] : nodes.map((model) => [model.typeName, model]),
  );
  for (const [name, model] of entities) {
    builder.asEntity(objectType(types, name), {
      key: builder.selection<{ _id: string }>("_id"),
      resolveReference: ({ _id }, context, info) => findEntity(model, _id, context, info),
    });
  }

  const any = builder.scalarType("_Any" as "JSON", {
    parseValue: (value) => value,
    parseLiteral: valueFromASTUntyped,
    serialize: (value) => value,
  });
  const entity = builder.unionType("_Entity", {
    types: [...entities.keys()].map((name) => objectType(types, name)),
    resolveType: ({ element }) => graph.typeNameOf(element),
  });
  const service = types.object<GraphQLSchema>("_Service", {
    fields: (t) => ({ sdl: t.string({ resolve: subgraphText }) }),
  });
  builder.queryFields((t) => ({
    _service: t.field({
      type: service,
      description: "For a federation router: this schema.",
      resolve: (_root, _args, context) => scopeOf(context).schema,
    }),
    _entities: t.field({
      type: [entity],
      nullable: { list: false, items: true },
      description: "For a federation router: the nodes that these keys name.",
      args: { representations: t.arg({ type: [any], required: true }) },
      resolve(_root, args, context, info) {
        const representations = args.representations.map((each) => representationOf(each, entities));
        return entitiesResolver({ representations, context, info });
      },
    }),
  }));
}

function representationOf(given: unknown, entities: ReadonlyMap<string, ElementModel>): Representation {
  const { __typename, _id } = Object(given);
  if (entities.has(__typename) && (typeof _id === "string" || Number.isSafeInteger(_id)))
    return { __typename, _id: String(_id) };
  throw new HopgateError("INVALID_VALUE", "A representation needs the __typename of a node type, and an _id.");
}

function findEntity(model: ElementModel, id: string, context: object, info: GraphQLResolveInfo): Promise<Item | null> {
  const scope = scopeOf(context);
  const finders = scope.forField(info, () => new Map<ElementModel, NodeFinder>());
  const finder = finders.get(model) ?? nodeFinder(scope, model, info);
  finders.set(model, finder);
  return finder(id);
}

function subgraphText(schema: GraphQLSchema): string {
  const known = TEXTS.get(schema);
  if (known) return known;
  const omitOwn = ({ name }: { readonly name: { readonly value: string } }): null | undefined =>
    OWN_NAMES.has(name.value) ? null : undefined;
  // The plugin keeps its directives in a form that this printer does not read.
  const document = visit(getDocumentNodeFromSchema(schema, { pathToDirectivesInExtensions: ["printed"] }), {
    ScalarTypeDefinition: omitOwn,
    UnionTypeDefinition: omitOwn,
    FieldDefinition: omitOwn,
    ObjectTypeDefinition: {
      enter: omitOwn,
      leave: (node) => ({
        ...node,
        directives: [...(node.directives ?? []), ...directivesOf(schema, node.name.value)],
      }),
    },
  });
  const text = `${LINK}\n\n${print(document)}`;
  TEXTS.set(schema, text);
  return text;
}

function directivesOf(schema: GraphQLSchema, type: string): DirectiveNode[] {
  const listed = schema.getType(type)?.extensions.directives;
  return Array.isArray(listed) ? listed.map(({ name, args }) => makeDirectiveNode(name, args)) : [];
}
