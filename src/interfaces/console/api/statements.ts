import { request, subscribe } from "./client.js";
import type { WriteCounts } from "./failure.js";
import { JOB_FIELDS, type Job } from "./jobs.js";
import type { JsonText } from "./transport.js";

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export type JsonObject = { readonly [key: string]: Json };
export type Language = "GQL" | "UQL";
export type Row = readonly Json[];

export interface Table {
  readonly name: string | null;
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

export interface Result {
  readonly tables: readonly Table[];
  readonly warnings: readonly string[];
  readonly job?: Job | null;
  /** That of the last statement. */
  readonly graph: string;
  readonly counts?: WriteCounts | null;
}

/** A part of a stream. */
export type Batch = Table & Pick<Result, "warnings" | "graph">;

export interface Statement {
  readonly text: string;
  readonly graph: string;
  readonly language?: Language;
  readonly params?: JsonObject | JsonText;
}

const VARIABLES = "$text: String!, $graph: String, $language: Language, $params: JSON";
const ARGUMENTS = "text: $text, graph: $graph, language: $language, params: $params";
const TABLE_FIELDS = "name columns rows";
const COUNT_FIELDS = "nodesInserted nodesUpdated nodesDeleted edgesInserted edgesUpdated edgesDeleted";
const RESULT_FIELDS = `tables { ${TABLE_FIELDS} } warnings graph counts { ${COUNT_FIELDS} } job { ${JOB_FIELDS} }`;

/** Refuses a statement that writes. */
export async function read(
  statement: Statement & { readonly mode?: "EXPLAIN" | "PROFILE" },
  signal?: AbortSignal,
): Promise<Result> {
  const query = `query (${VARIABLES}, $mode: PlanMode) { result: query(${ARGUMENTS}, mode: $mode) { ${RESULT_FIELDS} } }`;
  return (await request<{ result: Result }>({ query, variables: statement }, signal)).result;
}

/** The rows of a statement of the console's own, whose columns are known. */
export async function readRows<Cells>(statement: Statement, signal?: AbortSignal, table = 0): Promise<Cells[]> {
  const { tables } = await read(statement, signal);
  return (tables.at(table)?.rows ?? []) as Cells[];
}

export async function execute(
  statement: Statement,
  options: { readonly detach?: boolean; readonly requestId?: string } = {},
): Promise<Result> {
  const query = `mutation (${VARIABLES}, $detach: Boolean, $requestId: ID) {
    result: execute(${ARGUMENTS}, detach: $detach, requestId: $requestId) { ${RESULT_FIELDS} }
  }`;
  return (await request<{ result: Result }>({ query, variables: { ...statement, ...options } })).result;
}

export async function* stream(statement: Statement, signal: AbortSignal): AsyncGenerator<Batch> {
  const query = `subscription (${VARIABLES}) { stream(${ARGUMENTS}) { ${TABLE_FIELDS} warnings graph } }`;
  for await (const data of subscribe<{ stream: Batch }>({ query, variables: statement }, signal)) yield data.stream;
}
