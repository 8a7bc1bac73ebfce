import type { Display, ResultShape } from "../../model/algebra/statement.js";
import { propertyOf } from "../../model/elements/access.js";
import { toJson } from "../../model/elements/json.js";
import { checkResultSize } from "../../model/limits/budget.js";
import { jsonLength } from "../../model/values/size.js";
import type { Json, Value } from "../../model/values/value.js";
import type { Execution } from "../../query/executor/execution.js";
import type { Program } from "../../query/executor/program.js";
import { addNeed, mergeSelections, type Needs } from "../../query/executor/reads.js";
import type { Batch } from "../../query/executor/row.js";
import type { Column } from "../../query/planner/bind/binder.js";
import type { Table } from "./request.js";

const EVERYTHING: Display = { node: "all", edge: "all" };
/** A result is held as objects, and then as text as well. */
const MEMORY_PER_RESULT_BYTE = 3;
const MEMORY_PER_RESULT_ROW = 200;

/** The rows of a table so far, and the length of their JSON. */
export interface Sent {
  rows: number;
  bytes: number;
}

/** Turns the rows of a plan into what a client receives. */
export class ResultFormat {
  readonly #columns: readonly (Column & { readonly display: Display })[];

  constructor(
    columns: readonly Column[],
    private readonly shape: ResultShape,
  ) {
    this.#columns = columns.map((column, index) => ({ ...column, display: shape.displays?.[index] ?? EVERYTHING }));
  }

  /** What is sent of the elements in each column. */
  needs(): Needs {
    const needs: Needs = new Map();
    for (const { variable, category, display } of this.#columns) {
      const isElement = category === "node" || category === "edge";
      const selection = isElement ? display[category] : mergeSelections(display.node, display.edge);
      addNeed(needs, variable, { selection, ends: true });
    }
    return needs;
  }

  /** Adds the rows to `sent`. */
  async encode(batch: Batch, program: Program, execution: Execution, sent: Sent): Promise<Json[][]> {
    const { graph, elements, budget } = execution;
    const rows = batch.map((): Json[] => []);
    const fields = this.#spreadFields(execution);
    for (const { variable, display } of this.#columns) {
      const slot = program.slot(variable);
      const values = batch.map((row) => row[slot] ?? null);
      await elements.load(values, { selection: display.node, ends: false }, { selection: display.edge, ends: true });
      for (const [index, value] of values.entries()) {
        const cells = fields?.map((field) => propertyOf(value, field)) ?? [value];
        for (const cell of cells) {
          const json = toJson(cell, graph, display);
          sent.bytes += jsonLength(json);
          checkResultSize(sent.bytes, budget.limits);
          rows[index]?.push(json);
        }
        if (execution.isDue()) await execution.checkpoint();
      }
    }
    sent.rows += rows.length;
    budget.memory.hold(this, MEMORY_PER_RESULT_BYTE * sent.bytes + MEMORY_PER_RESULT_ROW * sent.rows);
    return rows;
  }

  /** The rows as values, with their elements loaded and only with `ends` the `_id`s of the ends of edges. */
  async values(batch: Batch, program: Program, { elements }: Execution, ends = false): Promise<Value[][]> {
    const slots = this.#columns.map(({ variable }) => program.slot(variable));
    const rows = batch.map((row) => slots.map((slot) => row[slot] ?? null));
    for (const [index, { display }] of this.#columns.entries()) {
      const values = rows.map((row) => row[index] ?? null);
      await elements.load(values, { selection: display.node, ends: false }, { selection: display.edge, ends });
    }
    return rows;
  }

  table(rows: Table["rows"], execution: Execution): Table {
    const columns = this.#spreadFields(execution) ?? this.#columns.map(({ name }) => name);
    return { name: this.shape.tableName, columns, rows };
  }

  /** An algorithm's result that is the only item gives the algorithm's own columns. */
  #spreadFields({ algorithmColumns }: Execution): readonly string[] | undefined {
    const [only, ...others] = this.#columns;
    const spreads = only?.category === "algorithm" && others.length === 0 && algorithmColumns.length > 0;
    return spreads ? algorithmColumns : undefined;
  }
}
