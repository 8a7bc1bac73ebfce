import { inspect } from "node:util";
import { HopgateError } from "../../../model/errors/error.js";
import type { Connection, Outcome } from "../connection/connection.js";
import { exitCodeOf, UsageError } from "../failure.js";
import { Printer } from "../output/printer.js";
import { describeError, remarksOn } from "../output/remarks.js";
import { widthOf } from "../output/table.js";
import { counted, secondsSince, visible } from "../wording.js";
import { commandIn, type Settings } from "./commands.js";
import { Completion } from "./completion.js";
import { Entry } from "./entry.js";
import { type Streams, Terminal } from "./terminal.js";

const NOT_UTF_8 = "The input is not UTF-8. hopgate query --file reads other encodings.";

export interface ShellOptions {
  readonly connection: Connection;
  readonly settings: Settings;
  readonly streams: Streams;
  readonly historyFile: string | undefined;
  /** Aborted when the process is told to end. */
  readonly stopped: AbortSignal;
}

/** Returns the exit code. A person goes on after an error, and input from a pipe stops at the first. */
export async function runShell(options: ShellOptions): Promise<number> {
  const shell = new Shell(options);
  try {
    return await shell.run();
  } finally {
    shell.close();
  }
}

class Shell {
  readonly #terminal: Terminal;
  readonly #completion: Completion;
  /** The lines of a statement that is not yet complete. */
  #typed = "";
  #running: AbortController | undefined;
  #exitCode = 0;

  constructor(private readonly options: ShellOptions) {
    const { connection, settings, streams, historyFile, stopped } = options;
    this.#completion = new Completion(connection, settings);
    this.#terminal = new Terminal(streams, {
      historyFile,
      complete: (line) => this.#completion.complete(this.#typed + line),
      onInterrupt: () => this.#interrupt(),
    });
    stopped.addEventListener("abort", () => {
      this.#running?.abort(stopped.reason);
      this.close();
    });
  }

  async run(): Promise<number> {
    const { settings, stopped } = this.options;
    if (this.#terminal.isInteractive) {
      this.#terminal.say("End a statement with a semicolon. \\help lists the commands, and Ctrl-D quits.");
    }
    while (!stopped.aborted) {
      const line = await this.#terminal.read(this.#prompt());
      if (line === undefined) break;
      await this.#take(line);
    }
    if (stopped.aborted) return exitCodeOf(stopped.reason);
    // A file need not end with a semicolon, but a person who leaves in mid-statement does not want it run.
    if (!this.#terminal.isInteractive && this.#typed) await this.#submit(new Entry(this.#typed, settings.language));
    return this.#exitCode;
  }

  close(): void {
    this.#typed = "";
    this.#terminal.close();
  }

  #prompt(): string {
    const graph = visible(this.options.settings.graph);
    return `${this.#typed ? "…".padStart(widthOf(graph)) : graph}> `;
  }

  async #take(line: string): Promise<void> {
    // The line editor has put this in place of each byte that it could not read.
    if (line.includes("\uFFFD")) {
      this.#typed = "";
      return this.#fail(new HopgateError("INVALID_VALUE", NOT_UTF_8), NOT_UTF_8);
    }
    if (this.#typed === "" && this.#runCommand(line)) return;
    const entry = new Entry(this.#typed + line, this.options.settings.language);
    if (entry.isBlank) this.#typed = "";
    else if (line.includes(";") && entry.isComplete()) await this.#submit(entry);
    else this.#typed += `${line}\n`;
  }

  /** Returns whether the line was one of the shell's own commands. */
  #runCommand(line: string): boolean {
    try {
      const found = commandIn(line);
      if (!found) return false;
      if (!found.command.isSecret) this.#terminal.remember(line);
      const lines = found.command.run(found.operands, this.options.settings);
      if (lines === "quit") this.close();
      else for (const each of lines) this.#terminal.say(each);
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      this.#fail(error, visible(error.message));
    }
    return true;
  }

  async #submit(entry: Entry): Promise<void> {
    const { connection, settings, streams } = this.options;
    const { graph, language, params, format, readOnly } = settings;
    const { text } = entry;
    this.#typed = "";
    this.#terminal.remember(entry.onOneLine());
    this.#running = new AbortController();
    const { signal } = this.#running;
    const submission = { text, graph, language, params: Object.fromEntries(params), signal };
    try {
      const started = performance.now();
      const outcome = await (readOnly ? connection.query(submission) : connection.execute(submission));
      const summary = `${sizeOf(outcome)} in ${secondsSince(started, 3)}`;
      settings.graph = entry.usedGraph() ?? graph;
      await new Printer(streams.output, format, signal).print(outcome);
      for (const remark of remarksOn(outcome)) this.#terminal.say(remark);
      if (this.#terminal.isInteractive) this.#terminal.say(summary);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === "EPIPE") this.close();
      else this.#fail(error, error instanceof HopgateError ? describeError(error, text) : inspect(error));
    } finally {
      this.#running = undefined;
      this.#completion.forget();
    }
  }

  #fail(error: unknown, message: string): void {
    this.#terminal.say(message);
    if (this.#terminal.isInteractive) return;
    this.#exitCode = exitCodeOf(error);
    this.close();
  }

  #interrupt(): void {
    this.#typed = "";
    if (this.#running) this.#running.abort(new HopgateError("CANCELLED", "The statement was cancelled."));
    else this.#terminal.startOver(this.#prompt());
  }
}

function sizeOf({ tables }: Outcome): string {
  const count = tables.reduce((sum, { rows }) => sum + rows.length, 0);
  return tables.length === 0 ? "Done" : counted(count, "row");
}
