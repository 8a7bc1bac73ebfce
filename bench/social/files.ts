import { closeSync, mkdirSync, openSync, writeSync } from "node:fs";
import { join } from "node:path";
import { EDGES, NODES, type Properties, type Schema } from "./schema.js";

const LINES_PER_WRITE = 20_000;

export function fileOf(directory: string, schema: string): string {
  return join(directory, `${schema}.csv`);
}

interface OpenFile {
  readonly descriptor: number;
  readonly lines: string[];
}

/** One CSV file for each schema, which both Hopgate and Ladybug read. No cell needs quotes. */
export class NetworkFiles {
  readonly #files = new Map<string, OpenFile>();

  constructor(directory: string) {
    mkdirSync(directory, { recursive: true });
    const start = (schema: string, keys: readonly string[], properties: Properties): void => {
      const header = [...keys, ...Object.entries(properties).map(([name, type]) => `${name}:${type}`)].join();
      this.#files.set(schema, { descriptor: openSync(fileOf(directory, schema), "w"), lines: [header] });
    };
    for (const [schema, properties] of Object.entries(NODES)) start(schema, ["_id"], properties);
    for (const [schema, [, , properties]] of Object.entries(EDGES)) start(schema, ["_from", "_to"], properties);
  }

  add(schema: Schema, ...cells: readonly (string | number)[]): void {
    const file = this.#files.get(schema) as OpenFile;
    if (file.lines.push(cells.join()) >= LINES_PER_WRITE) flush(file);
  }

  close(): void {
    for (const file of this.#files.values()) {
      flush(file);
      closeSync(file.descriptor);
    }
  }
}

function flush({ descriptor, lines }: OpenFile): void {
  if (lines.length > 0) writeSync(descriptor, `${lines.splice(0).join("\n")}\n`);
}
