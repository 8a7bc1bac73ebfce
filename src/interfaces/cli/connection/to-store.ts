import { ROOT } from "../../../database/access/accounts.js";
import { openDatabase } from "../target.js";
import { runCancellably } from "./cancellable.js";
import type { Connection, ConnectionFlags } from "./connection.js";

/** Whoever can open the store acts as root. */
export async function connectToStore(flags: ConnectionFlags): Promise<Connection> {
  const timeoutMs = flags.timeout === undefined ? undefined : Math.round(flags.timeout * 1000);
  const database = await openDatabase(flags, { timeoutMs });
  return {
    query: (submission) => database.query(submission),
    execute: (submission) =>
      runCancellably(
        submission.signal,
        (requestId, signal) => database.execute({ ...submission, requestId, signal }),
        (requestId, signal) => database.processes.cancel(ROOT, requestId, signal),
      ),
    stream: (submission) => database.stream(submission),
    async describe<Data>(source: string, variableValues: Record<string, unknown>, signal: AbortSignal) {
      const [{ graphql }, { buildSchema }] = await Promise.all([
        import("graphql"),
        import("../../graphql/schema/schema.js"),
      ]);
      const contextValue = { database, signal };
      const { data, errors } = await graphql({ schema: buildSchema(), source, variableValues, contextValue });
      if (errors?.[0]) throw errors[0].originalError ?? errors[0];
      return data as Data;
    },
    close: () => database.close(),
  };
}
