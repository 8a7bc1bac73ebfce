import { createInterface, type Interface } from "node:readline/promises";
import type { Readable, Writable } from "node:stream";
import type { Output } from "../output/printer.js";
import { HISTORY_SIZE, History } from "./history.js";

export interface Streams {
  readonly input: Readable & { readonly isTTY?: boolean };
  readonly output: Output;
  readonly errors: Writable;
}

export interface TerminalOptions {
  readonly historyFile: string | undefined;
  complete(line: string): Promise<[string[], string]>;
  /** Ctrl-C was pressed. */
  onInterrupt(): void;
}

/** Lines from a person or from a pipe. Those that arrive while a statement runs, as in a paste, wait their turn. */
export class Terminal {
  readonly isInteractive: boolean;
  readonly #editor: Interface;
  readonly #history: History;
  /** The editor's own list, to which it would add each line of a statement apart, and every password. */
  #recalled: string[];
  readonly #waiting: string[] = [];
  #wake: (() => void) | undefined;
  #closed = false;

  constructor(
    private readonly streams: Streams,
    options: TerminalOptions,
  ) {
    const { input, output } = streams;
    const terminal = input.isTTY === true;
    this.isInteractive = terminal;
    this.#history = new History(terminal ? options.historyFile : undefined, (message) => this.say(message));
    this.#recalled = [...this.#history.entries];
    this.#editor = createInterface({
      input,
      output: terminal ? (output.isTTY ? output : streams.errors) : undefined,
      terminal,
      completer: (line: string) => options.complete(line),
      history: this.#recalled,
      historySize: HISTORY_SIZE,
      crlfDelay: Number.POSITIVE_INFINITY,
    });
    this.#editor.on("history", (recalled) => this.#restore(recalled));
    this.#editor.on("line", (line) => this.#arrive(line));
    this.#editor.on("close", () => this.#arrive());
    this.#editor.on("SIGINT", () => {
      this.#waiting.length = 0;
      options.onInterrupt();
    });
    // After Ctrl-Z the editor is left paused.
    this.#editor.on("SIGCONT", () => this.#editor.prompt(true));
  }

  /** The next line, or nothing at the end of the input. */
  async read(prompt: string): Promise<string | undefined> {
    if (this.#waiting.length === 0 && !this.#closed) {
      this.#editor.setPrompt(prompt);
      this.#editor.prompt(true);
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    return this.#waiting.shift();
  }

  /** Drops the line that is being typed, and starts another. */
  startOver(prompt: string): void {
    this.#editor.write(null, { ctrl: true, name: "e" });
    this.say("^C");
    this.#editor.setPrompt(prompt);
    this.#editor.write(null, { ctrl: true, name: "u" });
  }

  remember(line: string): void {
    this.#history.add(line);
    this.#restore(this.#recalled);
  }

  /** Prints what is not a result. */
  say(message: string): void {
    this.streams.errors.write(`${message}\n`);
  }

  close(): void {
    this.#waiting.length = 0;
    this.#editor.close();
  }

  #restore(recalled: string[]): void {
    recalled.splice(0, recalled.length, ...this.#history.entries.slice(0, HISTORY_SIZE));
    this.#recalled = recalled;
  }

  #arrive(line?: string): void {
    if (line === undefined) this.#closed = true;
    else this.#waiting.push(line);
    this.#wake?.();
  }
}
