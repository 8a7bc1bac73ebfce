import { basename } from "node:path";
import type { Progress } from "../../database/transfer/read/input.js";

const WIDTH = 24;
const REDRAW_MS = 100;
const ERASE_LINE = "\r\x1b[K";

interface Terminal {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** One line that is drawn over and over. Where the output is no terminal, only notes are written. */
export class ProgressBar {
  #drawnAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly terminal: Terminal) {}

  readonly show = ({ action, name, fraction }: Progress): void => {
    if (!this.terminal.isTTY || (fraction < 1 && performance.now() - this.#drawnAt < REDRAW_MS)) return;
    this.#drawnAt = performance.now();
    const bar = "█".repeat(Math.round(fraction * WIDTH)).padEnd(WIDTH, "░");
    const line = `${bar} ${String(Math.floor(fraction * 100)).padStart(3)}% ${action} ${printable(basename(name))}`;
    this.terminal.write(ERASE_LINE + line.slice(0, (this.terminal.columns || 80) - 1));
  };

  readonly note = (message: string): void => {
    this.clear();
    this.terminal.write(`Note: ${printable(message)}\n`);
  };

  clear(): void {
    if (this.terminal.isTTY) this.terminal.write(ERASE_LINE);
  }
}

/** Names come from users' files, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, "?");
}
