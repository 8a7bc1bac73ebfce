import { randomInt } from "node:crypto";
import { required } from "../../model/errors/error.js";
import type { Direction, Projection } from "../../storage/projections/projection.js";
import type { Cell, ResultColumn, Row } from "./column.js";
import { type Algorithm, type Outcome, type ResultTable, type RunContext, resolve } from "./declaration.js";
import { Graph } from "./graph.js";
import { Random } from "./random.js";
import { type Bound, bind, type Configured } from "./settings.js";

/** A table to produce: the results, the statistics, or a view by its name. */
export type Output = "results" | "statistics" | { readonly view: string };

/** All that a thread needs for one run, as plain data. */
export interface Execution extends Bound {
  readonly direction: Direction;
  readonly seed: number;
  readonly outputs: readonly PlannedOutput[];
}

interface PlannedOutput {
  readonly output: Output;
  readonly limit: number;
  readonly sort: { readonly column: number; readonly descending: boolean } | undefined;
}

/** Some rows of the output at this position in the execution's list. */
export interface Batch {
  readonly output: number;
  readonly rows: readonly Row[];
}

const BATCH_CELLS = 4096;
/** Rows that come slowly are sent after this long, without waiting for a full batch. */
const BATCH_MS = 50;
const SPARE_SORTED_ROWS = 256;

function tableOf(algorithm: Algorithm, output: Output): ResultTable {
  if (output === "results") return algorithm;
  if (output === "statistics") return { columns: required(algorithm.statistics, "statistics") };
  return required(algorithm.views?.[output.view], "view");
}

export function outputColumns({ algorithm, settings }: Configured, output: Output): readonly ResultColumn[] {
  return resolve(tableOf(algorithm, output).columns, settings);
}

function planOutput(configured: Configured, output: Output): PlannedOutput {
  const { limit = -1, order } = configured.common;
  const { orderBy } = tableOf(configured.algorithm, output);
  const column = outputColumns(configured, output).findIndex(({ name }) => name === orderBy);
  return {
    output,
    limit: limit < 0 || output === "statistics" ? Infinity : limit,
    sort: order && column >= 0 ? { column, descending: order === "desc" } : undefined,
  };
}

export function planExecution(configured: Configured, projection: Projection, outputs: readonly Output[]): Execution {
  return {
    ...bind(configured, projection),
    direction: projection.direction,
    seed: configured.common.seed ?? randomInt(2 ** 47),
    outputs: outputs.map((output) => planOutput(configured, output)),
  };
}

/** Runs an algorithm on this thread. It does no more work than the batches taken so far need. */
export function* execute(
  algorithm: Algorithm,
  execution: Execution,
  host: Omit<RunContext, "random">,
): Generator<Batch> {
  const graph = new Graph(execution.topology, execution.direction);
  const outcome = algorithm.run(graph, execution.inputs, { ...host, random: new Random(execution.seed) });
  for (const [position, { output, limit, sort }] of execution.outputs.entries()) {
    if (limit === 0) continue;
    const found = rowsOf(outcome, output);
    for (const rows of inBatches(sort ? sorted(found, sort, limit) : found, limit)) yield { output: position, rows };
  }
}

function rowsOf(outcome: Outcome, output: Output): Iterable<Row> {
  if (output === "results") return outcome.rows();
  if (output === "statistics") return [required(outcome.statistics?.(), "statistics")];
  return required(outcome.views?.[output.view], "view")();
}

function isListCell(cell: Cell): cell is Extract<Cell, object> {
  return typeof cell === "object" && cell !== null;
}

/** Lists are copied: the algorithm may reuse them, and a view would take its whole buffer to the other thread. */
function detach(row: Row): Row {
  return row.some(isListCell) ? row.map((cell) => (isListCell(cell) ? cell.slice() : cell)) : row;
}

/** A stable sort, with nulls and NaN last, that holds on to little more than `limit` rows. */
function sorted(rows: Iterable<Row>, sort: NonNullable<PlannedOutput["sort"]>, limit: number): Row[] {
  const keyOf = (row: Row): number => {
    const key = Number(row[sort.column] ?? Number.NaN);
    if (Number.isNaN(key)) return Infinity;
    return sort.descending ? -key : key;
  };
  const byKey = (left: Row, right: Row): number => keyOf(left) - keyOf(right) || 0;
  const kept: Row[] = [];
  let worstKept: number | undefined;
  for (const row of rows) {
    if (worstKept !== undefined && keyOf(row) >= worstKept) continue;
    if (kept.push(detach(row)) <= 2 * limit + SPARE_SORTED_ROWS) continue;
    kept.sort(byKey).length = limit;
    worstKept = keyOf(kept[limit - 1] as Row);
  }
  return kept.sort(byKey);
}

function* inBatches(rows: Iterable<Row>, limit: number): Generator<Row[]> {
  let batch: Row[] = [];
  let cells = 0;
  let taken = 0;
  let due = Date.now() + BATCH_MS;
  for (const row of rows) {
    batch.push(detach(row));
    if (++taken >= limit) break;
    for (const cell of row) cells += isListCell(cell) ? cell.length + 1 : 1;
    if (cells < BATCH_CELLS && Date.now() < due) continue;
    yield batch;
    batch = [];
    cells = 0;
    due = Date.now() + BATCH_MS;
  }
  if (batch.length > 0) yield batch;
}
