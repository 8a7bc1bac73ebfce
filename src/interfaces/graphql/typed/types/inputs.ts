import type { InputFieldMap } from "@pothos/core";
import type { ElementModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";
import type { RelationModel } from "../model/relations.js";
import { isNumeric, scalarOf } from "../model/scalars.js";
import { propertyFields } from "./property-fields.js";
import { fieldsOf, type InputFields, type InputObject, type Registry } from "./registry.js";
import { inputTypeOf, itemInputOf } from "./scalars.js";

export function insertType(types: Registry, model: ElementModel): InputObject {
  const name = typeFamily(model.typeName).insert;
  return types.input(name, "An element to write.", (t) => ({
    ...(model.kind === "node"
      ? { _id: t.id({ description: "Without it, one is made up." }) }
      : { _from: t.id({ required: true }), _to: t.id({ required: true }) }),
    ...(!model.schema && { _labels: t.stringList() }),
    ...valueFields(types, model, name, t),
  }));
}

export function updateType(types: Registry, model: ElementModel): InputObject {
  const name = typeFamily(model.typeName).update;
  return types.input(name, "A field that is left out stays as it is, and a null clears it.", (t) => ({
    ...(!model.schema && { _addLabels: t.stringList(), _removeLabels: t.stringList() }),
    ...valueFields(types, model, name, t),
  }));
}

/** Undefined for a schema that has no number. */
export function incrementType(types: Registry, model: ElementModel): InputObject | undefined {
  const description = "Amounts to add, which may be negative. A null property counts as 0.";
  if (!model.schema) {
    return types.input("_IncrementInput", description, (t) => ({
      _values: t.field({ type: "JSON", description: "An object of numbers, by property." }),
    }));
  }
  if (![...model.properties.values()].some(({ type }) => isNumeric(type))) return undefined;
  const name = types.graph.derivedName(model.typeName, "IncrementInput");
  return types.input(name, description, (t) =>
    propertyFields(types, model, name, {
      make: ({ type }) => (isNumeric(type) ? t.field({ type: inputTypeOf(types, scalarOf(type)) }) : undefined),
    }),
  );
}

function valueFields(types: Registry, model: ElementModel, typeName: string, t: InputFields): InputFieldMap {
  if (!model.schema) return { _values: t.field({ type: "JSON", description: "An object of properties." }) };
  return {
    ...propertyFields(types, model, typeName, {
      make(sample) {
        const input = itemInputOf(types, sample);
        return t.field({ type: "element" in sample.type ? t.listRef(input, { required: false }) : input });
      },
      describe: ({ description }) => description || undefined,
    }),
    ...fieldsOf(
      model.relations,
      (relation) => relation.hop && t.field({ type: linkType(types, relation, relation.hop.edge) }),
    ),
  };
}

function linkType(types: Registry, { far, many }: RelationModel, edge: ElementModel): InputObject {
  const nameOf = (role: string): string => types.graph.derivedName(edge.typeName, far.typeName, role);
  const hasProperties = edge.properties.size > 0;
  const properties = (t: InputFields, description: string): InputFieldMap =>
    hasProperties ? { properties: t.field({ type: updateType(types, edge), description }) } : {};
  const oneLink = (t: InputFields): InputFieldMap => ({
    connect: t.id({ description: "The _id of the node to link to." }),
    create: t.field({ type: createType(types, far), description: "A node to insert and link to." }),
    ...properties(t, "Of the edge."),
  });
  if (!many) {
    return types.input(nameOf("LinkInput"), "A new edge takes the place of the one that is there.", (t) => ({
      ...oneLink(t),
      disconnect: t.boolean({ description: "Deletes the edge, and leaves its node." }),
    }));
  }
  return types.input(nameOf("LinksInput"), "A node that is linked already keeps its edge.", (t) => ({
    connect: t.idList({ description: "The _ids of nodes to link to." }),
    create: t.field({ type: [createType(types, far)], description: "Nodes to insert and link to." }),
    ...properties(t, "Of every edge that this connects or creates."),
    ...(hasProperties && {
      edges: t.field({
        type: [types.input(nameOf("EdgeInput"), "A node to link to, by an edge with its own properties.", oneLink)],
      }),
    }),
    disconnect: t.idList({ description: "Deletes the edges to the nodes with these _ids." }),
    disconnectAll: t.boolean({ description: "Deletes every edge but those that this connects." }),
  }));
}

function createType(types: Registry, far: ElementModel): InputObject {
  if (far.schema) return insertType(types, far);
  const nodes = types.graph.schemas.filter(({ kind }) => kind === "node");
  return types.input("_NodeCreateInput", "A node of the one type that is given.", (t) =>
    fieldsOf(
      nodes.map((model) => [model.typeName, model]),
      (model) => t.field({ type: insertType(types, model) }),
    ),
  );
}
