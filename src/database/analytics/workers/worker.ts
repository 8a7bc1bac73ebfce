// The entry point of an algorithm thread. It does one assignment at a time.
import { parentPort } from "node:worker_threads";
import type { Algorithm, RunContext, Task } from "../../../algorithms/framework/declaration.js";
import { execute } from "../../../algorithms/framework/execution.js";
import { HopgateError, required } from "../../../model/errors/error.js";
import { algorithmAt } from "../library.js";
import { type Assignment, CONTROL, type Failure, type Invitation, portsOf, type Report } from "./protocol.js";
import { helpRounds, leadRounds } from "./rounds.js";
import { helpSplit, leadSplit, reportProgress, waitUntil } from "./split.js";

const parent = required(parentPort ?? undefined, "parent thread");

function report(message: Report): void {
  parent.postMessage(message, portsOf(message));
}

function hostFor(algorithm: Algorithm, control: Int32Array): Omit<RunContext, "random"> {
  const invite = (invitation: Invitation): void => report({ kind: "invite", invitation });
  const positionOf = (task: Task<never, unknown>): number => {
    const position = algorithm.tasks?.indexOf(task) ?? -1;
    if (position < 0) throw new Error(`${algorithm.name} does not list ${task.name} among its tasks`);
    return position;
  };
  return {
    progress: (done, total) => reportProgress(control, done, total),
    split: (task, count, input, { quiet = false } = {}) =>
      leadSplit(task, { task: positionOf(task), input, count, quiet }, control, invite),
    splitRounds: (task, count, input) => leadRounds(task, { task: positionOf(task), input, count }, control, invite),
  };
}

async function perform(assignment: Assignment): Promise<void> {
  const { address, control } = assignment;
  const algorithm = await algorithmAt(address);
  if (assignment.kind === "help") {
    const { invitation } = assignment;
    const task = required(algorithm.tasks?.[invitation.task], "task") as Task<unknown, unknown>;
    if (invitation.port) helpSplit(task, invitation, control);
    else helpRounds(task, invitation, control);
    return;
  }
  for (const batch of execute(algorithm, assignment.execution, hostFor(algorithm, control))) {
    waitUntil(control, CONTROL.credit, (credit) => credit > 0, control);
    Atomics.sub(control, CONTROL.credit, 1);
    report({ kind: "batch", batch });
  }
}

function failureOf(error: unknown): Failure {
  if (error instanceof HopgateError) return { code: error.code, message: error.message };
  if (error instanceof RangeError && /allocation failed|invalid (typed )?array (buffer )?length/i.test(error.message)) {
    return { code: "LIMIT_EXCEEDED", message: "The algorithm needs more memory than there is." };
  }
  return { message: error instanceof Error ? (error.stack ?? error.message) : String(error) };
}

parent.on("message", (assignment: Assignment) => {
  perform(assignment).then(
    () => report({ kind: "ended" }),
    (error: unknown) => report({ kind: "ended", failure: failureOf(error) }),
  );
});
