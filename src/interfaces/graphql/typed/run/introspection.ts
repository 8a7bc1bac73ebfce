import type { GraphQLNamedType, GraphQLSchema } from "graphql";
import { Pace } from "../../../../model/limits/pace.js";
import type { Context } from "../../context.js";

/**
 * The schema for one execution. Describing a large one takes seconds, and the resolvers of `__schema` belong to the
 * GraphQL library. They list the values of `getTypeMap()`, so here those are promises that settle a few at a time.
 */
export function pacedIntrospection(schema: GraphQLSchema, { database, signal }: Context): GraphQLSchema {
  const paced: GraphQLSchema = Object.create(schema);
  paced.getType = (name) => schema.getType(name);
  paced.getTypeMap = () => {
    const pace = new Pace(database.limits);
    let previous: Promise<unknown> = Promise.resolve();
    const types = Object.entries(schema.getTypeMap()).map(([name, type]) => {
      previous = previous.then(async () => {
        await pace.pause();
        signal.throwIfAborted();
        return type;
      });
      return [name, previous as unknown as GraphQLNamedType];
    });
    return Object.fromEntries(types);
  };
  return paced;
}
