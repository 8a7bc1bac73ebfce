import type { Batch, Table } from "../../../database/engine/request.js";
import type { JobStatus } from "../../../database/jobs/summary.js";
import type { Remote } from "../../../database/transfer/gateway-request.js";
import { runCancellably } from "./cancellable.js";
import type { Connection, Outcome, Submission } from "./connection.js";
import { ask, subscribe } from "./operations.js";

const VARIABLES = "$text: String!, $graph: String, $language: Language, $params: JSON";
const ARGUMENTS = "text: $text, graph: $graph, language: $language, params: $params";
const TABLE = "name columns rows";
const COUNTS = "nodesInserted nodesUpdated nodesDeleted edgesInserted edgesUpdated edgesDeleted";
const RESULT = `{ tables { ${TABLE} } job { id status files { name } } warnings counts { ${COUNTS} } }`;
const QUERY = `query (${VARIABLES}) { result: query(${ARGUMENTS}) ${RESULT} }`;
const EXECUTE = `mutation (${VARIABLES}, $id: ID) { result: execute(${ARGUMENTS}, requestId: $id) ${RESULT} }`;
const CANCEL = "mutation ($id: ID!) { cancel(requestId: $id) }";

type SentTable = Omit<Batch, "name"> & { readonly name: string | null };

interface SentResult {
  readonly tables: readonly SentTable[];
  readonly job: { readonly id: string; readonly status: JobStatus; readonly files: { readonly name: string }[] } | null;
  readonly warnings: readonly string[];
  readonly counts: Outcome["counts"] | null;
}

export function connectToGateway(gateway: Omit<Remote, "signal">): Connection {
  async function run(query: string, { signal, ...variables }: Submission & { readonly id?: string }): Promise<Outcome> {
    const mayWrite = query === EXECUTE;
    const { result } = await ask<{ result: SentResult }>({ ...gateway, signal }, { query, variables, mayWrite });
    const job = result.job ? { ...result.job, files: result.job.files.map(({ name }) => name) } : undefined;
    return { tables: result.tables.map(tableOf), job, warnings: result.warnings, counts: result.counts ?? undefined };
  }

  return {
    query: (submission) => run(QUERY, submission),
    execute: (submission) =>
      runCancellably(
        submission.signal,
        (id, signal) => run(EXECUTE, { ...submission, id, signal }),
        (id, signal) => ask({ ...gateway, signal }, { query: CANCEL, variables: { id } }),
      ),
    async *stream({ signal, ...variables }) {
      const query = `subscription (${VARIABLES}) { stream(${ARGUMENTS}) { ${TABLE} warnings } }`;
      const answers = subscribe<{ stream: SentTable }>({ ...gateway, signal }, { query, variables });
      for await (const { stream } of answers) yield { ...tableOf(stream), warnings: stream.warnings };
    },
    describe: (query, variables, signal) => ask({ ...gateway, signal }, { query, variables }),
    close: async () => undefined,
  };
}

function tableOf({ name, columns, rows }: SentTable): Table {
  return { name: name ?? undefined, columns, rows };
}
