import { setImmediate as yieldToOthers } from "node:timers/promises";
import { DEFAULT_SCHEMA_ID } from "../../../model/catalog/catalog.js";
import { findGraph, schemasOf, schemaWithId } from "../../../model/catalog/lookup.js";
import { triggersOf } from "../../../model/definitions/triggers.js";
import { HopgateError, required } from "../../../model/errors/error.js";
import { ELEMENT_KINDS, NO_PROPERTIES } from "../../../model/values/element.js";
import { toLiteral } from "../../../model/values/text.js";
import type { BulkEdge, BulkLoader } from "../../../storage/adapter/capabilities.js";
import type { GraphReader, Transaction } from "../../../storage/adapter/contract.js";
import { transact } from "../../../storage/adapter/transact.js";
import type { Principal } from "../../access/principal.js";
import { rightsOf } from "../../access/resolve.js";
import type { Rights } from "../../access/rights.js";
import type { Database } from "../../engine/database.js";
import { BadRows } from "../bad-rows.js";
import type { Batch, ImportSummary, Load, LoadSettings } from "../batch.js";
import { placed, placeIn } from "../place.js";
import { Violation } from "./checked-journal.js";
import { CoreLoader, type Fault, needsNoCheck } from "./core-loader.js";
import { RowFitter } from "./fit-rows.js";
import { type Group, GrowingGraph } from "./growing-graph.js";
import { Tally } from "./tally.js";

/** Who asks for a transfer of which graph. */
export interface Caller {
  readonly graph: string;
  readonly principal?: Principal;
  readonly signal: AbortSignal;
}

/**
 * Adds the rows to a graph in one transaction, creating what is missing: all of them, or none. A dry run does the
 * same and rolls back. The batches can be read only once, so a conflict is not tried again.
 */
export async function load(database: Database, caller: Caller, source: Load): Promise<ImportSummary> {
  const { adapter } = database.services;
  const { graph: name, signal } = caller;
  const { settings } = source;
  // Checked before the lock too, so that a caller without the privilege cannot hold up the graph's writers.
  await transact(adapter, { access: "read" }, signal, async (transaction) => admit(transaction, caller, settings));
  const transaction = await adapter.begin({ access: "exclusive", graph: name }, signal);
  try {
    const rights = admit(transaction, caller, settings);
    const graph = await GrowingGraph.open(transaction, rights, name, settings, signal);
    const loading = await Loading.start(transaction, graph, rights, source, signal);
    for await (const batch of source.batches) {
      signal.throwIfAborted();
      await loading.add(batch);
      await yieldToOthers();
    }
    if (settings.dryRun) return loading.summary;
    await loading.finish();
    await adapter.changeLog.append(transaction, graph.definition.id, [{ type: "bulk", reason: "load" }], signal);
    signal.throwIfAborted();
    await transaction.commit();
    return loading.summary;
  } finally {
    await transaction.rollback();
  }
}

function admit({ catalog }: Transaction, { graph, principal }: Caller, { mode }: LoadSettings): Rights {
  const rights = rightsOf(catalog, principal);
  rights.requireOn(graph, mode === "insert" ? "INSERT" : "UPSERT");
  // An import fires no trigger, so it is for those who could drop them.
  const existing = findGraph(catalog, graph);
  if (existing && ELEMENT_KINDS.some((kind) => triggersOf(existing, kind).length > 0))
    rights.requireOn(graph, "ALTER_SCHEMA");
  return rights;
}

/** Takes batches to the loader that suits the graph, and deals with the rows that it leaves out. */
class Loading {
  readonly #tally = new Tally();

  private constructor(
    private readonly graph: GrowingGraph,
    private readonly rights: Rights,
    private readonly loader: BulkLoader | CoreLoader,
    private readonly badRows: BadRows,
    private readonly createsNodes: boolean,
  ) {}

  static async start(
    transaction: Transaction,
    graph: GrowingGraph,
    rights: Rights,
    { settings: { mode, setAside, createNodes }, onBadRow }: Load,
    signal: AbortSignal,
  ): Promise<Loading> {
    const store = () => transaction.graph(graph.definition);
    const view = () => rights.viewOf(graph.definition);
    const createsNodes = createNodes === "ifEmpty" ? await hasNoNodes(store(), signal) : createNodes === "always";
    const loader =
      transaction.bulkLoad && needsNoCheck(graph, mode)
        ? await transaction.bulkLoad(graph.definition.id, signal)
        : new CoreLoader({ store, view, mode, goesOn: setAside, signal });
    return new Loading(graph, rights, loader, new BadRows(setAside ? onBadRow : undefined), createsNodes);
  }

  get summary(): ImportSummary {
    return this.#tally.summary(this.badRows.count);
  }

  async add(batch: Batch): Promise<void> {
    for (const group of await this.graph.accommodate(batch, this.badRows)) await this.#addGroup(group);
    await this.badRows.flush();
  }

  async finish(): Promise<void> {
    await this.loader.finish();
    await this.graph.finish();
  }

  async #addGroup(group: Group): Promise<void> {
    const { batch, schema, targets } = group;
    const labels = this.graph.definition.open ? group.labels : [schema.name];
    const view = this.rights.viewOf(this.graph.definition);
    for (const { name } of targets) view?.require("write", batch.kind, labels, name);

    const refusedBefore = this.badRows.count;
    const fitter = new RowFitter(group, this.badRows);
    const faults =
      batch.kind === "node"
        ? await this.loader.addNodes(schema, fitter.nodes())
        : await this.#addEdges(group, fitter.edges());
    for (const fault of faults.toSorted((a, b) => a.row - b.row)) {
      const row = required(group.rows[fault.row], "row at fault");
      const { error, column } = describe(fault);
      this.badRows.refuseRow(placed(error, placeIn(batch, row.line, column)), batch, row);
    }
    this.#tally.add(batch.kind, labels, group.rows.length - (this.badRows.count - refusedBefore), targets);
  }

  async #addEdges({ schema }: Group, edges: readonly BulkEdge[]): Promise<readonly Fault[]> {
    const faults = await this.loader.addEdges(schema, edges);
    if (!this.createsNodes || faults.length === 0) return faults;
    const looseRows = new Set(faults.flatMap((fault) => ("problem" in fault ? fault.row : [])));
    const loose = edges.filter(({ row }) => looseRows.has(row));
    await this.#addBareNodes(new Set([...loose.map(({ from }) => from), ...loose.map(({ to }) => to)]));
    return [...faults.filter((fault) => "error" in fault), ...(await this.loader.addEdges(schema, loose))];
  }

  /** Those that exist come back as duplicates, and stay as they are. */
  async #addBareNodes(ids: ReadonlySet<string>): Promise<void> {
    const schema = schemaWithId(this.graph.definition, "node", DEFAULT_SCHEMA_ID);
    const properties = new Map();
    const nodes = [...ids].map((id, row) => ({ row, id, labels: [], properties }));
    const existing = await this.loader.addNodes(schema, nodes, "insert");
    this.#tally.add("node", this.graph.definition.open ? [] : [schema.name], nodes.length - existing.length, []);
  }
}

async function hasNoNodes(reader: GraphReader, signal: AbortSignal): Promise<boolean> {
  for (const { id } of schemasOf(reader.definition, "node")) {
    for await (const nodes of reader.scan("node", id, NO_PROPERTIES, signal)) if (nodes.length > 0) return false;
  }
  return true;
}

function describe(fault: Fault): { readonly error: HopgateError; readonly column: string } {
  if ("error" in fault) {
    return { error: fault.error, column: fault.error instanceof Violation ? fault.error.property : "" };
  }
  const column = { duplicateId: "_id", missingFrom: "_from", missingTo: "_to" }[fault.problem];
  const id = toLiteral(fault.id);
  const message =
    fault.problem === "duplicateId"
      ? `The _id ${id} belongs to another node. If it is the same node, --mode upsert updates it.`
      : `The edge's ${column} names no node: none has the _id ${id}. --create-nodes makes such nodes.`;
  return { error: new HopgateError("CONSTRAINT_VIOLATION", message), column };
}
