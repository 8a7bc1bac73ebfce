import type { IncomingMessage } from "node:http";
import type { Plugin } from "graphql-yoga";
import { LRUCache } from "lru-cache";
import { claimsOf, usernameOf } from "../../../../database/access/principal.js";
import type { AlgebraTransaction } from "../../../../database/engine/run-algebra.js";
import { isHidden } from "../../../../model/algebra/build.js";
import type { Query } from "../../../../model/algebra/statement.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { fromJson } from "../../../../model/values/from-json.js";
import { parseBody } from "../../../../query/routines/body.js";
import type { Context } from "../../context.js";
import type { Caller, ResolverContext, SchemaExtension } from "./options.js";

/** The engine keeps plans by the identity of their query. */
const QUERIES = new LRUCache<string, Query>({
  maxSize: 200_000,
  sizeCalculation: (_query, text) => text.length + 1,
  memoMethod: parseBody,
});

function callerOf({ principal }: Context): Caller {
  return { user: usernameOf(principal), claims: claimsOf(principal) ?? {} };
}

export function resolverContext(context: Context, transaction: AlgebraTransaction): ResolverContext {
  return {
    hopgate: {
      ...callerOf(context),
      async execute(text, params = {}) {
        const given = Object.entries(params).filter(([name]) => !isHidden(name));
        const parameters = new Map(given.map(([name, value]) => [name, fromJson(value ?? null)]));
        return transaction.table({ query: QUERIES.memo(text), parameters });
      },
    },
  };
}

/** The gateway's own entries stay, since a program that replaced `principal` would change whose rights apply. */
export function useOwnContext(extension: SchemaExtension): Plugin<Context & { readonly req: IncomingMessage }> {
  return {
    async onContextBuilding({ context, extendContext }) {
      const added = (await extension.context?.({ ...callerOf(context), request: context.req })) ?? {};
      const taken = Object.keys(added).find((name) => name === "hopgate" || name in context);
      if (taken) throw new HopgateError("INVALID_VALUE", `The context has "${taken}" already. Choose another name.`);
      extendContext(added);
    },
  };
}
