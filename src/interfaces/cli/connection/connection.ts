import type { Batch, Result, Table } from "../../../database/engine/request.js";
import type { JobStatus } from "../../../database/jobs/summary.js";
import type { Language } from "../../../model/values/language.js";
import type { TargetFlags } from "../target.js";

export interface Submission {
  readonly text: string;
  readonly graph: string;
  readonly language?: Language;
  readonly params: Readonly<Record<string, unknown>>;
  readonly signal: AbortSignal;
}

export interface Outcome {
  readonly tables: readonly Table[];
  readonly job?: { readonly id: string; readonly status: JobStatus; readonly files: readonly string[] };
  readonly warnings: readonly string[];
  readonly counts?: Result["counts"];
}

/** Runs statements, alike on a store and through a gateway. */
export interface Connection {
  query(submission: Submission): Promise<Outcome>;
  execute(submission: Submission): Promise<Outcome>;
  stream(submission: Submission): AsyncIterable<Batch>;
  /** Runs a GraphQL query on the fields of `/graphql` that describe the store. */
  describe<Data>(query: string, variables: Record<string, unknown>, signal: AbortSignal): Promise<Data>;
  close(): Promise<void>;
}

export interface ConnectionFlags extends TargetFlags {
  /** In seconds. */
  readonly timeout?: number;
}

export async function withConnection<T>(
  flags: ConnectionFlags,
  use: (connection: Connection) => Promise<T>,
): Promise<T> {
  const { url, token } = flags;
  const connection = await (url === undefined
    ? (await import("./to-store.js")).connectToStore(flags)
    : (await import("./to-gateway.js")).connectToGateway({ url, token }));
  try {
    return await use(connection);
  } finally {
    await connection.close();
  }
}
