import type { Row } from "../../algorithms/framework/column.js";
import { type Output, outputColumns } from "../../algorithms/framework/execution.js";
import { FileFormat, outputOfFile } from "../../algorithms/framework/file-format.js";
import { cellReader, type Identities, type Naming, rowPresenter } from "../../algorithms/framework/presentation.js";
import type { Configured } from "../../algorithms/framework/settings.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { toJson } from "../../model/elements/json.js";
import { HopgateError, required } from "../../model/errors/error.js";
import type { Json, RecordValue } from "../../model/values/value.js";
import type { ChangeLog } from "../../storage/adapter/change-log.js";
import type { StorageAdapter, Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import type { Projection } from "../../storage/projections/projection.js";
import type { GraphView } from "../access/graph-view.js";
import type { RuleTester } from "../access/rules/tester.js";
import type { JobControl } from "../jobs/job.js";
import { projectionNamed } from "../projections/stored-projection.js";
import type { Analytics } from "./analytics.js";
import type { Destination } from "./destination.js";
import type { Request } from "./request.js";
import type { Run } from "./workers/run.js";
import { type ResultsOf, writeProperties } from "./write-properties.js";

const PROGRESS_MS = 100;
/** The share of a job's progress that is the algorithm's. The rest is for storing what it found. */
const RUN_SHARE = 0.95;

export interface Writeback {
  readonly graph: GraphDefinition;
  readonly view?: GraphView;
  /** Of the user's row rules, if they have any. */
  testerIn?(transaction: Transaction, graph: GraphDefinition, signal: AbortSignal): RuleTester | undefined;
  readonly request: Request;
  readonly destination: Destination;
}

interface Workplace {
  readonly adapter: StorageAdapter & { readonly changeLog: ChangeLog };
  readonly analytics: Analytics;
}

/** The work of a writeback job: one run that feeds the statistics, each file and the properties, in that order. */
export async function writeBack(
  { adapter, analytics }: Workplace,
  writeback: Writeback,
  job: JobControl,
): Promise<Json | undefined> {
  const { signal } = job;
  const { request, destination } = writeback;
  const { configured } = request;
  const projection = await transact(adapter, { access: "read" }, signal, (transaction) => {
    const graph = sameGraph(transaction, writeback.graph);
    const tester = writeback.testerIn?.(transaction, graph, signal);
    return analytics.projectionFor(request, { transaction, graph, signal }, writeback.view, tester);
  });
  const naming = fileNaming(writeback, projection);
  const outputs: Output[] = destination.files.map(({ shape }) => outputOfFile(shape));
  if (configured.algorithm.statistics) outputs.unshift("statistics");
  if (destination.properties.length > 0) outputs.push("results");

  const { run, identities } = await analytics.start(configured, projection, outputs, signal);
  const timer = setInterval(() => job.progress(run.progress * RUN_SHARE), PROGRESS_MS);
  try {
    let output = 0;
    const statistics =
      outputs[0] === "statistics"
        ? await readStatistics(run.rows(output++), configured, naming, identities)
        : undefined;
    for (const { name, shape } of destination.files) {
      const format = new FileFormat(shape, outputColumns(configured, outputOfFile(shape)), naming, identities);
      await job.writeFile(name, fileText(format, statistics, run.rows(output++)));
    }
    const result = statistics && toJson(statistics, writeback.graph);
    if (destination.properties.length === 0) return result;

    const resultsOf = await collectResults(run.rows(output), writeback, projection, identities);
    await transact(adapter, { access: "exclusive", graph: writeback.graph.name }, signal, async (transaction) => {
      const graph = sameGraph(transaction, writeback.graph);
      await writeProperties(
        { transaction, changeLog: adapter.changeLog, signal },
        graph,
        destination.properties,
        resultsOf,
      );
      await job.finishWith(transaction, result);
    });
    return result;
  } finally {
    clearInterval(timer);
    run.stop();
  }
}

function sameGraph({ catalog }: Transaction, { id, name }: GraphDefinition): GraphDefinition {
  const graph = graphNamed(catalog, name);
  if (graph.id !== id) throw new HopgateError("UNKNOWN_NAME", `The graph "${name}" was replaced while the job ran.`);
  return graph;
}

/** Unless the user chooses, a file shows `_uuid`s from an HDC graph and `_id`s from anything else that has them. */
function fileNaming({ graph, request }: Writeback, { hasIds }: Projection): Naming {
  const isHdc = request.projection !== undefined && projectionNamed(graph, request.projection).spelling === "hdc";
  return request.configured.common.return_id_uuid ?? (isHdc || !hasIds ? "uuid" : "id");
}

type Batches = ReturnType<Run["rows"]>;

async function readStatistics(
  batches: Batches,
  configured: Configured,
  naming: Naming,
  identities: Identities,
): Promise<RecordValue> {
  let only: Row | undefined;
  for await (const rows of batches) only = rows[0];
  const present = rowPresenter(outputColumns(configured, "statistics"), naming, identities);
  return present(required(only, "statistics")) as RecordValue;
}

async function* fileText(
  format: FileFormat,
  statistics: RecordValue | undefined,
  batches: Batches,
): AsyncGenerator<string> {
  yield format.header([...(statistics?.values() ?? [])]);
  for await (const rows of batches) yield format.lines(rows);
}

async function collectResults(
  batches: Batches,
  { request, destination }: Writeback,
  projection: Projection,
  identities: Identities,
): Promise<ResultsOf> {
  const columns = outputColumns(request.configured, "results");
  const readers = destination.properties.map(({ column }) => {
    const position = columns.findIndex(({ name }) => name === column);
    const shown = { ...required(columns[position], "column to write"), position, byId: identities.idAt !== undefined };
    return cellReader(shown, identities);
  });
  const rowOfNode = new Array<Row | undefined>(projection.topology.nodeUuids.length).fill(undefined);
  for await (const rows of batches) for (const row of rows) rowOfNode[row[0] as number] = row;
  return (uuid) => {
    const row = rowOfNode[projection.indexOf("node", uuid)];
    return row && readers.map((read) => read(row));
  };
}
