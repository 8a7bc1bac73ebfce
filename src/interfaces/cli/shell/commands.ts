/** The shell's own commands, which start with a backslash. */
import { stringify } from "lossless-json";
import type { Language } from "../../../model/values/language.js";
import { UsageError } from "../failure.js";
import { OUTPUT_FORMATS, type OutputFormat } from "../output/printer.js";
import { paramValueOf } from "../statement-options.js";
import { visible } from "../wording.js";

export interface Settings {
  graph: string;
  language: Language | undefined;
  format: OutputFormat;
  readonly readOnly: boolean;
  readonly params: Map<string, unknown>;
}

interface ShellCommand {
  readonly operands?: string;
  readonly summary: string;
  /** Whether the history leaves it out, since its value may be a password. */
  readonly isSecret?: boolean;
  /** Returns the lines to print, or that the shell ends. */
  run(operands: string, settings: Settings): readonly string[] | "quit";
}

export const SHELL_COMMANDS: ReadonlyMap<string, ShellCommand> = new Map<string, ShellCommand>([
  [
    "\\set",
    {
      operands: "[NAME VALUE]",
      summary: "give $NAME a value (JSON, or else text), or list them",
      isSecret: true,
      run: set,
    },
  ],
  ["\\unset", { operands: "NAME", summary: "forget a parameter", run: unset }],
  ["\\format", { operands: OUTPUT_FORMATS.join("|"), summary: "how results are printed", run: format }],
  ["\\language", { operands: "gql|uql|auto", summary: "the language of statements", run: language }],
  ["\\help", { summary: "show this", run: help }],
  ["\\quit", { summary: "end the shell, as Ctrl-D does", run: () => "quit" }],
]);

/** What people type in other shells. No statement is one of these words alone. */
const ALIASES: Readonly<Record<string, string>> = {
  "\\q": "\\quit",
  "\\?": "\\help",
  quit: "\\quit",
  exit: "\\quit",
  help: "\\help",
};

/** The command that a line holds, or nothing if the line is part of a statement. */
export function commandIn(line: string): { readonly command: ShellCommand; readonly operands: string } | undefined {
  const bare = line.trim().replace(/\s*;$/, "");
  const typed = Object.hasOwn(ALIASES, bare.toLowerCase()) ? ALIASES[bare.toLowerCase()] : bare;
  const [, name, operands = ""] = /^(\\\S*)\s*(.*)$/s.exec(typed ?? "") ?? [];
  if (name === undefined) return undefined;
  const command = SHELL_COMMANDS.get(name);
  if (!command) throw new UsageError(`There is no command ${name}. \\help lists them.`);
  return { command, operands };
}

function set(operands: string, { params }: Settings): string[] {
  if (operands === "") return [...params].map(([name, value]) => visible(`$${name} = ${stringify(value)}`));
  const [, name, value] = /^\$?([^\s=]+)(?:\s*=\s*|\s+)(.+)$/s.exec(operands) ?? [];
  if (name === undefined || value === undefined) throw new UsageError("Write it as in \\set least 3.");
  params.set(name, paramValueOf(value));
  return [];
}

function unset(name: string, { params }: Settings): string[] {
  if (!params.delete(name.replace(/^\$/, ""))) throw new UsageError(`No parameter "${name}" is set.`);
  return [];
}

function format(name: string, settings: Settings): string[] {
  settings.format = oneOf(OUTPUT_FORMATS, name);
  return [];
}

function language(name: string, settings: Settings): string[] {
  const choice = oneOf(["GQL", "UQL", "auto"], name);
  settings.language = choice === "auto" ? undefined : choice;
  return [];
}

function oneOf<Choice extends string>(choices: readonly Choice[], name: string): Choice {
  const choice = choices.find((each) => each.toLowerCase() === name.toLowerCase());
  if (choice === undefined) throw new UsageError(`It must be one of ${choices.join(", ")}.`);
  return choice;
}

function help(): string[] {
  return [
    "A statement runs when a line ends with a semicolon, and a transaction at its COMMIT or ROLLBACK.",
    "USE name; changes the graph. Tab completes, and Ctrl-C cancels a statement or drops what is typed.",
    "",
    ...[...SHELL_COMMANDS].map(
      ([name, { operands = "", summary }]) => `  ${`${name} ${operands}`.padEnd(30)}${summary}`,
    ),
  ];
}
