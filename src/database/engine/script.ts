import type { Located } from "../../model/algebra/expression.js";
import type { Commands, Query, Statement, TransactionControl } from "../../model/algebra/statement.js";
import { writes } from "../../model/algebra/walk.js";
import { HopgateError } from "../../model/errors/error.js";
import type { Transaction } from "../../storage/adapter/contract.js";
import { commandWrites } from "../commands/run.js";

export type Savepoint = Extract<TransactionControl, { action: "savepoint" | "rollbackTo" }>;

/** The statements between `START TRANSACTION` and its end. */
export interface Block extends Located {
  readonly kind: "block";
  readonly steps: readonly (Query | Commands | Savepoint)[];
  readonly commits: boolean;
  readonly readOnly: boolean;
  readonly timeoutMs: number | undefined;
  /** What else must commit with it, or not at all. */
  beforeCommit?(transaction: Transaction): Promise<void>;
}

/** What commits, or fails, on its own. */
export type Unit = Query | Commands | Block;

/** Groups a request's statements. A transaction that is not well formed is refused before anything runs. */
export function unitsOf(statements: readonly Statement[]): Unit[] {
  const units: Unit[] = [];
  let timeoutMs: number | undefined;
  let open: { readonly start: Start; readonly steps: Block["steps"][number][] } | undefined;
  for (const statement of statements) {
    if (statement.kind !== "transaction") {
      if (open?.start.readOnly && changesData(statement)) {
        throw new HopgateError("READ_ONLY", "A read-only transaction cannot write.", statement.at);
      }
      (open?.steps ?? units).push(statement);
    } else if (statement.action === "setTimeout") {
      timeoutMs = statement.milliseconds;
    } else if (statement.action === "start") {
      if (open) throw refuse("A transaction is already open.", statement);
      open = { start: statement, steps: [] };
    } else if (!open) {
      throw refuse(
        "No transaction is open in this text. START TRANSACTION lasts only for the request that has it.",
        statement,
      );
    } else if (statement.action === "savepoint" || statement.action === "rollbackTo") {
      open.steps.push(statement);
    } else {
      const commits = statement.action === "commit";
      const { readOnly, at } = open.start;
      units.push({ kind: "block", steps: open.steps, commits, readOnly, timeoutMs, at });
      open = undefined;
    }
  }
  if (open) throw refuse("A transaction must end with COMMIT or ROLLBACK in the same request.", open.start);
  return units;
}

type Start = Extract<TransactionControl, { action: "start" }>;

function refuse(message: string, { at }: TransactionControl): HopgateError {
  return new HopgateError("INVALID_STATEMENT", message, at);
}

const writingQueries = new WeakMap<Query, boolean>();

export function changesData(part: Unit | Savepoint): boolean {
  switch (part.kind) {
    case "query": {
      const known = writingQueries.get(part) ?? (part.mode !== "explain" && writes(part.plan));
      writingQueries.set(part, known);
      return known;
    }
    case "commands":
      return part.commands.some(commandWrites);
    case "block":
      return part.steps.some(changesData);
    case "transaction":
      return false;
  }
}

/** Whether a request is only `TOP` or `KILL`. */
export function onlyManagesProcesses(units: readonly Unit[]): boolean {
  const unit = units.length === 1 ? units[0] : undefined;
  return (
    unit?.kind === "commands" && unit.commands.every(({ kind }) => kind === "showProcesses" || kind === "killProcess")
  );
}
