import type { Plan } from "../../model/algebra/plan.js";
import { operatorDetails, operatorName } from "../../model/algebra/print-plan.js";
import { subplansOf } from "../../model/algebra/walk.js";
import type { Execution, Measurement } from "../../query/executor/execution.js";
import type { Program } from "../../query/executor/program.js";
import type { PhysicalPlan } from "../../query/physical/planned-query.js";
import type { Fragment } from "../../storage/adapter/pushdown.js";
import type { Table } from "./request.js";

/** A line of a plan: an operator, or the heading of those that the adapter or compiled loops run together. */
interface Step {
  /** As its parent knows it, and as it is measured. */
  readonly plan: Plan;
  readonly shown: Plan;
  readonly depth: number;
  /** `ROWS` heads the row operators that feed compiled loops or the adapter. */
  readonly heading?: "PUSHDOWN" | "SNAPSHOT" | "ROWS";
  readonly fragment?: Fragment;
  /** The heading that it stands under. It has no time of its own. */
  readonly under?: Step["heading"];
  /** The parts whose time is not its own. */
  readonly inputs: readonly Plan[];
}

function stepsOf(plan: Plan, depth: number, program: Program, execution: Execution): Step[] {
  const assignment = program.assignmentOf(plan, execution);
  if (assignment.to === "engine") {
    const inputs = subplansOf(assignment.plan);
    return [
      { plan, shown: assignment.plan, depth, inputs },
      ...inputs.flatMap((input) => stepsOf(input, depth + 1, program, execution)),
    ];
  }
  const [heading, source] =
    assignment.to === "loops"
      ? (["SNAPSHOT", assignment.source] as const)
      : (["PUSHDOWN", assignment.to === "adapter" ? undefined : assignment.feed.source] as const);
  const inside = (step: Plan, level: number): Step[] => {
    if (step === source)
      return [
        { plan: step, shown: step, depth: level, heading: "ROWS", inputs: [] },
        ...stepsOf(step, level + 1, program, execution),
      ];
    return [
      { plan: step, shown: step, depth: level, under: heading, inputs: [] },
      ...subplansOf(step).flatMap((input) => inside(input, level + 1)),
    ];
  };
  const fragment = assignment.to === "loops" ? undefined : assignment.fragment;
  return [{ plan, shown: plan, depth, heading, fragment, inputs: source ? [source] : [] }, ...inside(plan, depth + 1)];
}

/** The plan, a line to a row, with what runs each part and how many rows each operator is expected to give. */
export async function explain({ program, estimator }: PhysicalPlan, execution: Execution): Promise<Table> {
  const { graph, store, parameters, signal } = execution;
  const indent = (depth: number, text: string): string => `${"  ".repeat(depth)}${text}`;
  const lines: string[] = [];
  for (const { plan, shown, depth, heading, fragment } of stepsOf(program.plan, 0, program, execution)) {
    const estimate = ESTIMATED.has(plan.kind) ? ` (about ${Number(estimator.of(plan).rows.toPrecision(2))} rows)` : "";
    lines.push(
      indent(depth, heading ?? `${operatorName(shown)} ${operatorDetails(shown, graph)}`.trimEnd() + estimate),
    );
    const notes = (await fragment?.explain?.(store, { parameters, outer: new Map() }, signal)) ?? [];
    for (const text of fragment ? [...notes, ...fragment.text.split("\n")] : [])
      lines.push(indent(depth + 1, `| ${text}`));
  }
  return { name: "_explain", columns: ["plan"], rows: lines.map((text) => [text]) };
}

/** The operators that decide how many rows there are. */
const ESTIMATED: ReadonlySet<Plan["kind"]> = new Set([
  "scan",
  "lookup",
  "expand",
  "repeat",
  "search",
  "reach",
  "filter",
  "join",
]);

/** For each operator, the rows that it gave and the time that it took itself. An adapter tells neither of its own. */
export function profileInfo(program: Program, execution: Execution, profile: ReadonlyMap<Plan, Measurement>): Table {
  const timeOf = (plan: Plan): number => profile.get(plan)?.milliseconds ?? 0;
  const steps = stepsOf(program.plan, 0, program, execution).filter(({ under }) => under !== "PUSHDOWN");
  const rows = steps.map(({ plan, depth, heading, under, inputs }, index) => {
    const ownTime =
      under || heading === "ROWS" ? 0 : inputs.reduce((time, input) => time - timeOf(input), timeOf(plan));
    const level = `${"--".repeat(depth + 1)}${depth + 1}`;
    return [
      level,
      heading ?? operatorName(plan),
      index + 1,
      `${Math.max(0, Math.round(ownTime * 1000))}μs`,
      profile.get(plan)?.rows ?? 0,
    ];
  });
  return { name: "profile_info", columns: ["level", "op_name", "op_id", "time_cost", "rows"], rows };
}
