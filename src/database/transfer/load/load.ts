import { setImmediate as yieldToOthers } from "node:timers/promises";
import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import { findGraph } from "../../../model/catalog/lookup.js";
import { triggersOf } from "../../../model/definitions/triggers.js";
import { HopgateError, hasCode } from "../../../model/errors/error.js";
import { ELEMENT_KINDS } from "../../../model/values/element.js";
import type { Transaction } from "../../../storage/adapter/contract.js";
import { transact } from "../../../storage/adapter/transact.js";
import { checkStoredElements } from "../../../storage/writes/constraints.js";
import type { Principal } from "../../access/principal.js";
import { rightsOf } from "../../access/resolve.js";
import type { Rights } from "../../access/rights.js";
import type { Load, LoadReport, LoadSettings } from "../batch.js";
import type { Store } from "../store.js";
import { formulasOfLoad } from "./formulas.js";
import { GrowingGraph } from "./growing-graph.js";
import { type LoadContext, Loading } from "./loading.js";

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
export async function load(store: Store, caller: Caller, source: Load): Promise<LoadReport> {
  const { adapter } = store;
  const { graph: name, signal } = caller;
  const { settings } = source;
  const notes = new Set<string>();
  const notify = (message: string): void => void notes.add(message);
  // Checked before the lock too, so that a caller without the privilege cannot hold up the graph's writers.
  await transact(adapter, { access: "read" }, signal, async (transaction) => admit(transaction, caller, settings));
  const transaction = await adapter.begin({ access: "exclusive", graph: name }, signal);
  try {
    const rights = admit(transaction, caller, settings);
    const graph = await GrowingGraph.open(transaction, rights, name, settings, signal);
    const context = { transaction, graph, rights, signal, notify };
    const loading = await Loading.start(context, source);
    for await (const batch of source.batches) {
      signal.throwIfAborted();
      await loading.add(batch);
      await yieldToOthers();
    }
    await loading.reconcile();
    if (!settings.dryRun || settings.definitions) await loading.finish();
    const loaded = graph.definition;
    await define(context, settings);
    if (!settings.dryRun) {
      await adapter.changeLog.append(transaction, loaded.id, [{ type: "bulk", reason: "load" }], signal);
      signal.throwIfAborted();
      await transaction.commit();
      await buildNewIndexes(store, context, loaded);
    }
    return { ...loading.summary, ...(notes.size > 0 && { notes: [...notes] }) };
  } finally {
    await transaction.rollback();
  }
}

function admit({ catalog }: Transaction, { graph, principal }: Caller, { mode, setAside }: LoadSettings): Rights {
  const rights = rightsOf(catalog, principal);
  rights.requireAllApis();
  rights.requireOn(graph, mode === "insert" ? "INSERT" : "UPSERT");
  rights.requireNoRulesOn(graph, "An import");
  if (mode === "sync") rights.requireOn(graph, "DELETE");
  if (mode === "sync" && setAside) {
    throw new HopgateError(
      "INVALID_VALUE",
      "--mode sync would delete the element of a bad row, so it takes no --bad-rows.",
    );
  }
  // An import fires no trigger, so it is for those who could drop them.
  const existing = findGraph(catalog, graph);
  if (existing && ELEMENT_KINDS.some((kind) => triggersOf(existing, kind).length > 0))
    rights.requireOn(graph, "ALTER_SCHEMA");
  return rights;
}

/** Definitions come after the rows, which can then be copied in bulk. A sync too has left its constraints until now. */
async function define(context: LoadContext, settings: LoadSettings): Promise<void> {
  const { definitions, mode } = settings;
  const { transaction, graph, rights, signal, notify } = context;
  const checked = mode === "sync" ? [] : graph.definition.constraints;
  if (definitions) {
    const { Restoration } = await import("../definitions/restore.js");
    await graph.edit((now) => new Restoration(now, transaction.catalog, rights, notify).restore(definitions));
  }
  const formulas = await formulasOfLoad(graph.definition, rights, settings);
  for (const constraint of graph.definition.constraints) {
    if (checked.some(({ id }) => id === constraint.id)) continue;
    await checkStoredElements(transaction.graph(graph.definition), constraint, signal, formulas).catch((error) => {
      const isHidden = rights.viewOf(graph.definition)?.definition.constraints.includes(constraint) === false;
      // The error quotes stored values.
      throw isHidden && hasCode(error, "CONSTRAINT_VIOLATION")
        ? new HopgateError("CONSTRAINT_VIOLATION", `The constraint "${constraint.name}" is broken.`)
        : error;
    });
  }
}

/** The rows are in by now, so a failure is no failure of the import. */
async function buildNewIndexes(store: Store, context: LoadContext, before: GraphDefinition): Promise<void> {
  const { graph, rights, signal, notify } = context;
  const indexes = graph.definition.indexes.filter((index) => before.indexes.every(({ id }) => id !== index.id));
  if (indexes.length === 0) return;
  const { buildIndexes } = await import("../definitions/build-indexes.js");
  await buildIndexes(store, graph.definition, indexes, rights, signal).catch((error) => {
    if (!(error instanceof HopgateError)) throw error;
    notify(`The rows are loaded, but not all indexes are built. SHOW INDEX lists them. ${error.message}`);
  });
}
