import { assertInputObjectType, assertObjectType, type GraphQLSchema } from "graphql";
import { DEFAULT_SCHEMA_ID } from "../../../../model/catalog/catalog.js";
import { required } from "../../../../model/errors/error.js";
import type { ElementModel, GraphModel, HopModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";

// Every node type has two fields for every edge schema, and so has its filter. Pothos takes some 10 kB for a field,
// which is a gigabyte for 200 schemas of each kind. So it only builds them for one node type, and the others share those.

type Fields = Record<string, { readonly name: string }>;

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
}
