import type { Plan } from "../../model/algebra/plan.js";
import type { Query } from "../../model/algebra/statement.js";
import { outputsOf } from "../../model/algebra/variables.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { Json, Value } from "../../model/values/value.js";
import type { Environment, Execution, Measurement } from "../../query/executor/execution.js";
import type { PhysicalPlan } from "../../query/physical/planned-query.js";
import type { BeginOptions, GraphReader, Transaction } from "../../storage/adapter/contract.js";
import { restrictQuery } from "../access/rules/restricted-query.js";
import { RowRules } from "../access/rules/row-rules.js";
import { RuleTester } from "../access/rules/tester.js";
import { visibleReader } from "../access/rules/visible-reader.js";
import { unknownColumns } from "../analytics/unknown-columns.js";
import { admit } from "./admit.js";
import { parametersOf, writerOf } from "./environment.js";
import { explain, profileInfo } from "./explain.js";
import type { Table } from "./request.js";
import type { ResultFormat } from "./result-format.js";
import { changesData } from "./script.js";
import type { Session } from "./session.js";
import { choosePlan, restrict, sourceOf } from "./source.js";
import { type Firing, triggerRunner } from "./triggers.js";

/** The transaction that a query needs when it stands alone. */
export function accessFor(query: Query, { graph, services }: Session): BeginOptions {
  const access = changesData(query) ? "write" : "read";
  return { access, graph: query.graph ?? graph, timeoutMs: services.limits.timeoutMs };
}

export async function runQuery(query: Query, transaction: Transaction, session: Session): Promise<Table[]> {
  const { program, estimator, format, execution } = await beginQuery(query, transaction, session);
  if (query.mode === "explain") return [await explain({ program, estimator }, execution)];
  const rows: Json[][] = [];
  const sent = { rows: 0, bytes: 0 };
  for await (const batch of program.run(execution)) {
    if (!query.result) continue;
    for (const row of await format.encode(batch, program, execution, sent)) rows.push(row);
    execution.checkRows(rows.length);
  }
  const { writer, profile } = execution.environment;
  await writer?.finish();
  const result = query.result ? [format.table(rows, execution)] : [];
  return profile ? [...result, profileInfo(program, execution, profile)] : result;
}

/** The rows of a query that only reads, as they come. A result with no rows is one empty table. */
export async function* streamQuery(query: Query, transaction: Transaction, session: Session): AsyncGenerator<Table> {
  const { program, format, execution } = await beginQuery(query, transaction, session);
  let isEmpty = true;
  for await (const batch of program.run(execution)) {
    isEmpty = false;
    yield format.table(await format.encode(batch, program, execution, { rows: 0, bytes: 0 }), execution);
  }
  if (isEmpty) yield format.table([], execution);
}

/** Runs a trigger's query as part of the statement that fired it: in its transaction, and with its rights. */
async function fire(query: Query, firing: Firing, transaction: Transaction, session: Session): Promise<Value[][]> {
  const { program, execution } = await beginQuery(query, transaction, session, firing);
  const rows = await execution.gather(program.run(execution), program);
  await execution.environment.writer?.finish();
  const slots = outputsOf(program.plan).map((variable) => program.slot(variable));
  return rows.map((row) => slots.map((slot) => row[slot] ?? null));
}

/** Runs a query that tests row rules. It has one column, and may have more rows than a statement could hold. */
export async function rowsOfRules(
  query: Query,
  parameters: ReadonlyMap<string, Value>,
  transaction: Transaction,
  session: Session,
): Promise<Value[][]> {
  const { program, execution } = await beginQuery(query, transaction, session, { parameters, depth: 0 });
  const slots = outputsOf(program.plan).map((variable) => program.slot(variable));
  const rows: Value[][] = [];
  for await (const batch of program.run(execution))
    for (const row of batch) rows.push(slots.map((slot) => row[slot] ?? null));
  return rows;
}

function testerIn(transaction: Transaction, rules: RowRules, session: Session): RuleTester {
  return new RuleTester(rules, (query, parameters) => rowsOfRules(query, parameters, transaction, session));
}

/** For what reads a graph with no query. */
export function visibleGraph(transaction: Transaction, graph: GraphDefinition, session: Session): GraphReader {
  const [reader, rules] = [transaction.graph(graph), RowRules.of(graph, session.rightsBy(transaction.catalog))];
  return rules ? visibleReader(reader, testerIn(transaction, rules, session)) : reader;
}

export async function beginQuery(
  query: Query,
  transaction: Transaction,
  session: Session,
  firing?: Firing & Pick<Environment, "readWhole">,
): Promise<PhysicalPlan & { readonly format: ResultFormat; readonly execution: Execution }> {
  const { services, signal } = session;
  const { graph, view, rules, actor } = admit(query, transaction.catalog, session, firing?.actor);
  const ruled = rules && (await restrictQuery(query, testerIn(transaction, rules, session), view));
  const access = { transaction, graph, signal, written: session.mayHaveWritten || changesData(query) };
  const whole = await sourceOf(query, access, session);
  const source = view ? restrict(whole, query, view) : whole;
  const { planned, format } = services.queries.compile(
    ruled?.query ?? query,
    source.reader.definition,
    source.direction,
  );
  const { program, estimator, ...reading } = await choosePlan(planned, query, source, access, session);
  for (const warning of planned.bound.warnings) session.warnings.add(warning);
  const triggers = triggerRunner(graph, view, firing?.depth ?? 0, (body, next) =>
    fire(body, { ...next, actor }, transaction, session),
  );
  const writer = changesData(query)
    ? writerOf(transaction, { graph, view, ruled, triggers }, source.reader, session)
    : undefined;
  const environment: Environment = {
    reader: reading.reader,
    snapshot: reading.snapshot,
    store: reading.store,
    writer,
    visible: ruled && visibleReader(source.reader, ruled.tester),
    parameters: parametersOf(session, firing, ruled),
    signal,
    budget: session.budget,
    readWhole: firing?.readWhole,
    profile: query.mode === "profile" ? new Map<Plan, Measurement>() : undefined,
    runAlgorithm: (request) => {
      const call = { ...request, projection: request.projection ?? query.projection };
      const columns = services.analytics.columnsOf(call);
      for (const warning of unknownColumns(program.plan, call, columns)) session.warnings.add(warning);
      return { columns, batches: services.analytics.call(call, access, view, whole.reader.definition, ruled?.tester) };
    },
  };
  return { program, estimator, format, execution: await program.begin(environment) };
}
