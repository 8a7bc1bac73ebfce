import type { FieldMap } from "@pothos/core";
import type { GraphQLResolveInfo } from "graphql";
import { labelsOf, propertiesOf, schemaNameOf } from "../../../../model/elements/access.js";
import { toJson } from "../../../../model/elements/json.js";
import { required } from "../../../../model/errors/error.js";
import { type EdgeValue, type ElementKind, NO_PROPERTIES, NodeValue } from "../../../../model/values/element.js";
import { ANY, type ElementModel, OPEN_TYPE_NAMES, type PropertyModel } from "../model/model.js";
import { scalarOf } from "../model/scalars.js";
import { listHops } from "../plans/listing.js";
import { connect } from "../run/connection.js";
import { type Item, ItemReader } from "../run/items.js";
import { scopeOf } from "../run/operation-context.js";
import { connectionArguments, connectionType } from "./connections.js";
import { elementInterface, elementType, kindInterface, objectType } from "./element-references.js";
import { propertyFields } from "./property-fields.js";
import { fieldsOf, type Registry } from "./registry.js";
import { type ItemFields, relationFields } from "./relations.js";
import { outputOf, valueTypeOf } from "./scalars.js";
import { ownHops } from "./shared-hops.js";
import { walkFields } from "./walks.js";

type Side = "from" | "to";

/** Adds the interfaces and the object types of nodes and edges. */
export function addElementTypes(types: Registry): void {
  const { builder, graph } = types;
  const resolveType = ({ element }: Item): string => graph.typeNameOf(element);
  const element = elementInterface(types);
  builder.interfaceType(element, {
    description: "A node or an edge.",
    resolveType,
    fields: (t) => commonFields(types, t),
  });
  builder.interfaceType(kindInterface(types, "node"), {
    description: "A node of any schema.",
    interfaces: [element],
    resolveType,
    fields: (t) => nodeFields(types, t),
  });
  builder.interfaceType(kindInterface(types, "edge"), {
    description: "An edge of any schema.",
    interfaces: [element],
    resolveType,
    fields: (t) => edgeFields(types, t),
  });

  const interfacesOf = (kind: ElementKind) => [kindInterface(types, kind), element];
  for (const kind of graph.definition.open ? (["node", "edge"] as const) : []) {
    const description = "Its labels are in _labels, and its properties in _values.";
    builder.objectType(objectType(types, OPEN_TYPE_NAMES[kind]), { description, interfaces: interfacesOf(kind) });
  }
  for (const model of graph.schemas) {
    builder.objectType(objectType(types, model.typeName), {
      description: model.schema?.description || `The ${model.kind} schema ${JSON.stringify(model.schema?.name)}.`,
      interfaces: interfacesOf(model.kind),
      fields: (t) => ({
        ...propertyFields(types, model, model.typeName, {
          make: (sample) => propertyField(types, model, sample, t),
          describe: ({ name, description }, field) =>
            description || (name === field ? undefined : `The property ${JSON.stringify(name)}.`),
        }),
        ...relationFields(types, model, t),
        ...endFields(types, model, t),
        ...hopFields(types, model, t),
      }),
    });
  }
}

function commonFields({ graph: { definition } }: Registry, t: ItemFields): FieldMap {
  return {
    _uuid: t.id({ description: "Given by the store.", resolve: ({ element }) => String(element.uuid) }),
    _schema: t.string({
      // Pothos would infer non-null from a flag that is only known at run time.
      nullable: definition.open as true,
      description: "The name of its schema. In an open graph, its first label.",
      resolve: ({ element }) => schemaNameOf(element, definition),
    }),
    _labels: t.stringList({ resolve: ({ element }) => labelsOf(element, definition) }),
    _values: t.field({
      type: "JSON",
      description: "All its properties, by their own names.",
      resolve: ({ element }, _args, context) =>
        scopeOf(context).sent(() => toJson(new Map(propertiesOf(element, definition)), definition)) ?? {},
    }),
  };
}

function nodeFields(types: Registry, t: ItemFields): FieldMap {
  return {
    _id: t.id({ description: "Unique in the graph.", resolve: ({ element }) => idOf(element as NodeValue) }),
    ...hopFields(types, ANY.node, t),
    ...walkFields(types, t),
  };
}

function idOf({ record }: NodeValue): string {
  return required(record, "record of a node").id;
}

function edgeFields(types: Registry, t: ItemFields): FieldMap {
  const node = (description: string, nodeOf: (item: Item) => NodeValue) =>
    t.field({
      type: elementType(types, ANY.node),
      nullable: true,
      description: `${description} Null only if it has been deleted.`,
      resolve: (item, _args, context, info) => ItemReader.of(context, info).one({ element: nodeOf(item) }),
    });
  const id = (side: Side, description: string) =>
    t.id({ description, resolve: (item, _args, context, info) => idOfEnd(item, side, context, info) });
  return {
    _from: id("from", "The _id of its source."),
    _to: id("to", "The _id of its destination."),
    _fromNode: node("Its source.", (item) => endOf(item, "from")),
    _toNode: node("Its destination.", (item) => endOf(item, "to")),
    node: node("The end that it was followed to, or else its destination.", (item) => item.far ?? endOf(item, "to")),
    cursor: t.string({ nullable: true, description: "Set in a connection.", resolve: (item) => item.cursor?.() }),
  };
}

function endFields(types: Registry, { ends }: ElementModel, t: ItemFields): FieldMap {
  return fieldsOf(ends, ({ end, node }) =>
    t.field({
      type: elementType(types, node),
      nullable: true,
      description: `_${end}Node, under its own type.`,
      resolve: (item, _args, context, info) => ItemReader.of(context, info, node).one({ element: endOf(item, end) }),
    }),
  );
}

function endOf({ element, far, near }: Item, side: Side): NodeValue {
  const uuid = required((element as EdgeValue).record, "record of an edge")[side];
  return [far, near].find((node) => node?.uuid === uuid) ?? new NodeValue(uuid);
}

async function idOfEnd(item: Item, side: Side, context: object, info: GraphQLResolveInfo): Promise<string> {
  const { ends } = item.element as EdgeValue;
  if (ends) return ends[side];
  const scope = scopeOf(context);
  const end = endOf(item, side);
  await scope.forField(info, () => new ItemReader(scope, NO_PROPERTIES, 0)).all([{ element: end }]);
  return idOf(end);
}

function propertyField(types: Registry, model: ElementModel, sample: PropertyModel, t: ItemFields): FieldMap[string] {
  const scalar = scalarOf(sample.type);
  return t.field({
    type: valueTypeOf(types, sample, t),
    nullable: !sample.notNull as true,
    resolve({ element }, _args, context, { fieldName }) {
      const { name } = required(model.properties.get(fieldName), "property of a field");
      const value = element.record?.properties.get(name) ?? null;
      return scopeOf(context).sent(() => outputOf(value, scalar, types.graph.definition));
    },
  });
}

/** The type of a schema gets the hops over edges of any schema from its interface. */
function hopFields(types: Registry, model: ElementModel, t: ItemFields): FieldMap {
  return fieldsOf(ownHops(model), (hop) => {
    if (model.schema && !hop.edge.schema) return undefined;
    return t.field({
      type: connectionType(types, hop.edge),
      description: hop.direction === "out" ? "The edges that leave it." : "The edges that enter it.",
      args: connectionArguments(types, hop.edge, t.arg),
      resolve: (item, args, context, info) =>
        connect((draft) => listHops(hop, args.where, draft), item, args, context, info),
    });
  });
}
