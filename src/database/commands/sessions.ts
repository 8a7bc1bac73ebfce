import type { Handler } from "./context.js";
import { listProcesses } from "./operations.js";
import { instantOf, tableOf } from "./tables.js";

const secondsSince = (milliseconds: number): number => (Date.now() - milliseconds) / 1000;

/** A session lasts for one request, so it is a process under another name. */
export const showSessions: Handler<"showSessions", "processes"> = async (_command, context) => {
  const table = tableOf("_session", await listProcesses(context), {
    session_id: ({ id }) => id,
    username: ({ username }) => username ?? "root",
    current_graph: ({ graph }) => graph,
    current_query: ({ query }) => query,
    start_time: ({ startedAt }) => instantOf(startedAt),
    elapsed_time: ({ startedAt }) => secondsSince(startedAt),
    extra_info: ({ transaction }) => (transaction ? "in a transaction" : ""),
  });
  return { tables: [table] };
};

export const showTransactions: Handler<"showTransactions", "processes"> = async (_command, context) => {
  const processes = await listProcesses(context);
  const open = processes.flatMap(({ transaction, ...process }) =>
    transaction ? [{ ...process, ...transaction }] : [],
  );
  const table = tableOf("_transaction", open, {
    graph_name: ({ graph }) => graph,
    session_id: ({ id }) => id,
    transaction_id: ({ id, startedAt }) => `${id}_${startedAt}`,
    current_query: ({ query }) => query,
    start_time: ({ startedAt }) => instantOf(startedAt),
    elapsed_time: ({ startedAt }) => secondsSince(startedAt),
    extra_info: ({ readOnly }) => (readOnly ? "READ ONLY" : "READ WRITE"),
  });
  return { tables: [table] };
};

export const setParameter: Handler<"setParameter"> = async ({ name, value, ifNotExists }, context) => {
  if (!ifNotExists || !context.parameters.has(name)) context.parameters.set(name, context.evaluate(value));
  return {};
};
