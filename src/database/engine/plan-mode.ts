import type { Commands, Query } from "../../model/algebra/statement.js";
import { HopgateError } from "../../model/errors/error.js";
import type { Unit } from "./script.js";

/** What `EXPLAIN` or `PROFILE` does for one query, asked for all the queries of a script. */
export type PlanMode = Exclude<Query["mode"], "run">;

/** The script as it is run in a mode, and a warning for each statement that is left out of it. */
export function inPlanMode(units: readonly Unit[], mode: PlanMode): { units: Unit[]; warnings: string[] } {
  const statements = units.flatMap((unit) => (unit.kind === "block" ? unit.steps : [unit]));
  if (!statements.some(({ kind }) => kind === "query")) {
    throw new HopgateError("INVALID_STATEMENT", `Only a query has a plan to ${mode}.`, statements[0]?.at);
  }
  const inMode = <S extends (typeof statements)[number]>(step: S): S =>
    step.kind === "query" ? { ...step, mode } : step;
  if (mode === "profile") {
    const profiled = units.map((unit) =>
      unit.kind === "block" ? { ...unit, steps: unit.steps.map(inMode) } : inMode(unit),
    );
    return { units: profiled, warnings: [] };
  }
  const planned = statements.filter((statement) => statement.kind !== "transaction");
  const isKept = (statement: Query | Commands): boolean => statement.kind === "query" || onlySetsSession(statement);
  return {
    units: planned.filter(isKept).map(inMode),
    warnings: planned
      .filter((statement) => !isKept(statement))
      .map(({ at }) => `The statement at line ${at?.line}, column ${at?.column} has no plan, and was not run.`),
  };
}

/** Later queries are planned on the graph, and with the parameters, that such a statement gives them. */
function onlySetsSession({ commands }: Commands): boolean {
  return commands.every(({ kind }) => kind === "useGraph" || kind === "setParameter");
}
