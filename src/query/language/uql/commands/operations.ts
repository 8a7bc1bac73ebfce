import type { Command } from "../../../../model/algebra/command.js";
import type { ExpressionContext } from "../../generated/UqlParser.js";
import { digitsIn, expected, stringIn } from "../arguments.js";
import { argument, NO_ARGUMENT, ONE_ARGUMENT, OPTIONAL_ARGUMENT, optionalArgument } from "../chain.js";
import type { Subject, Subjects, Verbs } from "./subject.js";

export const JOB_VERBS: Verbs = {
  show: jobs({
    ...OPTIONAL_ARGUMENT,
    build: (method) => ({ kind: "showJobs", id: idOrAll(optionalArgument(method)) }),
  }),
  stop: jobs({ ...ONE_ARGUMENT, build: (method): Command => ({ kind: "stopJob", id: idOf(argument(method)) }) }),
  clear: jobs({ ...ONE_ARGUMENT, build: (method) => ({ kind: "clearJobs", id: idOrAll(argument(method)) }) }),
};

/** Statements that are one call, with no verb before it. */
export const LONE_SUBJECTS: Subjects = {
  top: { ...NO_ARGUMENT, build: () => ({ kind: "showProcesses" }) },
  kill: { ...ONE_ARGUMENT, build: (method) => ({ kind: "killProcess", id: idOrAll(argument(method)) }) },
  stats: { ...NO_ARGUMENT, build: () => ({ kind: "showStatistics" }) },
};

/** Older UQL calls a job a task. */
function jobs(subject: Subject): Subjects {
  return { job: subject, task: subject };
}

function idOf(syntax: ExpressionContext): string {
  const id = digitsIn(syntax) ?? stringIn(syntax);
  if (id === undefined || !/^\d+$/.test(id)) throw expected("an id, which is a whole number", syntax);
  return id;
}

function idOrAll(syntax: ExpressionContext | undefined): string | undefined {
  return syntax && stringIn(syntax) !== "*" ? idOf(syntax) : undefined;
}
