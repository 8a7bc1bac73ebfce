import { and, eq, gte, lt, sql } from "drizzle-orm";
import type { PgRemoteDatabase } from "drizzle-orm/pg-proxy";
import {
  type BeginOptions,
  type BulkLoader,
  type Catalog,
  type GraphDefinition,
  type Json,
  required,
  type SchemaDefinition,
  type StoredDocument,
  type Transaction,
} from "hopgate/adapter";
import { withDrizzle } from "../client/drizzle.js";
import { textAt } from "../client/wire.js";
import { CopyLoader } from "../graph/bulk-load.js";
import { GraphSession } from "../graph/graph-session.js";
import { PostgresGraph } from "../graph/store.js";
import { lockTableName } from "../layout/layout.js";
import type { Begun } from "./begin.js";
import type { Epoch } from "./epochs.js";
import { dataTables, reshape, withMovedSchemas } from "./reshape.js";
import type { Store } from "./store.js";
import type { Discarded } from "./sweeper.js";
import { lockTables } from "./table-locks.js";

/** Committed versions are never negative, so nothing cached for a draft is mistaken for another catalog's. */
let lastDraftVersion = 0;

export class PostgresTransaction implements Transaction {
  catalog: Catalog;
  readonly scope: GraphSession;
  readonly epoch: Epoch;
  /** That of the snapshot, whatever the transaction changes. */
  readonly catalogVersion: number;
  /** The graphs whose change logs have grown. */
  readonly loggedGraphs = new Set<number>();
  private savepoints = 0;
  private hasDiscarded = false;
  private hasLoaded = false;

  constructor(
    private readonly store: Store,
    private readonly options: BeginOptions,
    { channel, epoch, catalog }: Begun,
    protected readonly signal: AbortSignal,
  ) {
    this.epoch = epoch;
    this.catalogVersion = catalog.version;
    this.catalog = catalog;
    this.scope = new GraphSession(channel, store.layout, store.statistics);
  }

  graph(definition: GraphDefinition): PostgresGraph {
    return new PostgresGraph(this.scope, definition);
  }

  async newGraphId(signal: AbortSignal): Promise<number> {
    const sequence = this.store.layout.qualify("graphs_id_seq");
    const [row] = await this.scope.connection.query(`SELECT nextval('${sequence}')`, [], signal);
    return Number(textAt(row, 0));
  }

  async saveGraph(given: GraphDefinition, signal: AbortSignal): Promise<void> {
    const before = this.findGraph(given.id);
    const graph = withMovedSchemas(this.store.layout, before, given);
    const { graphs } = this.store.tables;
    const row = { name: graph.name, definition: JSON.stringify(graph) };
    await this.drizzle(signal, (db) =>
      db
        .insert(graphs)
        .values({ id: graph.id, revision: 1, ...row })
        .onConflictDoUpdate({ target: graphs.id, set: { ...row, revision: sql`${graphs.revision} + 1` } }),
    );

    const { locks, statements, createdTables, discarded } = reshape(this.store.layout, before, graph);
    await lockTables(this.scope.connection, locks, this.options.repeatable ? this.store.readers : undefined, signal);
    await this.scope.connection.pipeline(
      statements.map((text) => ({ text, prepare: false })),
      signal,
    );
    for (const table of createdTables) this.scope.created.add(table);
    await this.discard(discarded, signal);

    const others = this.catalog.graphs;
    this.redefine({ graphs: before ? others.map((other) => (other === before ? graph : other)) : [...others, graph] });
  }

  async dropGraph(id: number, signal: AbortSignal): Promise<void> {
    const graph = this.findGraph(id);
    if (!graph) return;
    const { graphs, changes, pruned } = this.store.tables;
    const [row] = await this.drizzle(signal, async (db) => {
      await db.delete(changes).where(eq(changes.graphId, id));
      await db.delete(pruned).where(eq(pruned.graphId, id));
      return db.delete(graphs).where(eq(graphs.id, id)).returning({ revision: graphs.revision });
    });
    // The graph's share of the version moves to the store's row, so that the sum still grows.
    await this.raiseVersion(required(row, "graph row").revision + 1, signal);
    const tables = [...dataTables(this.store.layout, graph), lockTableName(id)];
    await this.discard(
      tables.map((relation) => ({ kind: "table", relation })),
      signal,
    );
    this.redefine({ graphs: this.catalog.graphs.filter((other) => other !== graph) });
  }

  async saveObject(kind: string, name: string, body: Json | undefined, signal: AbortSignal): Promise<void> {
    const { objects } = this.store.tables;
    await this.raiseVersion(1, signal);
    await this.drizzle<unknown>(signal, (db) => {
      if (body === undefined) return db.delete(objects).where(and(eq(objects.kind, kind), eq(objects.name, name)));
      const row = { kind, name, body: JSON.stringify(body) };
      return db
        .insert(objects)
        .values(row)
        .onConflictDoUpdate({ target: [objects.kind, objects.name], set: { body: row.body } });
    });
    const others = this.catalog.objects.filter((object) => object.kind !== kind || object.name !== name);
    this.redefine({ objects: body === undefined ? others : [...others, { kind, name, body }] });
  }

  async readDocuments(collection: string, prefix: string, signal: AbortSignal): Promise<readonly StoredDocument[]> {
    const { documents } = this.store.tables;
    // Keys are ASCII, so U+0080 sorts after every way in which one can go on.
    const inRange = and(gte(documents.key, prefix), lt(documents.key, `${prefix}\u0080`));
    const rows = await this.drizzle(signal, (db) =>
      db
        .select()
        .from(documents)
        .where(and(eq(documents.collection, collection), inRange))
        .orderBy(documents.key),
    );
    return rows.map(({ key, body }) => ({ key, body: JSON.parse(body) }));
  }

  async saveDocument(collection: string, key: string, body: Json | undefined, signal: AbortSignal): Promise<void> {
    const { documents } = this.store.tables;
    await this.drizzle<unknown>(signal, (db) => {
      if (body === undefined) {
        return db.delete(documents).where(and(eq(documents.collection, collection), eq(documents.key, key)));
      }
      const row = { collection, key, body: JSON.stringify(body) };
      return db
        .insert(documents)
        .values(row)
        .onConflictDoUpdate({ target: [documents.collection, documents.key], set: { body: row.body } });
    });
  }

  async savepoint(signal: AbortSignal): Promise<() => Promise<void>> {
    const { catalog } = this;
    const name = `savepoint${this.savepoints++}`;
    await this.scope.connection.execute(`SAVEPOINT ${name}`, [], signal);
    return async () => {
      await this.scope.connection.rollbackTo(name, signal);
      this.catalog = catalog;
    };
  }

  truncate(graph: GraphDefinition, schema: SchemaDefinition, signal: AbortSignal): Promise<void> {
    return this.graph(graph).truncate(schema, signal);
  }

  bulkLoad(graphId: number, signal: AbortSignal): Promise<BulkLoader> {
    this.hasLoaded = true;
    return CopyLoader.start(this.scope, () => required(this.findGraph(graphId), "graph"), signal);
  }

  async commit(): Promise<void> {
    if (this.options.access === "read") return this.rollback();
    try {
      await this.scope.connection.commit(this.signal);
    } finally {
      await this.rollback();
    }
    const { notifier, statistics, sweeper } = this.store;
    const refreshes = [...this.scope.written].map(([table, rows]) => statistics.changed(table, rows));
    // Whoever loads a graph queries it next, or exits, so this is no time to work in the background.
    if (this.hasLoaded) await Promise.all(refreshes);
    // A notification that came first would hinder the vacuum.
    for (const graphId of this.loggedGraphs) notifier.announce(graphId);
    if (this.hasDiscarded) await sweeper.sweep();
  }

  /** Nothing depends on when a transaction that only read ends, so its caller does not wait. */
  async rollback(): Promise<void> {
    const ended = this.scope.connection.rollback();
    if (this.options.access !== "read") await ended;
  }

  drizzle<T>(signal: AbortSignal, work: (db: PgRemoteDatabase) => PromiseLike<T>): Promise<T> {
    return withDrizzle(this.scope.connection, signal, work);
  }

  findGraph(id: number): GraphDefinition | undefined {
    return this.catalog.graphs.find((graph) => graph.id === id);
  }

  private redefine(parts: Partial<Catalog>): void {
    this.catalog = { ...this.catalog, ...parts, version: --lastDraftVersion };
  }

  private async raiseVersion(by: number, signal: AbortSignal): Promise<void> {
    const { store } = this.store.tables;
    await this.drizzle(signal, (db) => db.update(store).set({ revision: sql`${store.revision} + ${by}` }));
  }

  private async discard(items: Discarded[], signal: AbortSignal): Promise<void> {
    if (items.length === 0) return;
    this.hasDiscarded = true;
    await this.drizzle(signal, (db) => db.insert(this.store.tables.discarded).values(items));
  }
}
