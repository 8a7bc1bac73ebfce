/** One migration file, and what is left to do of it. */
import { HopgateError, type Position } from "../../../model/errors/error.js";
import type { Language } from "../../../model/values/language.js";
import type { Unit } from "../script.js";
import { digestOf, type MigrationRecord } from "./history.js";

export interface MigrationFile {
  /** Ends in `.gql` or `.uql`. */
  readonly name: string;
  readonly text: string;
}

/** What became of a statement whose deployment died while it ran. */
export type Interrupted = "retry" | "skip";

export function languageOf({ name }: MigrationFile): Language {
  const extension = /\.([gu]ql)$/i.exec(name)?.[1];
  if (extension) return extension.toUpperCase() as Language;
  throw new HopgateError("INVALID_VALUE", `The name of a migration ends in .gql or .uql, and "${name}" does not.`);
}

export class Migration {
  /** Each commits, or fails, on its own. */
  readonly steps: readonly Unit[];
  /** The first step that is still to run. */
  readonly start: number;

  /** Throws unless what the record says was applied is still in the file. */
  constructor(
    readonly file: MigrationFile,
    units: readonly Unit[],
    readonly record: MigrationRecord | undefined,
    interrupted: Interrupted | undefined,
  ) {
    this.steps = units.flatMap(methodsOf);
    const { applied = 0, isInDoubt = false } = record?.unfinished ?? {};
    if (record && (applied > this.steps.length || record.digest !== this.digestBefore(applied))) {
      const message = `The first ${applied} statements have been applied, and have changed since. Put them back, and change only what follows.`;
      throw new HopgateError("INVALID_VALUE", message);
    }
    if (isInDoubt && !interrupted) {
      const advice =
        "Check whether it took effect, and run again with --interrupted skip if so, or else --interrupted retry.";
      throw new HopgateError(
        "COMMIT_UNKNOWN",
        `A deployment was interrupted in this statement. ${advice}`,
        this.steps[applied]?.at,
      );
    }
    this.start = isInDoubt && interrupted === "skip" ? applied + 1 : applied;
  }

  /** Of the text before a step, which is all of it for one past the last. */
  digestBefore(step: number): string {
    const at = this.steps[step]?.at;
    const before = step === 0 ? "" : at ? textBefore(this.file.text, at) : this.file.text;
    return digestOf(before.trimEnd().replace(/;$/, ""));
  }
}

/** Chained UQL methods are applied one by one. */
function methodsOf(unit: Unit): Unit[] {
  if (unit.kind !== "commands" || unit.tolerant) return [unit];
  return unit.commands.map((command, index) => ({
    ...unit,
    commands: [command],
    at: (index > 0 && command.at) || unit.at,
  }));
}

function textBefore(text: string, { line, column }: Position): string {
  const lines = text.split("\n", line);
  return [...lines.slice(0, -1), [...(lines.at(-1) ?? "")].slice(0, column - 1).join("")].join("\n");
}
