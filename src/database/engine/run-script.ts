import type { Query } from "../../model/algebra/statement.js";
import { linkAlone } from "./link.js";
import { transactOptimistically } from "./optimistic-reads.js";
import type { Batch, Table } from "./request.js";
import { runBlock } from "./run-block.js";
import { runCommands } from "./run-commands.js";
import { accessFor, runQuery, streamQuery } from "./run-query.js";
import { changesData, type Unit } from "./script.js";
import type { Session } from "./session.js";

/** Runs a request's statements in order, and returns the tables of the last, after the plans that a mode asks for. */
export async function runScript(units: readonly Unit[], session: Session): Promise<Table[]> {
  const { progress, request } = session;
  let tables: Table[] = [];
  for (const [index, unit] of units.entries()) {
    noteStart(unit, session);
    if (index > 0) await session.budget.pace.pause();
    session.startStatement();
    session.mayHaveWritten = changesData(unit);
    const plans = request.mode ? tables.filter(isPlan) : [];
    tables = [...plans, ...(await runUnit(unit, session))];
    const [from, to] = [unit.at, units[index + 1]?.at];
    const hasCommitted = session.mayHaveWritten && (unit.kind !== "block" || unit.commits);
    if (hasCommitted && from && to) progress.committed.push({ from, to });
    progress.counts = session.counts;
    if (unit.kind !== "query") progress.graph = graphOf(unit, session);
  }
  return tables;
}

function noteStart(unit: Unit, session: Session): void {
  const { progress } = session;
  progress.current = unit.at;
  progress.appliedMethods = 0;
  progress.graph = graphOf(unit, session);
}

/** A query may name a graph for itself alone. */
function graphOf(unit: Unit, { graph }: Session): string {
  const last = unit.kind === "block" ? unit.steps.at(-1) : unit;
  return (last?.kind === "query" && last.graph) || graph;
}

function isPlan({ name }: Table): boolean {
  return name === "_explain" || name === "profile_info";
}

async function runUnit(unit: Unit, session: Session): Promise<Table[]> {
  if (unit.kind === "block") return runBlock(unit, session);
  const { counts } = session;
  try {
    if (unit.kind === "commands") return await runCommands(unit, session);
    const query = await linkAlone(unit, session);
    session.mayHaveWritten = changesData(query);
    return await transactOptimistically(query, accessFor(query, session), session, (transaction) => {
      session.counts = counts;
      return runQuery(query, transaction, session);
    });
  } catch (error) {
    session.tolerate(error, unit);
    session.counts = counts;
    session.mayHaveWritten = session.progress.appliedMethods > 0;
    return [];
  }
}

/** Like {@link runScript}, but the last statement's rows come as they are found, in tables of at most `batchSize`. */
export async function* streamScript(
  units: readonly Unit[],
  session: Session,
  batchSize: number,
): AsyncGenerator<Batch> {
  let sent = 0;
  const withWarnings = (table: Table): Batch => {
    if (session.warnings.size === sent) return table;
    const warnings = [...session.warnings].slice(sent);
    sent += warnings.length;
    return { ...table, warnings };
  };
  let last: Table = { columns: [], rows: [] };
  for await (last of streamTables(units, session, batchSize)) yield withWarnings(last);
  if (session.warnings.size > sent) yield withWarnings({ ...last, rows: [] });
}

async function* streamTables(units: readonly Unit[], session: Session, batchSize: number): AsyncGenerator<Table> {
  const last = units.at(-1);
  const streams = last?.kind === "query" && last.mode === "run" && !last.tolerant;
  const finished = await runScript(streams ? units.slice(0, -1) : units, session);
  session.startStatement();
  if (streams) noteStart(last, session);
  for await (const table of streams ? streamAlone(await linkAlone(last, session), session) : finished) {
    for (let start = 0; start === 0 || start < table.rows.length; start += batchSize) {
      yield { ...table, rows: table.rows.slice(start, start + batchSize) };
    }
  }
}

async function* streamAlone(query: Query, session: Session): AsyncGenerator<Table> {
  const { services, signal } = session;
  const transaction = await services.adapter.begin({ ...accessFor(query, session), lane: "stream" }, signal);
  // A reader that has stopped reading never comes back to end the generator.
  const release = (): void => void transaction.rollback();
  signal.addEventListener("abort", release);
  try {
    yield* streamQuery(query, transaction, session);
  } finally {
    signal.removeEventListener("abort", release);
    await transaction.rollback();
  }
}
