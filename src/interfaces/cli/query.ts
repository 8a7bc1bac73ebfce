import { Command } from "commander";
import type { Batch } from "../../database/engine/request.js";
import { fileFailure } from "../../database/transfer/file-failure.js";
import { Inputs } from "../../database/transfer/read/input.js";
import { TextFile } from "../../database/transfer/read/text-file.js";
import { HopgateError } from "../../model/errors/error.js";
import { type Connection, type Submission, withConnection } from "./connection/connection.js";
import { exitCodeOf, UsageError } from "./failure.js";
import { interruption } from "./interruption.js";
import { Printer } from "./output/printer.js";
import { describeError, remarksOn } from "./output/remarks.js";
import { paramsOf, type StatementFlags, withStatementOptions } from "./statement-options.js";
import { visible } from "./wording.js";

interface QueryFlags extends StatementFlags {
  readonly file?: string;
  readonly encoding?: string;
  readonly stream?: boolean;
}

const EXAMPLES = `
Of several statements, the result of the last is printed. Exit codes: 0 done, 1 failed, 2 wrong command line,
3 unavailable, 4 not allowed, 5 past a limit, 6 commit in doubt, 130 interrupted.

Examples:
  hopgate query --graph demo "MATCH (p:Port) RETURN p.name, p.population"
  hopgate query --graph demo --param least=9000 'MATCH (p:Port) WHERE p.population > $least RETURN p' --format json
  hopgate query --file setup.gql --url http://127.0.0.1:4000/graphql
  echo "find().nodes() as n return n._id" | hopgate query --graph demo --format csv --stream`;

export function queryCommand(): Command {
  const command = new Command("query")
    .argument("[statements]", "without it or --file, they are read from standard input")
    .option("-f, --file <path>", "read the statements from a file; - is standard input")
    .option("--encoding <name>", "of a file that is not Unicode, such as windows-1251")
    .option("--stream", "print rows as they are found, however many; only reads, and needs csv or jsonl");
  return withStatementOptions(command).addHelpText("after", EXAMPLES).action(run);
}

async function run(statements: string | undefined, flags: QueryFlags): Promise<void> {
  const { graph, language, format, stream } = flags;
  if (stream && format !== "csv" && format !== "jsonl") throw new UsageError("--stream needs --format csv or jsonl.");
  const signal = interruption();
  const text = await textOf(statements, flags, signal);
  const submission = { text, graph, language, params: paramsOf(flags), signal };
  // The printer learns of a failure from its write.
  process.stdout.on("error", () => undefined);
  await withConnection(flags, (connection) =>
    submit(connection, submission, flags).catch((error) => fail(error, text)),
  );
}

async function textOf(statements: string | undefined, flags: QueryFlags, signal: AbortSignal): Promise<string> {
  const { file, encoding } = flags;
  if (statements !== undefined && file !== undefined) throw new UsageError("Give statements or --file, not both.");
  if (statements !== undefined && statements !== "-") return statements;
  if (statements === undefined && file === undefined && process.stdin.isTTY) {
    throw new UsageError("Give a statement or --file, or type statements in hopgate shell. --help has examples.");
  }
  const inputs = new Inputs(signal);
  try {
    let text = "";
    const source = await TextFile.open(await inputs.open(file ?? "-"), encoding, (note) =>
      console.error(`Note: ${visible(note)}`),
    );
    for await (const piece of source.pieces()) text += piece;
    return text;
  } finally {
    await inputs.close();
  }
}

async function submit(connection: Connection, submission: Submission, flags: QueryFlags): Promise<void> {
  const printer = new Printer(process.stdout, flags.format, submission.signal);
  if (flags.stream) return printer.printBatches(tellingWarnings(connection.stream(submission)));
  const outcome = await (flags.readOnly ? connection.query(submission) : connection.execute(submission));
  for (const remark of remarksOn(outcome)) console.error(remark);
  return printer.print(outcome);
}

async function* tellingWarnings(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    for (const remark of remarksOn({ warnings: batch.warnings ?? [] })) console.error(remark);
    if (batch.columns.length > 0) yield batch;
  }
}

function fail(error: unknown, text: string): void {
  if (error instanceof HopgateError) {
    console.error(`hopgate: ${describeError(error, text)}`);
    process.exitCode = exitCodeOf(error);
    return;
  }
  // A reader such as `head` has all that it wanted.
  if ((error as NodeJS.ErrnoException).code !== "EPIPE") throw fileFailure("write", "the result", error);
}
