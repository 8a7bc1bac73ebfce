import type { SchemaExtension } from "hopgate";

/** A field that no statement could give: the user whom the caller's token names. */
export const extension: SchemaExtension = {
  typeDefs: "extend type Query { me: User }",
  resolvers: {
    Query: {
      me: (_root, _args, { hopgate: { claims } }) => (typeof claims.sub === "string" ? { _id: claims.sub } : null),
    },
  },
};
