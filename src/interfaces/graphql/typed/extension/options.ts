import type { IncomingMessage } from "node:http";
import type { GraphQLResolveInfo, GraphQLScalarType, GraphQLSchema } from "graphql";
import type { Table } from "../../../../database/engine/request.js";

/** Who sent an operation. */
export interface Caller {
  readonly user: string;
  /** Those of their JWT, if they came with one. */
  readonly claims: Readonly<Record<string, unknown>>;
}

/** What a program's resolvers find in their context, beside what it has added itself. */
export interface ResolverContext {
  readonly hopgate: Caller & {
    /** Runs one GQL query in the operation's transaction, with the caller's rights. It may write only in a mutation. */
    execute(text: string, params?: Readonly<Record<string, unknown>>): Promise<Table>;
  };
}

/** A method, so that a program may narrow the parent and the arguments to what its schema says. */
type Resolver<Context> = {
  resolve(parent: unknown, args: unknown, context: Context & ResolverContext, info: GraphQLResolveInfo): unknown;
}["resolve"];

/** What a program adds to the typed schema of a graph. */
export interface SchemaExtension<Context = object> {
  /** New types, and `extend type` for those that are there. */
  readonly typeDefs?: string;
  /**
   * By type, then by field. On the type of a node or an edge, the parent is an object of its properties, with `_uuid`
   * and a node's `_id`. A field whose type is that of a node gives an object with the node's `_id`.
   */
  readonly resolvers?: Readonly<
    Record<
      string,
      | GraphQLScalarType
      | Readonly<Record<string, Resolver<Context> | { subscribe: Resolver<Context>; resolve?: Resolver<Context> }>>
    >
  >;
  /** Gets the schema with those added, each time that one is built, and gives the one to serve. */
  schema?(schema: GraphQLSchema): GraphQLSchema | Promise<GraphQLSchema>;
  /** Adds to the context of each operation. */
  context?(operation: Caller & { readonly request: IncomingMessage }): Context | Promise<Context>;
  /** GraphQL Yoga's. Its types are not named here, since they only compile with `skipLibCheck`. */
  readonly plugins?: readonly object[];
}
