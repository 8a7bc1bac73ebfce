import { type ReactNode, useMemo } from "react";
import type { Row, Table } from "../api/statements.js";
import { Clipped } from "../controls/clipped.js";

/** Past this, a span for each token would make the page slow. */
const MAX_HIGHLIGHTED = 150_000;
const TOKEN = /("(?:[^"\\]|\\.)*")(:)?|[\w.+-]+/g;

/** A table as the API gives it. */
export function JsonView({ table }: { readonly table: Table }): ReactNode {
  const text = print(table);
  const content = useMemo(
    () => (text.length > MAX_HIGHLIGHTED ? <Clipped text={text} length={MAX_HIGHLIGHTED} /> : highlight(text)),
    [text],
  );
  return <pre className="json">{content}</pre>;
}

function print({ name, columns, rows }: Table): string {
  const members = [
    ...(name === null ? [] : [`"name": ${JSON.stringify(name)}`]),
    `"columns": ${printRow(columns)}`,
    `"rows": ${block("[", rows.map(printRow), "]")}`,
  ];
  return block("{", members, "}");
}

function block(opening: string, items: readonly string[], closing: string): string {
  if (items.length === 0) return opening + closing;
  return `${opening}\n  ${items.join(",\n").replaceAll("\n", "\n  ")}\n${closing}`;
}

/** A row of plain values takes one line. */
function printRow(row: Row): string {
  if (row.some((value) => typeof value === "object" && value !== null)) return JSON.stringify(row, null, 2);
  return `[${row.map((value) => JSON.stringify(value)).join(", ")}]`;
}

function highlight(text: string): ReactNode[] {
  const pieces: ReactNode[] = [];
  let end = 0;
  for (const { 0: token, 1: quoted, 2: colon, index } of text.matchAll(TOKEN)) {
    const kindOfQuoted = colon ? "token-property" : "token-string";
    pieces.push(
      text.slice(end, index),
      <span key={index} className={quoted ? kindOfQuoted : "token-number"}>
        {token}
      </span>,
    );
    end = index + token.length;
  }
  return [...pieces, text.slice(end)];
}
