import { request, subscribe } from "./client.js";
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
}

export interface Statement {
  readonly text: string;
  readonly graph: string;
  readonly language?: Language;
  readonly params?: JsonObject | JsonText;
}

const VARIABLES = "$text: String!, $graph: String, $language: Language, $params: JSON";
const ARGUMENTS = "text: $text, graph: $graph, language: $language, params: $params";
const TABLE_FIELDS = "name columns rows";
const RESULT_FIELDS = `tables { ${TABLE_FIELDS} } warnings job { ${JOB_FIELDS} }`;

/** Refuses a statement that writes. */
export async function read(statement: Statement, signal?: AbortSignal): Promise<Result> {
  const query = `query (${VARIABLES}) { result: query(${ARGUMENTS}) { ${RESULT_FIELDS} } }`;
  return (await request<{ result: Result }>({ query, variables: statement }, signal)).result;
}

/** The rows of a statement of the console's own, whose columns are known. */
export async function readRows<Cells>(statement: Statement, signal?: AbortSignal, table = 0): Promise<Cells[]> {
  const { tables } = await read(statement, signal);
  return (tables.at(table)?.rows ?? []) as Cells[];
}

export async function execute(statement: Statement, detach: boolean, signal?: AbortSignal): Promise<Result> {
  const query = `mutation (${VARIABLES}, $detach: Boolean) {
    result: execute(${ARGUMENTS}, detach: $detach) { ${RESULT_FIELDS} }
  }`;
  return (await request<{ result: Result }>({ query, variables: { ...statement, detach } }, signal)).result;
}

export async function* stream(statement: Statement, signal: AbortSignal): AsyncGenerator<Table> {
  const query = `subscription (${VARIABLES}) { stream(${ARGUMENTS}) { ${TABLE_FIELDS} } }`;
  for await (const data of subscribe<{ stream: Table }>({ query, variables: statement }, signal)) yield data.stream;
}
