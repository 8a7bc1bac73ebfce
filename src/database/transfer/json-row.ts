import { type Batch, type Cell, KEY_NAMES, LABELS, type Row } from "./batch.js";

/** The `"name":value` members of a row in JSON Lines. */
export function jsonMembers({ kind, columns }: Batch, { keys, labels, cells }: Row): string[] {
  const members = [...KEY_NAMES[kind].map((name, index) => member(name, keys[index] ?? "")), member(LABELS, labels)];
  for (const [index, { name }] of columns.entries()) {
    const cell = cells[index] ?? null;
    if (cell !== null) members.push(member(name, cell));
  }
  return members;
}

export function member(name: string, cell: NonNullable<Cell>): string {
  const json = typeof cell === "object" && "json" in cell ? cell.json : JSON.stringify(cell);
  return `${JSON.stringify(name)}:${json}`;
}
