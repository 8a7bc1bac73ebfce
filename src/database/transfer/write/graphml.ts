import type { ElementKind } from "../../../model/values/element.js";
import { type Batch, type Column, LABELS, type Snapshot, textOfCell } from "../batch.js";
import { DECLARATION_KEY } from "../declaration.js";
import { joinLabels } from "../items.js";
import { toXmlText } from "../xml-text.js";

/** Every other type is written as a string. The declaration tells what it is. */
const XML_TYPES: Readonly<Record<string, string>> = {
  bool: "boolean",
  int32: "int",
  uint32: "long",
  int64: "long",
  float: "float",
  double: "double",
};

export async function* graphmlOf({ declaration, batches }: Snapshot): AsyncGenerator<string> {
  const keys = new Keys();
  const declarationKey = keys.idOf("graph", { name: DECLARATION_KEY, type: "string" });
  for (const { kind, properties } of declaration.schemas) {
    for (const column of [{ name: LABELS, type: "string" }, ...properties]) keys.idOf(kind, column);
  }
  yield `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
${keys.declarations()}  <graph edgedefault="directed">
    ${data(declarationKey, JSON.stringify(declaration))}
`;
  for await (const batch of batches) yield elementsOf(batch, keys);
  yield "  </graph>\n</graphml>\n";
}

function elementsOf({ kind, columns, rows }: Batch, keys: Keys): string {
  const labelsKey = keys.idOf(kind, { name: LABELS, type: "string" });
  const ids = columns.map((column) => keys.idOf(kind, column));
  const elements = rows.map(({ keys: [first = "", second = ""], labels, cells }) => {
    const attributes =
      kind === "node" ? `id="${toXmlText(first)}"` : `source="${toXmlText(first)}" target="${toXmlText(second)}"`;
    const values = cells.map((cell, index) => (cell === null ? "" : data(ids[index] as string, textOfCell(cell))));
    const labelData = labels.length === 0 ? "" : data(labelsKey, joinLabels(labels));
    return `    <${kind} ${attributes}>${labelData}${values.join("")}</${kind}>\n`;
  });
  return elements.join("");
}

function data(key: string, text: string): string {
  return `<data key="${key}">${toXmlText(text)}</data>`;
}

/** Schemas share a key where their properties have one name and one type. */
class Keys {
  readonly #ids = new Map<string, string>();

  idOf(owner: ElementKind | "graph", { name, type }: Column): string {
    const attributes = `for="${owner}" attr.name="${toXmlText(name)}" attr.type="${XML_TYPES[type] ?? "string"}"`;
    const id = this.#ids.get(attributes) ?? `d${this.#ids.size}`;
    this.#ids.set(attributes, id);
    return id;
  }

  declarations(): string {
    return [...this.#ids].map(([attributes, id]) => `  <key id="${id}" ${attributes}/>\n`).join("");
  }
}
