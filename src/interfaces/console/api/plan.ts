import type { Row, Table } from "./statements.js";

/** An operator of a plan. Steps are listed with each one before its inputs. */
export interface Step {
  readonly id: number;
  readonly depth: number;
  readonly operator: string;
  readonly details: string;
  /** What the storage runs in its place, such as SQL. */
  readonly notes: string[];
  readonly measured?: { readonly rows: number; readonly milliseconds: number };
}

export function isExplanation({ name }: Table): boolean {
  return name === "_explain";
}

export function isProfile({ name }: Table): boolean {
  return name === "profile_info";
}

/** The plans in a result. A profile takes its operators' details from an explanation of the same plan. */
export function plansOf(tables: readonly Table[], explanations: readonly Table[] = []): Step[][] {
  const plans = tables.filter((table) => isExplanation(table) || isProfile(table));
  return plans.map((table, index) => {
    if (isExplanation(table)) return explainedSteps(table.rows);
    // A script that is run with a typed PROFILE gives only its last plan, so they are paired from the end.
    return withDetails(table.rows.map(measuredStep), explainedSteps(explanations.at(index - plans.length)?.rows ?? []));
  });
}

function withDetails(profiled: Step[], explained: readonly Step[]): Step[] {
  // What the storage runs is measured as one step, so an explanation has more of them.
  let next = 0;
  const merged = explained.map((step) => {
    const twin = profiled[next];
    if (twin?.depth !== step.depth || twin.operator !== step.operator) return step;
    next += 1;
    return { ...step, measured: twin.measured };
  });
  return next === profiled.length ? merged : profiled;
}

/** Each level is two dashes deep. */
function measuredStep([level, operator, , time, rows]: Row, id: number): Step {
  const depth = (String(level).lastIndexOf("-") + 1) / 2 - 1;
  const measured = { rows: Number(rows), milliseconds: Number.parseFloat(String(time)) / 1000 };
  return { id, depth, operator: String(operator), details: "", notes: [], measured };
}

/** Each level is two spaces deep, and a line that starts with a bar belongs to the step above it. */
function explainedSteps(rows: readonly Row[]): Step[] {
  const steps: Step[] = [];
  for (const [line] of rows) {
    const [, indent = "", operator = "", details = ""] = /^( *)(\S*) ?(.*)$/s.exec(String(line)) ?? [];
    if (operator === "|") steps.at(-1)?.notes.push(details);
    else steps.push({ id: steps.length, depth: indent.length / 2, operator, details, notes: [] });
  }
  return steps;
}
