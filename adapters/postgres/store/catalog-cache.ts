import { type Catalog, type GraphDefinition, required } from "hopgate/adapter";
import type { Connection } from "../client/connection.js";
import { withDrizzle } from "../client/drizzle.js";
import type { Layout } from "../layout/layout.js";
import type { Tables } from "./tables.js";

/** Transactions that began on either side of a change ask for neighbouring versions. */
const KEPT_VERSIONS = 4;

/**
 * The catalog's version, when selected from the table `store`. It is a sum to which every change adds, so changes to
 * different graphs share no row and cannot conflict.
 */
export function catalogVersion(layout: Layout): string {
  return `revision + (SELECT coalesce(sum(revision), 0) FROM ${layout.qualify("graphs")})`;
}

/** The committed catalogs of one epoch by version, so that beginning a transaction reads one number. */
export class CatalogCache {
  private readonly byVersion = new Map<number, Catalog>();
  /** By id and revision. A graph that has not changed stays the same object, which others use as a cache key. */
  private definitions = new Map<string, GraphDefinition>();
  /** The last one that a transaction saw, which may be out of date. */
  recent: Catalog | undefined;

  constructor(private readonly tables: Tables) {}

  /** `version` is what the connection's snapshot sees. */
  async at(version: number, connection: Connection, signal: AbortSignal): Promise<Catalog> {
    this.recent = this.byVersion.get(version) ?? (await this.load(version, connection, signal));
    return this.recent;
  }

  private async load(version: number, connection: Connection, signal: AbortSignal): Promise<Catalog> {
    const { graphs, objects } = this.tables;
    const [graphRows, objectRows] = await withDrizzle(connection, signal, (db) =>
      Promise.all([
        db.select().from(graphs).orderBy(graphs.id),
        db.select().from(objects).orderBy(objects.kind, objects.name),
      ]),
    );
    this.definitions = new Map(
      graphRows.map(({ id, revision, definition }) => {
        const key = `${id} ${revision}`;
        return [key, this.definitions.get(key) ?? JSON.parse(definition)];
      }),
    );
    const catalog: Catalog = {
      version,
      graphs: [...this.definitions.values()],
      objects: objectRows.map(({ kind, name, body }) => ({ kind, name, body: JSON.parse(body) })),
    };
    this.byVersion.set(version, catalog);
    if (this.byVersion.size > KEPT_VERSIONS) this.byVersion.delete(required(this.byVersion.keys().next().value, "key"));
    return catalog;
  }
}
