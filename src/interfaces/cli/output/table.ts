import stringWidth from "string-width";
import wrapAnsi from "wrap-ansi";
import type { Table } from "../../../database/engine/request.js";
import { visible } from "../wording.js";
import { cellText } from "./cell.js";

/** A column is not made narrower than this to fit the terminal. */
const LEAST_WIDTH = 12;
const PLAIN = /^[ -~]*$/;

type Cells = readonly string[];

interface Layout {
  readonly widths: readonly number[];
  readonly toRight: readonly boolean[];
}

/** The lines of a table in a frame, wrapped to `room`. With too many columns for that, each gets a line of its own. */
export function* tableLines({ name, columns, rows }: Table, room = Number.POSITIVE_INFINITY): Generator<string> {
  if (name !== undefined) yield visible(name);
  if (columns.length === 0) return;
  const header = columns.map(visible);
  const body = rows.map((row) => row.map((value) => visible(cellText(value))));
  const widths = widthsOf([header, ...body], room);
  if (widths.reduce((sum, width) => sum + width, frameOf(widths)) <= room) {
    const toRight = columns.map((_, column) => holdsNumbers(rows, column));
    yield* framed(body.length > 0 ? [[header], body] : [[header]], { widths, toRight });
    return;
  }
  const records = (body.length > 0 ? body : [[]]).map((cells) =>
    header.map((title, column) => [title, cells[column] ?? ""]),
  );
  yield* framed(records, { widths: widthsOf(records.flat(), room), toRight: [] });
}

/** With a rule between one group of rows and the next. */
function* framed(groups: readonly (readonly Cells[])[], layout: Layout): Generator<string> {
  const rule = (left: string, middle: string, right: string): string =>
    left + layout.widths.map((width) => "─".repeat(width + 2)).join(middle) + right;
  for (const [position, group] of groups.entries()) {
    yield position === 0 ? rule("┌", "┬", "┐") : rule("├", "┼", "┤");
    for (const cells of group) yield* rowLines(cells, layout);
  }
  yield rule("└", "┴", "┘");
}

function widthsOf(rows: readonly Cells[], room: number): number[] {
  const widest = (rows[0] ?? []).map((_, column) =>
    rows.reduce((most, cells) => Math.max(most, widthOf(cells[column] ?? "")), 0),
  );
  return fitted(widest, room - frameOf(widest));
}

/** The width of the lines and spaces around the cells. */
function frameOf(widths: readonly number[]): number {
  return 3 * widths.length + 1;
}

/** In the terminal's cells, of which an ideograph or an emoji takes two. */
export function widthOf(text: string): number {
  return PLAIN.test(text) ? text.length : stringWidth(text);
}

function holdsNumbers(rows: Table["rows"], column: number): boolean {
  const values = rows.map((row) => row[column] ?? null).filter((value) => value !== null);
  return values.length > 0 && values.every((value) => typeof value === "number");
}

/** Narrow columns keep their width, and the wide ones share what is left. */
function fitted(widths: readonly number[], room: number): number[] {
  let left = room;
  for (const [position, width] of widths.toSorted((first, second) => first - second).entries()) {
    const share = Math.floor(left / (widths.length - position));
    if (width > share) return widths.map((each) => Math.min(each, Math.max(share, LEAST_WIDTH)));
    left -= width;
  }
  return [...widths];
}

function* rowLines(cells: Cells, { widths, toRight }: Layout): Generator<string> {
  const wrapped = widths.map((width, column) => {
    const text = cells[column] ?? "";
    return widthOf(text) <= width ? [text] : wrapAnsi(text, width, { hard: true, trim: false }).split("\n");
  });
  const height = Math.max(...wrapped.map((lines) => lines.length));
  for (let line = 0; line < height; line++) {
    const parts = widths.map((width, column) => {
      const text = wrapped[column]?.[line] ?? "";
      const padding = " ".repeat(Math.max(0, width - widthOf(text)));
      return toRight[column] ? padding + text : text + padding;
    });
    yield `│ ${parts.join(" │ ")} │`;
  }
}
