import { homedir } from "node:os";
import { join } from "node:path";
import { Command, Option } from "commander";
import { withConnection } from "./connection/connection.js";
import { interruption } from "./interruption.js";
import { paramsOf, type StatementFlags, withStatementOptions } from "./statement-options.js";

interface ShellFlags extends StatementFlags {
  readonly history: string | false;
}

const EXAMPLES = `
A statement runs when a line ends with a semicolon. Tab completes, Ctrl-C cancels, and \\help lists the shell's commands.

Examples:
  hopgate shell --graph demo
  hopgate shell --url http://127.0.0.1:4000/graphql`;

export function shellCommand(): Command {
  const history = new Option("--history <file>", "where statements are remembered")
    .env("HOPGATE_HISTORY")
    .default(join(homedir(), ".hopgate_history"), "~/.hopgate_history");
  return withStatementOptions(new Command("shell"))
    .addOption(history)
    .option("--no-history", "remember them only until the shell ends")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(flags: ShellFlags): Promise<void> {
  const { graph, language, format, readOnly = false, history } = flags;
  const { runShell } = await import("./shell/loop.js");
  const settings = { graph, language, format, readOnly, params: new Map(Object.entries(paramsOf(flags))) };
  const streams = { input: process.stdin, output: process.stdout, errors: process.stderr };
  const stopped = interruption();
  process.stdout.on("error", () => undefined);
  await withConnection(flags, async (connection) => {
    process.exitCode = await runShell({ connection, settings, streams, historyFile: history || undefined, stopped });
  });
}
