import type { GraphDefinition } from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { HopgateError, type Position } from "../../model/errors/error.js";
import { checkFormulas, formulasFor } from "../../query/formulas/formulas.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import { transact } from "../../storage/adapter/transact.js";
import { checkStoredElements } from "../../storage/writes/constraints.js";
import { refitElements } from "../../storage/writes/refit.js";
import { jobOwner } from "../access/others-work.js";
import { followRenames } from "../access/renames.js";
import type { JobWork } from "../jobs/job.js";
import type { CommandContext, CommandResult } from "./context.js";
import { checkRulesKeepTheirNames, warningsOfDependents } from "./dependents.js";

type Work<T> = (transaction: Transaction) => Promise<T>;

/** Reads in the request's open transaction, or in a new one. */
export function reading<T>({ transaction, adapter, signal }: CommandContext, work: Work<T>): Promise<T> {
  return transaction ? work(transaction) : transact(adapter, { access: "read" }, signal, work);
}

export function readGraph(context: CommandContext, name = context.graph): Promise<GraphDefinition> {
  return reading(context, async ({ catalog }) => graphNamed(catalog, name));
}

/**
 * Changes the catalog in the request's open transaction, or in a new one. `graph` names the graph that changes, if
 * any. After a conflict `work` runs again.
 */
export async function defining<T>(context: CommandContext, graph: string | undefined, work: Work<T>): Promise<T> {
  const { transaction, adapter, signal } = context;
  if (!transaction) return transact(adapter, { access: "exclusive", graph }, signal, work);
  if (graph === undefined || graph === context.graph) return work(transaction);
  throw notInTransaction(`A transaction on the graph "${context.graph}" cannot change "${graph}".`);
}

const STANDS_ALONE = Symbol("stands alone");

/** The refusal of a statement that would be admitted outside the transaction. */
export function notInTransaction(message: string, at?: Position): HopgateError {
  return new HopgateError("INVALID_STATEMENT", message, at, { cause: STANDS_ALONE });
}

export function isNotInTransaction(error: unknown): boolean {
  return error instanceof HopgateError && error.cause === STANDS_ALONE;
}

/** `action` starts a sentence. For what commits by itself, and so could not be rolled back. */
export function requireNoTransaction(context: CommandContext, action: string): void {
  if (context.transaction) throw notInTransaction(`${action} cannot be part of a transaction.`);
}

export interface GraphEdit {
  /** Defaults to the current graph. */
  readonly graph?: string;
  /** Pure: it may be called several times. */
  edit(graph: GraphDefinition): GraphDefinition;
  /** What must be done to the elements before the new definition is saved. */
  prepare?(transaction: Transaction, before: GraphDefinition, signal: AbortSignal): Promise<void>;
}

/** Applies a pure edit to a graph's definition, and returns the new one. */
export function editGraph(context: CommandContext, edit: GraphEdit["edit"], graph?: string): Promise<GraphDefinition> {
  return defining(context, graph ?? context.graph, (transaction) => applyEdit(transaction, { graph, edit }, context));
}

/**
 * For an edit whose time grows with the graph. It runs as a job, except in an open transaction. An edit that is
 * refused by the definition alone is refused at once, and starts no job.
 */
export async function editGraphAsJob(context: CommandContext, type: string, change: GraphEdit): Promise<CommandResult> {
  const name = change.graph ?? context.graph;
  if (context.transaction) {
    await defining(context, name, (transaction) => applyEdit(transaction, change, context));
    return {};
  }
  const graph = await readGraph(context, name);
  const edited = change.edit(graph);
  checkFormulas(graph, edited, formulasFor(context.parameters));
  checkRulesKeepTheirNames(graph, edited);
  // The request may have been answered by the time that the job edits.
  for (const warning of warningsOfDependents(graph, edited)) context.warn(warning);
  return startJob(context, graph, type, async ({ signal, finishWith }) => {
    await defining({ ...context, signal }, name, async (transaction) => {
      await applyEdit(transaction, change, { ...context, signal });
      await finishWith(transaction);
    });
    return undefined;
  });
}

export async function startJob(
  context: CommandContext,
  graph: GraphDefinition,
  type: string,
  work: JobWork,
): Promise<CommandResult> {
  requireNoTransaction(context, "A statement that runs as a job");
  const description = { graphId: graph.id, type, query: context.text, owner: jobOwner(context.rights, graph.name) };
  return { job: await context.jobs.start(description, work, context.signal) };
}

async function applyEdit(
  transaction: Transaction,
  change: GraphEdit,
  context: CommandContext,
): Promise<GraphDefinition> {
  const { adapter, signal } = context;
  const before = graphNamed(transaction.catalog, change.graph ?? context.graph);
  const after = change.edit(before);
  if (after === before) return before;
  checkRulesKeepTheirNames(before, after);

  const formulas = formulasFor(context.parameters);
  checkFormulas(before, after, formulas);
  await change.prepare?.(transaction, before, signal);
  await transaction.saveGraph(after, signal);
  // An adapter may have moved the elements, and noted where to.
  const store = transaction.graph(graphNamed(transaction.catalog, after.name));
  if (after.schemas !== before.schemas) await refitElements(store, before, formulas, signal);
  await followRenames(transaction, [before, after], context.rights, signal);
  for (const constraint of after.constraints) {
    const isNew = before.constraints.every(({ id }) => id !== constraint.id);
    if (isNew) await checkStoredElements(store, constraint, signal, formulas);
  }
  if (after.schemas !== before.schemas) {
    await adapter.changeLog.append(transaction, after.id, [{ type: "bulk", reason: "schema" }], signal);
  }
  for (const warning of warningsOfDependents(before, after)) context.warn(warning);
  return after;
}
