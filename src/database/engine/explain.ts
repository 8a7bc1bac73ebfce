import type { Plan } from "../../model/algebra/plan.js";
import { operatorDetails, operatorName } from "../../model/algebra/print-plan.js";
import { operatorsOf, subplansOf } from "../../model/algebra/walk.js";
import type { Execution, Measurement } from "../../query/executor/execution.js";
import type { Program } from "../../query/executor/program.js";
import type { Fragment } from "../../storage/adapter/pushdown.js";
import type { Table } from "./request.js";

/** An operator as it runs. One with a fragment is run by the adapter, along with all down to its inputs. */
interface Step {
  /** As its parent knows it, and as it is measured. */
  readonly plan: Plan;
  readonly shown: Plan;
  readonly depth: number;
  readonly fragment?: Fragment;
  /** How the adjacency cache runs it, along with all down to its inputs. */
  readonly method?: string;
  readonly inputs: readonly Plan[];
}

function stepsOf(plan: Plan, depth: number, program: Program, execution: Execution): Step[] {
  const assignment = program.assignmentOf(plan, execution);
  if (assignment.to === "adapter") return [{ plan, shown: plan, depth, fragment: assignment.fragment, inputs: [] }];
  if (assignment.to === "fed adapter") {
    const { fragment, feed } = assignment;
    return [
      { plan, shown: plan, depth, fragment, inputs: [feed.source] },
      ...stepsOf(feed.source, depth + 1, program, execution),
    ];
  }
  if (assignment.to === "cache") {
    const { method, inputs } = assignment;
    const below = inputs.flatMap((input) => stepsOf(input, depth + 1, program, execution));
    return [{ plan, shown: plan, depth, method, inputs }, ...below];
  }
  const inputs = subplansOf(assignment.plan);
  const below = inputs.flatMap((input) => stepsOf(input, depth + 1, program, execution));
  return [{ plan, shown: assignment.plan, depth, inputs }, ...below];
}

/** The plan, a line to a row, with what the adapter would run. */
export async function explain(program: Program, execution: Execution): Promise<Table> {
  const { graph, reader, parameters, signal } = execution;
  const indent = (depth: number, text: string): string => `${"  ".repeat(depth)}${text}`;
  const line = (plan: Plan, depth: number): string =>
    indent(depth, `${operatorName(plan)} ${operatorDetails(plan, graph)}`.trimEnd());
  const tree = (plan: Plan, depth: number, given: readonly Plan[]): string[] =>
    given.includes(plan)
      ? [indent(depth, "ROWS of the next step")]
      : [line(plan, depth), ...subplansOf(plan).flatMap((input) => tree(input, depth + 1, given))];
  const lines: string[] = [];
  for (const { shown, depth, fragment, method, inputs } of stepsOf(program.plan, 0, program, execution)) {
    if (method) {
      const taken = operatorsOf(shown).filter(
        (operator) => !inputs.some((input) => operatorsOf(input).includes(operator)),
      );
      lines.push(
        indent(depth, `CACHE ${method}`),
        ...taken.map((operator) => indent(depth + 1, `| ${line(operator, 0)}`)),
      );
      continue;
    }
    if (!fragment) {
      lines.push(line(shown, depth));
      continue;
    }
    const notes = (await fragment.explain?.(reader, { parameters, outer: new Map() }, signal)) ?? [];
    const quoted = [...notes, ...fragment.text.split("\n")].map((text) => indent(depth + 1, `| ${text}`));
    lines.push(indent(depth, "PUSHDOWN"), ...quoted, ...tree(shown, depth + 1, inputs));
  }
  return { name: "_explain", columns: ["plan"], rows: lines.map((text) => [text]) };
}

/** For each operator, the rows that it gave and the time that it took itself. */
export function profileInfo(program: Program, execution: Execution, profile: ReadonlyMap<Plan, Measurement>): Table {
  const timeOf = (plan: Plan): number => profile.get(plan)?.milliseconds ?? 0;
  const rows = stepsOf(program.plan, 0, program, execution).map(({ plan, depth, fragment, method, inputs }, index) => {
    const ownTime = inputs.reduce((time, input) => time - timeOf(input), timeOf(plan));
    const level = `${"--".repeat(depth + 1)}${depth + 1}`;
    const name = (fragment && "PUSHDOWN") ?? (method ? "CACHE" : operatorName(plan));
    return [level, name, index + 1, `${Math.max(0, Math.round(ownTime * 1000))}μs`, profile.get(plan)?.rows ?? 0];
  });
  return { name: "profile_info", columns: ["level", "op_name", "op_id", "time_cost", "rows"], rows };
}
