import { type ExecutionResult, type GraphQLResolveInfo, responsePathAsArray } from "graphql";
import { handleStreamOrSingleExecutionResult, type Plugin } from "graphql-yoga";
import { checkResultSize } from "../../model/limits/budget.js";
import { jsonLength } from "../../model/values/size.js";
import type { Json } from "../../model/values/value.js";
import type { Context } from "./context.js";

interface Postponed {
  readonly path: readonly (string | number)[];
  readonly list: readonly Json[];
  /** The length of this list and those before it. It is not taken for the first, which the engine has checked. */
  readonly bytesSoFar?: number;
}

type Container = Record<string | number, unknown> | null | undefined;

/** By the context of their operation. */
const postponed = new WeakMap<object, Postponed[]>();

/**
 * Resolves a list field to a value that is already JSON of the field's type. The executor would visit every item,
 * which for a large table costs more than the statement did, so it gets an empty list and {@link useVerbatimLists}
 * puts the real one in its place.
 */
export function verbatim(list: readonly Json[], context: Context, info: GraphQLResolveInfo): never[] {
  const lists = postponed.get(context) ?? [];
  const previous = lists.at(-1);
  const bytesSoFar = previous && (previous.bytesSoFar ?? jsonLength(previous.list)) + jsonLength(list);
  // Aliases let one response hold many results, or one result many times.
  checkResultSize(bytesSoFar ?? 0, context.database.limits);
  lists.push({ path: responsePathAsArray(info.path), list, bytesSoFar });
  postponed.set(context, lists);
  return [];
}

export function useVerbatimLists(): Plugin {
  return {
    onExecute: () => ({ onExecuteDone: (payload) => handleStreamOrSingleExecutionResult(payload, fillIn) }),
    onSubscribe: () => ({ onSubscribeResult: (payload) => handleStreamOrSingleExecutionResult(payload, fillIn) }),
  };
}

function fillIn({ args, result }: { args: { contextValue: object }; result: ExecutionResult }): void {
  for (const { path, list } of postponed.get(args.contextValue)?.splice(0) ?? []) {
    // An error in another field may have turned a parent into null.
    let parent: Container = result.data;
    for (const key of path.slice(0, -1)) parent = parent?.[key] as Container;
    if (parent) parent[path.at(-1) as string] = list;
  }
}
