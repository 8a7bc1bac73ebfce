import { type Column, KEY_NAMES, LABELS, type Row, type Snapshot, textOfCell } from "../batch.js";
import { MANIFEST_FILE } from "../declaration.js";
import { joinLabels } from "../items.js";
import { csvText, csvValue } from "./csv-field.js";

/** One file for each schema that has elements, and last the manifest. The pieces of a file come together. */
export async function* csvFilesOf({ declaration, batches }: Snapshot): AsyncGenerator<{ file: string; text: string }> {
  const files = new Map<string, string>();
  for await (const { kind, file: schema, columns, rows } of batches) {
    let file = files.get(`${kind} ${schema}`);
    if (file === undefined) {
      file = unusedFileName(declaration.open ? `${kind}s` : `${kind}s-${schema}`, [...files.values()]);
      files.set(`${kind} ${schema}`, file);
      const titles = [...KEY_NAMES[kind], LABELS, ...columns.map(({ name, type }) => `${name}:${type}`)];
      yield { file, text: `${titles.map(csvText).join(",")}\n` };
    }
    yield { file, text: rows.map((row) => csvLine(row, columns)).join("") };
  }
  yield { file: MANIFEST_FILE, text: `${JSON.stringify({ ...declaration, files: [...files.values()] }, null, 2)}\n` };
}

/** A schema's name is the user's text, and some file systems ignore letter case. */
function unusedFileName(wanted: string, taken: readonly string[]): string {
  const stem = wanted.replace(/[^\w-]+/g, "_");
  for (let number = 1; ; number++) {
    const name = number === 1 ? `${stem}.csv` : `${stem}-${number}.csv`;
    if (!taken.some((other) => other.toLowerCase() === name.toLowerCase())) return name;
  }
}

function csvLine({ keys, labels, cells }: Row, columns: readonly Column[]): string {
  const values = cells.map((cell, index) => {
    if (cell === null) return "";
    const text = textOfCell(cell);
    const type = columns[index]?.type;
    return type === "string" || type === "text" ? csvText(text) : csvValue(text);
  });
  return `${[...keys.map(csvText), labels.length === 0 ? "" : csvText(joinLabels(labels)), ...values].join(",")}\n`;
}
