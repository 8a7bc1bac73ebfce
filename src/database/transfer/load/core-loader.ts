import type { SchemaDefinition } from "../../../model/catalog/catalog.js";
import { edgeKeyOf } from "../../../model/definitions/constraints.js";
import { HopgateError } from "../../../model/errors/error.js";
import { NO_PROPERTIES } from "../../../model/values/element.js";
import type { RecordValue } from "../../../model/values/value.js";
import type { BulkEdge, BulkFault, BulkNode } from "../../../storage/adapter/capabilities.js";
import type { GraphStore, NewElement } from "../../../storage/adapter/contract.js";
import { limitsElements } from "../../../storage/writes/constraints.js";
import { type Formulas, hasDefaults } from "../../../storage/writes/formulas.js";
import { insertEdges, insertNodes } from "../../../storage/writes/insert.js";
import type { Journal } from "../../../storage/writes/journal.js";
import { Triggers } from "../../../storage/writes/triggers.js";
import type { GraphView } from "../../access/graph-view.js";
import { ROW_FAULTS } from "../bad-rows.js";
import type { ImportMode } from "../batch.js";
import { CheckedJournal } from "./checked-journal.js";
import { syncByEnds, writeByEnds } from "./edges-by-ends.js";
import type { Tally } from "./tally.js";

/** A row that a write refused. */
interface Refusal {
  readonly row: number;
  readonly error: HopgateError;
}

export type Fault = BulkFault | Refusal;

interface CoreLoaderOptions {
  /** Gives the graph as it is defined now. */
  store(): GraphStore;
  view(): GraphView | undefined;
  readonly formulas: Formulas;
  readonly mode: ImportMode;
  readonly tally: Tally;
  /** Whether to look for more refusals after the first. */
  readonly goesOn: boolean;
  readonly signal: AbortSignal;
}

/** Loads through the required core of an adapter. It also serves what a bulk load cannot: constraints, and replacing. */
export class CoreLoader {
  constructor(private readonly options: CoreLoaderOptions) {}

  async addNodes(schema: SchemaDefinition, nodes: readonly BulkNode[], mode = this.options.mode): Promise<Fault[]> {
    const faults: Fault[] = [];
    const fresh = mode === "insert" ? await this.#withoutDuplicates(nodes, faults) : nodes;
    const store = this.options.store();
    if (needsNoCheck(store, mode)) {
      const elements = fresh.map(({ id, labels, properties }) => ({ id, labels, properties }));
      if (elements.length > 0) await store.insert({ ...schema, kind: "node" }, elements, this.options.signal);
      return faults;
    }
    const refusals = await this.#write(fresh, mode, (journal, part) => {
      const drafts = part.map(({ id, labels, properties }) => ({
        labels: store.definition.open ? labels : [schema.name],
        properties: new Map([...properties, ["_id", id]]),
      }));
      return insertNodes(journal, new Triggers(journal, undefined), drafts, mode === "sync" ? "overwrite" : mode);
    });
    return [...faults, ...refusals];
  }

  async addEdges(schema: SchemaDefinition, edges: readonly BulkEdge[]): Promise<Fault[]> {
    const { mode, tally, signal } = this.options;
    const faults: Fault[] = [];
    const attached = await this.#attach(edges, faults);
    const store = this.options.store();
    if (needsNoCheck(store, mode)) {
      const elements = attached.map(({ element }) => element);
      if (elements.length > 0) await store.insert({ ...schema, kind: "edge" }, elements, signal);
      return faults;
    }
    const refusals = await this.#write(attached, mode, (journal, part) => {
      const elements = part.map(({ element }) => element);
      if (mode !== "insert" && !edgeKeyOf(store.definition)) {
        return mode === "sync"
          ? syncByEnds(journal, schema, elements, tally.written.edge)
          : writeByEnds(journal, schema, elements, mode);
      }
      const drafts = elements.map(({ from, to, labels, properties }) => ({
        labels: store.definition.open ? labels : [schema.name],
        properties,
        ends: { from, to },
      }));
      return insertEdges(journal, new Triggers(journal, undefined), drafts, mode === "sync" ? "overwrite" : mode);
    });
    return [...faults, ...refusals];
  }

  async finish(): Promise<void> {}

  async #withoutDuplicates(nodes: readonly BulkNode[], faults: Fault[]): Promise<BulkNode[]> {
    const taken = new Set((await this.#uuidsOf(nodes.map(({ id }) => id))).keys());
    const fresh: BulkNode[] = [];
    for (const node of nodes) {
      if (taken.has(node.id)) faults.push({ row: node.row, problem: "duplicateId", id: node.id });
      else fresh.push(node);
      taken.add(node.id);
    }
    return fresh;
  }

  async #attach(edges: readonly BulkEdge[], faults: Fault[]): Promise<AttachedEdge[]> {
    const uuids = await this.#uuidsOf([...edges.map(({ from }) => from), ...edges.map(({ to }) => to)]);
    const attached: AttachedEdge[] = [];
    for (const edge of edges) {
      const { row, labels, properties } = edge;
      const [from, to] = [uuids.get(edge.from), uuids.get(edge.to)];
      if (from === undefined) faults.push({ row, problem: "missingFrom", id: edge.from });
      else if (to === undefined) faults.push({ row, problem: "missingTo", id: edge.to });
      else attached.push({ row, properties, element: { from, to, labels, properties } });
    }
    return attached;
  }

  async #uuidsOf(ids: readonly string[]): Promise<Map<string, number>> {
    if (ids.length === 0) return new Map();
    const nodes = await this.options.store().fetchByIds([...new Set(ids)], NO_PROPERTIES, this.options.signal);
    return new Map(nodes.map(({ id, uuid }) => [id, uuid]));
  }

  /** A write does not say which row it refused, so this halves the rows until one is left. */
  async #write<T extends Written>(
    rows: readonly T[],
    mode: ImportMode,
    write: (journal: Journal, rows: readonly T[]) => Promise<unknown>,
  ): Promise<Refusal[]> {
    const { store, view, goesOn, tally, signal, formulas } = this.options;
    const [first] = rows;
    if (!first) return [];
    const given = new Set(view() && rows.flatMap(({ properties }) => [...properties.keys()]));
    const replacesAll = mode === "overwrite" || mode === "sync";
    // In a sync, a row may take the unique value of one that is changed or deleted later.
    const journal = new CheckedJournal(store(), signal, formulas, view(), replacesAll ? "all" : given, mode !== "sync");
    try {
      await write(journal, rows);
      return [];
    } catch (error) {
      if (!(error instanceof HopgateError && ROW_FAULTS.has(error.code))) throw error;
      if (rows.length === 1) return [{ row: first.row, error }];
    } finally {
      if (mode !== "insert") tally.note(journal.changes);
    }
    const half = rows.length >> 1;
    const refusals = await this.#write(rows.slice(0, half), mode, write);
    if (refusals.length > 0 && !goesOn) return refusals;
    return [...refusals, ...(await this.#write(rows.slice(half), mode, write))];
  }
}

interface Written {
  readonly row: number;
  readonly properties: RecordValue;
}

interface AttachedEdge extends Written {
  readonly element: NewElement<"edge">;
}

export function needsNoCheck({ definition }: Pick<GraphStore, "definition">, mode: ImportMode): boolean {
  return mode === "insert" && !hasDefaults(definition) && !definition.constraints.some(limitsElements);
}
