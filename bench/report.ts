import type { Times } from "./measure.js";

/** One line of the table. */
export interface Line {
  readonly work: string;
  readonly hopgate: string;
  readonly against: string;
  readonly ratio: string;
  readonly target?: { readonly text: string; readonly holds: boolean };
}

/** Three digits, and no exponent. */
export function figure(number: number): string {
  return number.toLocaleString("en-US", { maximumSignificantDigits: 3 });
}

export function duration(milliseconds: number): string {
  return milliseconds < 1000 ? `${figure(milliseconds)} ms` : `${figure(milliseconds / 1000)} s`;
}

/** A line whose target, if it has one, is to be some times as fast as the peer. */
export function speedLine(work: string, peer: string, { ours, theirs }: Times, least?: number): Line {
  const ratio = ours <= theirs ? `${figure(theirs / ours)}× faster` : `${figure(ours / theirs)}× slower`;
  const target = least === undefined ? undefined : fasterTarget(theirs / ours, least);
  return { work, hopgate: duration(ours), against: `${peer} ${duration(theirs)}`, ratio, target };
}

export function fasterTarget(speedUp: number, least: number): Line["target"] {
  const holds = speedUp >= least;
  if (least < 1) return { text: `at most ${Number((1 / least).toFixed(1))}× slower`, holds };
  return { text: least === 1 ? "no slower" : `at least ${least}× faster`, holds };
}

/** A line whose target is to take at most some times the peer's time, or memory. */
export function costLine(work: string, peer: string, { ours, theirs }: Times, most: number, show = duration): Line {
  const target = { text: `at most ${most}×`, holds: ours <= most * theirs };
  return { work, hopgate: show(ours), against: `${peer} ${show(theirs)}`, ratio: `${figure(ours / theirs)}×`, target };
}

export function cellsOf({ work, hopgate, against, ratio, target }: Line): string[] {
  const verdict = target?.holds ? "yes" : "**no**";
  return [work, hopgate, against, ratio, target?.text ?? "", target ? verdict : ""];
}

export function markdownTable(lines: readonly Line[]): string {
  const header = ["work", "Hopgate", "against", "ratio", "target", "met"];
  const rows = lines.map(cellsOf);
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column]?.length ?? 0)));
  const format = (cells: readonly string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...rows].map(format).join("\n");
}
