import { writeFileSync } from "node:fs";
import { join } from "node:path";
import {
  type Database,
  type ExportRequest,
  exportGraph,
  type ImportRequest,
  importFiles,
  open,
  type RunningGateway,
  serve,
} from "hopgate";
import { afterAll, beforeAll } from "vitest";
import { snapshotWriter } from "../../src/database/transfer/export-graph.js";
import { runImport } from "../../src/database/transfer/import-files.js";
import { receiveSnapshot, sendLoad } from "../../src/database/transfer/remote.js";
import { toStoredJson } from "../../src/model/values/stored-json.js";
import { typeName } from "../../src/model/values/type-name.js";
import { transact } from "../../src/storage/adapter/transact.js";
import { scratchDirectory } from "../support/scratch.js";
import { STORES, type Store } from "../support/stores.js";

export const { signal } = new AbortController();

export const WAYS = STORES.slice(0, 2).flatMap((store) => [
  { name: `straight on ${store.name}`, store, remote: false },
  { name: `through a gateway on ${store.name}`, store, remote: true },
]);

export type Files = Record<string, string | Uint8Array>;

/** Writes the files, and gives their paths. */
export function saved(files: Files) {
  const directory = scratchDirectory();
  return Object.entries(files).map(([name, content]) => {
    writeFileSync(join(directory, name), content);
    return join(directory, name);
  });
}

/** A store for the tests of one `describe`, and one way to reach it. */
export class Site {
  database!: Database;
  gateway!: RunningGateway;
  notes: string[] = [];
  #graphs = 0;

  constructor(readonly way: { store: Store; remote: boolean } = { store: STORES[0] as Store, remote: false }) {
    beforeAll(async () => {
      this.database = await open(await way.store.open());
      if (way.remote) this.gateway = await serve(this.database, { port: 0 });
    });
    afterAll(async () => {
      await this.gateway?.close();
      await this.database.close();
    });
  }

  freshName() {
    return `graph${++this.#graphs}`;
  }

  import(options: ImportRequest) {
    this.notes = [];
    const request = { ...options, signal, notify: (note: string) => void this.notes.push(note) };
    if (!this.way.remote) return importFiles(this.database, request);
    return runImport(request, (load) => sendLoad({ url: this.gateway.url, graph: options.graph, signal }, load));
  }

  export(request: ExportRequest) {
    if (!this.way.remote) return exportGraph(this.database, request);
    return receiveSnapshot({ url: this.gateway.url, graph: request.graph, signal }, snapshotWriter(request));
  }

  /** Imports the files into a new graph, and gives all that is in it. */
  async graphOf(files: Files, options: Partial<ImportRequest> = {}) {
    const graph = this.freshName();
    await this.import({ graph, files: saved(files), ...options });
    return this.contents(graph);
  }

  async rows(graph: string, text: string) {
    return (await this.database.execute({ graph, text })).tables[0]?.rows;
  }

  definition(name: string) {
    return transact(this.database.services.adapter, { access: "read" }, signal, async ({ catalog }) =>
      catalog.graphs.find((graph) => graph.name === name),
    );
  }

  /** The types by schema, and every element with its values in the stored form, which loses nothing. */
  async contents(name: string) {
    const graph = await this.definition(name);
    if (!graph) throw new Error(`No graph ${name}`);
    const types: Record<string, Record<string, string>> = {};
    const elements: [string, Record<string, unknown>][] = [];
    const ids = new Map<number, string>();
    await transact(this.database.services.adapter, { access: "read" }, signal, async (transaction) => {
      for (const { kind, id, name, properties } of graph.schemas.toSorted((a, b) => b.kind.localeCompare(a.kind))) {
        const own = properties.map((property) => [property.name, typeName(property.type, "UQL")]);
        if (name !== "default" || own.length > 0) types[name] = Object.fromEntries(own);
        for await (const records of transaction.graph(graph).scan(kind, id, "all", signal)) {
          for (const record of records) {
            if ("id" in record) ids.set(record.uuid, record.id);
            const key = "id" in record ? record.id : `${ids.get(record.from)}>${ids.get(record.to)}`;
            const values = [...record.properties].map(([property, value]) => [property, toStoredJson(value)]);
            elements.push([`${key} ${graph.open ? record.labels.join("&") : name}`, Object.fromEntries(values)]);
          }
        }
      }
    });
    return { types, count: elements.length, elements: Object.fromEntries(elements) };
  }
}
