import {
  createSourceEventStream,
  type ExecutionArgs,
  type ExecutionResult,
  execute,
  type GraphQLError,
  getOperationAST,
  locatedError,
  type OperationDefinitionNode,
} from "graphql";
import type { Plugin } from "graphql-yoga";
import type { AlgebraRequest } from "../../../../database/engine/run-algebra.js";
import { hasCode } from "../../../../model/errors/error.js";
import type { Context } from "../../context.js";
import type { GraphModel } from "../model/model.js";
import { checkCost } from "./cost.js";
import { pacedIntrospection } from "./introspection.js";
import { OperationContext } from "./operation-context.js";
import { variablesOf } from "./variables.js";

/** Leaves a transaction without committing it. */
class Failed extends Error {
  constructor(readonly result: ExecutionResult) {
    super("The mutations are rolled back", { cause: result.errors?.[0]?.originalError });
  }
}

export function requestOf(
  graph: GraphModel,
  context: Context,
  operation: OperationDefinitionNode | undefined,
): AlgebraRequest {
  const { principal, signal, params } = context;
  const isEvent = operation?.operation === "subscription";
  return { graph: graph.definition.name, text: params?.query ?? "", principal, signal, isEvent };
}

/** Runs each query, each mutation operation as a whole, and each event of a subscription in one transaction. */
export function useTransactions(graph: GraphModel): Plugin {
  return {
    onExecute: ({ setExecuteFn }) => setExecuteFn((args) => admitted(graph, args, executeAtomically)),
    onSubscribe: ({ setSubscribeFn }) => setSubscribeFn((args) => admitted(graph, args, subscribe)),
  };
}

function operationOf({ document, operationName }: ExecutionArgs): OperationDefinitionNode | undefined {
  return getOperationAST(document, operationName) ?? undefined;
}

async function admitted<T>(
  graph: GraphModel,
  given: ExecutionArgs,
  run: (graph: GraphModel, args: ExecutionArgs) => Promise<T>,
): Promise<T | ExecutionResult> {
  try {
    const operation = operationOf(given);
    const args = { ...given, variableValues: variablesOf(given, operation) };
    if (operation) checkCost(args, operation);
    return await run(graph, args);
  } catch (error) {
    return { data: null, errors: [locatedError(error, undefined)] };
  }
}

async function executeAtomically(graph: GraphModel, args: ExecutionArgs): Promise<ExecutionResult> {
  const [context, operation] = [args.contextValue as Context, operationOf(args)];
  const access = operation?.operation === "mutation" ? "write" : "read";
  try {
    return await context.database.transact(requestOf(graph, context, operation), access, async (transaction) => {
      const scope = new OperationContext(graph, transaction, context, args.schema);
      const result = await execute({
        ...args,
        schema: pacedIntrospection(args.schema, context),
        contextValue: scope.contextValue(),
      });
      scope.checkSize();
      const warnings = [...scope.warnings];
      if (!result.errors) return warnings.length > 0 ? { ...result, extensions: { warnings } } : result;
      const errors = distinctByCause(result.errors);
      if (access === "read") return { ...result, errors };
      const conflict = errors.find(({ originalError }) => hasCode(originalError, "CONFLICT"));
      throw conflict?.originalError ?? new Failed({ errors, ...("data" in result && { data: null }) });
    });
  } catch (error) {
    if (error instanceof Failed) return error.result;
    throw error;
  }
}

/** A query that fails does so for every parent of its batch. */
function distinctByCause(errors: readonly GraphQLError[]): GraphQLError[] {
  const seen = new Set<Error>();
  return errors.filter((error) => seen.size < seen.add(error.originalError ?? error).size);
}

async function subscribe(
  graph: GraphModel,
  args: ExecutionArgs,
): Promise<AsyncGenerator<ExecutionResult> | ExecutionResult> {
  const events = await createSourceEventStream(args);
  return Symbol.asyncIterator in events ? resultsOf(graph, args, events) : events;
}

/** An event's transaction has ended before its result is sent, so a slow client holds no connection. */
async function* resultsOf(
  graph: GraphModel,
  args: ExecutionArgs,
  events: AsyncIterable<unknown>,
): AsyncGenerator<ExecutionResult> {
  for await (const rootValue of events) yield await executeAtomically(graph, { ...args, rootValue });
}
