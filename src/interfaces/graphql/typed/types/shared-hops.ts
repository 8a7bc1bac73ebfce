import {
  assertInputObjectType,
  assertObjectType,
  type GraphQLField,
  type GraphQLSchema,
  isInputObjectType,
  isObjectType,
} from "graphql";
import { DEFAULT_SCHEMA_ID } from "../../../../model/catalog/catalog.js";
import { required } from "../../../../model/errors/error.js";
import type { ElementModel, GraphModel, HopModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";

// Every node type has two fields for every edge schema, and so has its filter. Pothos takes some 10 kB for a field,
// which is a gigabyte for 200 schemas of each kind. So it only builds them for one node type, and the others share those.

type Fields = Record<string, { readonly name: string }>;

const ALWAYS_EMPTY = "Always empty: the edge schema has other ends.";

/** The hops that Pothos is to build for a model. */
export function ownHops(model: ElementModel): [string, HopModel][] {
  return [...model.hops].filter(([, hop]) => !hop.edge.schema || isLender(model));
}

function isLender({ kind, schema }: ElementModel): boolean {
  return kind === "node" && schema?.id === DEFAULT_SCHEMA_ID;
}

/** Completes a schema that has not been used yet. */
export function shareHops(schema: GraphQLSchema, graph: GraphModel): void {
  const lender = graph.schemas.find(isLender);
  if (!lender) return;
  const lentNames = new Map([...lender.hops].map(([name, hop]) => [hop, name]));
  const share = (fieldsOf: (model: ElementModel) => Fields): void => {
    const lent = fieldsOf(lender);
    for (const model of graph.schemas) {
      const fields = fieldsOf(model);
      for (const [name, hop] of model.hops) {
        const field = required(lent[required(lentNames.get(hop), "hop")], "field of a hop");
        fields[name] ??= field.name === name ? field : { ...field, name };
      }
    }
  };
  share(({ typeName }) => assertObjectType(schema.getType(typeName)).getFields());
  share(({ typeName }) => assertInputObjectType(schema.getType(typeFamily(typeName).where)).getFields());
  deprecateEmptyHops(schema, graph);
}

/** The filters keep theirs as they are, because most tools would take a deprecated input field for a removed one. */
function deprecateEmptyHops(schema: GraphQLSchema, graph: GraphModel): void {
  const copies = new Map<object, GraphQLField<unknown, unknown>>();
  for (const model of graph.schemas) {
    const fields = assertObjectType(schema.getType(model.typeName)).getFields();
    for (const [name, hop] of model.hops) {
      if (!graph.rulesOut(model, hop)) continue;
      const field = required(fields[name], "field of a hop");
      const copy = copies.get(field) ?? { ...field, deprecationReason: ALWAYS_EMPTY };
      copies.set(field, copy);
      fields[name] = copy;
    }
  }
}

/** Takes the hops that can hold nothing out of a schema that is only to be printed, and out of its filters. */
export function omitEmptyHops(schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    const [fields, filter] = [type.getFields(), schema.getType(typeFamily(type.name).where)];
    for (const { name, deprecationReason } of Object.values(fields)) {
      if (deprecationReason !== ALWAYS_EMPTY) continue;
      delete fields[name];
      if (isInputObjectType(filter)) delete filter.getFields()[name];
    }
  }
}
