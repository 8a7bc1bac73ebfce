import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import type { Rows } from "../graphql-server.js";
import type { Graph, GraphFiles } from "../graphs.js";
import { Child } from "../processes.js";
import { fileOf } from "../social/files.js";
import { EDGES, NODES, type Properties, SCHEMAS } from "../social/schema.js";

/** The part of `@ladybugdb/core` that is used here. Its own types are there only once it is installed. */
interface Library {
  readonly Database: new (path: string) => { closeSync(): void };
  readonly Connection: new (database: object, threads: number) => Connection;
}

interface Connection {
  querySync(text: string): unknown;
  prepareSync(text: string): object;
  executeSync(statement: object, parameters: object): { getAllSync(): object[]; close(): void };
  closeSync(): void;
}

/** Installs the peers of bench/package.json into a directory, away from Hopgate's own dependencies. */
export async function installLadybug(directory: string): Promise<void> {
  mkdirSync(directory, { recursive: true });
  copyFileSync(new URL("../package.json", import.meta.url), join(directory, "package.json"));
  await new Child("npm", ["install", "--prefix", directory, "--no-audit", "--no-fund"]).finish();
}

/** Ladybug in this process, on all cores, with prepared statements. */
export class Ladybug {
  readonly #database: { closeSync(): void };
  readonly #connection: Connection;
  readonly #prepared = new Map<string, object>();

  constructor(installation: string, path: string) {
    const library: Library = createRequire(join(installation, "package.json"))("@ladybugdb/core");
    this.#database = new library.Database(path);
    this.#connection = new library.Connection(this.#database, availableParallelism());
  }

  static load(installation: string, path: string, { node, edge }: Graph, { plain }: GraphFiles): void {
    const columns = ({ properties }: Graph["node"]): string =>
      properties.map(({ name, type }) => `, ${name} ${type === "int" ? "INT32" : "STRING"}`).join("");
    Ladybug.#create(installation, path, [
      `CREATE NODE TABLE ${node.label} (id INT64 PRIMARY KEY ${columns(node)})`,
      `CREATE REL TABLE ${edge.label} (FROM ${node.label} TO ${node.label} ${columns(edge)})`,
      `COPY ${node.label} FROM ${JSON.stringify(plain.nodes)} (HEADER = false)`,
      `COPY ${edge.label} FROM ${JSON.stringify(plain.edges)} (HEADER = false)`,
    ]);
  }

  /** Loads the social network from the same files as Hopgate. */
  static loadNetwork(installation: string, path: string, directory: string): void {
    const columns = (properties: Properties): string =>
      Object.entries(properties)
        .map(([name, type]) => `, ${name} ${type === "datetime" ? "TIMESTAMP" : type.toUpperCase()}`)
        .join("");
    Ladybug.#create(installation, path, [
      ...Object.entries(NODES).map(
        ([name, properties]) => `CREATE NODE TABLE ${name} (id STRING PRIMARY KEY ${columns(properties)})`,
      ),
      ...Object.entries(EDGES).map(
        ([name, [from, to, properties]]) => `CREATE REL TABLE ${name} (FROM ${from} TO ${to} ${columns(properties)})`,
      ),
      ...SCHEMAS.map((name) => `COPY ${name} FROM ${JSON.stringify(fileOf(directory, name))} (HEADER = true)`),
    ]);
  }

  static #create(installation: string, path: string, statements: readonly string[]): void {
    for (const file of [path, `${path}.wal`]) rmSync(file, { force: true });
    const ladybug = new Ladybug(installation, path);
    for (const statement of [...statements, "CHECKPOINT"]) ladybug.#connection.querySync(statement);
    ladybug.close();
  }

  /** For a statement that gives only numbers. */
  query(text: string, parameters: object): Rows {
    return this.rows(text, parameters).map((row) => row.map(Number));
  }

  rows(text: string, parameters: object): Rows {
    const statement = this.#prepared.get(text) ?? this.#connection.prepareSync(text);
    this.#prepared.set(text, statement);
    const result = this.#connection.executeSync(statement, parameters);
    const rows = result.getAllSync().map((row) => Object.values(row));
    result.close();
    return rows;
  }

  close(): void {
    this.#connection.closeSync();
    this.#database.closeSync();
  }
}
