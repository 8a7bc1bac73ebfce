import { create } from "zustand";
import { cache } from "../api/cache.js";
import { Failure } from "../api/failure.js";
import type { Graph } from "../api/graphs.js";
import { isExplanation, isProfile } from "../api/plan.js";
import { execute, type Result, read, type Table } from "../api/statements.js";
import { collectStream } from "./collect-stream.js";
import { type Draft, useDraft } from "./draft.js";
import { remember } from "./history.js";
import { usernameOf, useSession } from "./session.js";
import { type Mode, Submission } from "./submission.js";

/** An error's place in a text, which holds only while the editor has that text. */
export interface ErrorMark {
  readonly text: string;
  readonly offset: number;
  readonly message: string;
}

export interface Run extends Result {
  readonly graph: Graph;
  readonly mode: Mode;
  readonly status: "running" | "done" | "truncated" | "cancelled" | "failed";
  /** By `performance.now()`. It also tells one run from another. */
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly failure?: Failure;
  readonly mark?: ErrorMark;
  /** The `EXPLAIN` of a statement that was profiled, which says what each operator does. */
  readonly explanation?: Table;
}

/** The latest run. */
export const useRun = create<{ readonly run?: Run }>()(() => ({}));

let controller = new AbortController();

useSession.subscribe((session, before) => {
  if (usernameOf(session) === usernameOf(before)) return;
  cancelRun();
  useRun.setState({ run: undefined });
});

export function cancelRun(): void {
  controller.abort();
}

export async function startRun(graph: Graph, mode: Mode): Promise<void> {
  const submission = new Submission(useDraft.getState(), mode);
  const { draft, typed } = submission;
  const { run: previous } = useRun.getState();
  // A run that only reads gives way. One that may write does not, so that a second keypress cannot repeat it.
  if (typed.trim() === "" || (previous?.status === "running" && previous.mode === "run")) return;
  cancelRun();
  controller = new AbortController();
  const { signal } = controller;
  const startedAt = performance.now();
  const update = (changes: Partial<Run>): void =>
    useRun.setState(({ run }) => ({ run: run?.startedAt === startedAt ? { ...run, ...changes } : run }));

  remember({ text: typed, language: draft.language, params: draft.params, graph: graph.name });
  useRun.setState({ run: { graph, mode, status: "running", startedAt, tables: [], warnings: [] } });
  try {
    const outcome = await perform(submission, graph, signal, update);
    update({ ...outcome, endedAt: performance.now() });
    if (outcome.tables?.some(isProfile)) update({ explanation: await explain(draft, graph, signal) });
  } catch (error) {
    update({ ...(signal.aborted ? { status: "cancelled" } : failed(submission, error)), endedAt: performance.now() });
  }
  // The statement may have changed the catalog, even if it then failed.
  if (mode === "run") await cache.invalidateQueries();
}

async function perform(
  submission: Submission,
  graph: Graph,
  signal: AbortSignal,
  update: (changes: Partial<Run>) => void,
): Promise<Partial<Run>> {
  const { mode, draft } = submission;
  const statement = submission.statementOn(graph.name);
  if (mode === "stream") {
    const isWhole = await collectStream(statement, signal, (tables) => update({ tables }));
    return { status: isWhole ? "done" : "truncated" };
  }
  // A prefix covers only the first statement, so the buttons that add one must not be able to write.
  const result = await (mode === "run" ? execute(statement, draft.detach, signal) : read(statement, signal));
  return { ...result, status: "done" };
}

/** A profile is still of use without it, so a failure is passed over. */
async function explain(draft: Draft, graph: Graph, signal: AbortSignal): Promise<Table | undefined> {
  const result = await read(new Submission(draft, "explain").statementOn(graph.name), signal).catch(() => undefined);
  return result?.tables.find(isExplanation);
}

function failed(submission: Submission, error: unknown): Partial<Run> {
  const failure = Failure.from(error);
  const { at, message } = failure;
  return {
    status: "failed",
    failure,
    mark: at && { text: submission.draft.text, offset: submission.offsetOf(at), message },
  };
}
