import { create } from "zustand";
import { refreshCatalog } from "../api/cache.js";
import { CancellableRequest } from "../api/cancellable.js";
import { Failure } from "../api/failure.js";
import { type Graph, isListed, refreshGraphs } from "../api/graphs.js";
import { isExplanation, isProfile } from "../api/plan.js";
import { execute, type Result, read, type Table } from "../api/statements.js";
import { collectStream } from "./collect-stream.js";
import { useDraft } from "./draft.js";
import { remember } from "./history.js";
import { settleOn, usePlace } from "./place.js";
import { type Mode, Submission } from "./submission.js";
import { confirmLeaving } from "./tab-storage.js";

/** A second Run of an unchanged draft within this time is the bounce of a key or a finger. */
const BOUNCE_MS = 400;

/** An error's place in a text, which holds only while the editor has that text. */
export interface ErrorMark {
  readonly text: string;
  readonly offset: number;
  readonly message: string;
}

export interface Run extends Result {
  readonly submission: Submission;
  /** The graph that it was sent to. Its last statement may have been on another. */
  readonly sentTo: string;
  readonly mode: Mode;
  /** `unknown` is for a run that may write, when no answer says whether it did. */
  readonly status: "running" | "done" | "truncated" | "cancelled" | "failed" | "unknown";
  /** The user has asked to cancel it, which may come too late. */
  readonly isCancelAsked?: boolean;
  /** By `performance.now()`. It also tells one run from another. */
  readonly startedAt: number;
  readonly endedAt?: number;
  readonly failure?: Failure;
  readonly mark?: ErrorMark;
  /** The `EXPLAIN` of each statement that was profiled, which says what each operator does. */
  readonly explanations?: readonly Table[];
}

/** The latest run. */
export const useRun = create<{ readonly run?: Run }>()(() => ({}));

let cancel = (): void => {};

/** Such a run must end before another starts. One that only reads gives way. */
export function mayBeWriting({ run }: { readonly run?: Run }): boolean {
  return run?.status === "running" && run.mode === "run";
}

confirmLeaving(() => mayBeWriting(useRun.getState()));

export function cancelRun(): void {
  cancel();
}

export async function startRun({ name: graph }: Graph, mode: Mode): Promise<void> {
  const submission = new Submission(useDraft.getState());
  const { draft, text } = submission;
  const startedAt = performance.now();
  if (text.trim() === "" || mayBeWriting(useRun.getState()) || (mode === "run" && isBounce(submission, graph))) return;
  cancelRun();
  const update = (changes: Partial<Run>): void =>
    useRun.setState(({ run }) => ({ run: run?.startedAt === startedAt ? { ...run, ...changes } : run }));

  remember({ text, language: draft.language, params: draft.params, graph });
  const run: Run = { submission, sentTo: graph, graph, mode, status: "running", startedAt, tables: [], warnings: [] };
  useRun.setState({ run });
  const outcome = await (mode === "run" ? write(run, update) : readOnly(run, update)).catch((error) =>
    failed(run, error),
  );
  update({ ...outcome, endedAt: performance.now() });
  if (outcome.failure?.code === "BAD_PARAMETERS") useDraft.setState({ showsOptions: true });
  // The statement may have changed the catalog, even if it then failed.
  if (mode === "run") void Promise.all([refreshCatalog(), followRename(graph, outcome.graph ?? graph)]);
  if (outcome.tables?.some(isProfile)) update({ explanations: await explain(run) });
}

/** If a script has renamed its graph, or left it and dropped it, the console goes where the script went. */
async function followRename(sentTo: string, endedOn: string): Promise<void> {
  await refreshGraphs();
  if (usePlace.getState().graph === sentTo && !isListed(sentTo) && isListed(endedOn)) settleOn(endedOn);
}

function isBounce({ draft }: Submission, graph: string): boolean {
  const { run } = useRun.getState();
  const isSame = run?.mode === "run" && run.submission.draft === draft && run.sentTo === graph;
  return isSame && performance.now() - run.startedAt < BOUNCE_MS;
}

type Update = (changes: Partial<Run>) => void;

async function write({ submission, sentTo }: Run, update: Update): Promise<Partial<Run>> {
  const statement = submission.statementOn(sentTo);
  const request = new CancellableRequest((requestId) =>
    execute(statement, { detach: submission.draft.detach, requestId }),
  );
  cancel = () => request.cancel() && update({ isCancelAsked: true });
  return { ...(await request.answer), status: "done" };
}

/** Nothing is at stake, so dropping the request is the way to cancel it. */
async function readOnly({ submission, sentTo, mode }: Run, update: Update): Promise<Partial<Run>> {
  const statement = submission.statementOn(sentTo);
  const controller = new AbortController();
  const { signal } = controller;
  cancel = () => controller.abort();
  try {
    if (mode === "stream") return { status: (await collectStream(statement, signal, update)) ? "done" : "truncated" };
    return {
      ...(await read({ ...statement, mode: mode === "explain" ? "EXPLAIN" : "PROFILE" }, signal)),
      status: "done",
    };
  } catch (error) {
    if (signal.aborted) return { status: "cancelled" };
    throw error;
  }
}

/** A profile is still of use without them, so a failure is passed over. */
async function explain({ submission, sentTo }: Run): Promise<Table[] | undefined> {
  const result = await read({ ...submission.statementOn(sentTo), mode: "EXPLAIN" }).catch(() => undefined);
  return result?.tables.filter(isExplanation);
}

function failed({ submission, sentTo, mode }: Run, error: unknown): Partial<Run> {
  const failure = Failure.from(error);
  const { at, message, details } = failure;
  return {
    status: statusAfter(failure, mode),
    failure,
    mark: at && { text: submission.draft.text, offset: submission.offsetOf(at), message },
    graph: details.script?.graph ?? sentTo,
    counts: details.script?.counts,
  };
}

function statusAfter(failure: Failure, mode: Mode): Run["status"] {
  if (failure.code === "CANCELLED") return "cancelled";
  if (failure.code === "TOO_LARGE") return "done";
  return mode === "run" && failure.leavesDoubt ? "unknown" : "failed";
}
