import { sql } from "drizzle-orm";
import {
  bigint,
  customType,
  index,
  integer,
  type PgTableFn,
  pgSchema,
  primaryKey,
  text,
  timestamp,
} from "drizzle-orm/pg-core";

/** Ordered by code point, whatever the database's locale. */
const exactText = customType<{ data: string }>({ dataType: () => 'text COLLATE "C"' });
/** JSON text, kept as written. `jsonb` would reorder keys and refuse U+0000. */
const jsonText = customType<{ data: string }>({ dataType: () => "json" });
const transactionId = customType<{ data: string }>({ dataType: () => "xid8" });
const snapshot = customType<{ data: string }>({ dataType: () => "pg_snapshot" });

/** The tables that every store has. After a change here, `npm run migrations` writes the next migration. */
// The return type is left to inference, because it is Drizzle's description of every column.
export function defineTables<Namespace extends string | undefined>(table: PgTableFn<Namespace>) {
  return {
    /** One row. */
    store: table("store", {
      id: integer("id").primaryKey(),
      /** How many migrations have been applied. */
      format: integer("format").notNull(),
      /** With the graphs' revisions, this sums to the catalog's version. */
      revision: bigint("revision", { mode: "number" }).notNull(),
      /** The key of encrypted properties, in base64. With a salt, it is itself sealed by the operator's secret. */
      dataKey: text("data_key").notNull(),
      keySalt: text("key_salt"),
    }),

    graphs: table("graphs", {
      id: integer("id").primaryKey().generatedByDefaultAsIdentity(),
      name: exactText("name").notNull().unique(),
      revision: bigint("revision", { mode: "number" }).notNull(),
      definition: jsonText("definition").notNull(),
    }),

    objects: table(
      "objects",
      { kind: exactText("kind").notNull(), name: exactText("name").notNull(), body: jsonText("body").notNull() },
      ({ kind, name }) => [primaryKey({ columns: [kind, name] })],
    ),

    documents: table(
      "documents",
      {
        collection: exactText("collection").notNull(),
        key: exactText("key").notNull(),
        body: jsonText("body").notNull(),
      },
      ({ collection, key }) => [primaryKey({ columns: [collection, key] })],
    ),

    changes: table(
      "changes",
      {
        graphId: integer("graph_id").notNull(),
        id: bigint("id", { mode: "number" }).generatedAlwaysAsIdentity(),
        xid: transactionId("xid").notNull().default(sql`pg_current_xact_id()`),
        createdAt: timestamp("created_at", { withTimezone: true }).notNull().default(sql`clock_timestamp()`),
        body: text("body").notNull(),
      },
      ({ graphId, id, xid }) => [primaryKey({ columns: [graphId, id] }), index("changes_by_xid").on(graphId, xid)],
    ),

    /** The latest transactions to have lost changes to pruning, by which an expired cursor is known. */
    pruned: table(
      "pruned",
      {
        graphId: integer("graph_id").notNull(),
        xid: transactionId("xid").notNull(),
        lastId: bigint("last_id", { mode: "number" }).notNull(),
      },
      ({ graphId, xid }) => [primaryKey({ columns: [graphId, xid] })],
    ),

    /** How many changes of each graph a recent snapshot saw. Only changes that it saw are pruned. */
    tallies: table("tallies", {
      graphId: integer("graph_id").primaryKey(),
      seen: snapshot("seen").notNull(),
      count: bigint("count", { mode: "number" }).notNull(),
    }),

    /** The runs of servers that led to this copy of the store. Each is recorded before anything is written in it. */
    epochs: table("epochs", {
      id: text("id").primaryKey(),
      /** The cluster and the table in which the row was written, which a dump does not keep. */
      origin: text("origin").notNull(),
      /** Every write of an earlier epoch has a lower id, and every write of this one a higher. */
      xid: transactionId("xid").notNull().default(sql`pg_current_xact_id()`),
      /** As the epoch began. */
      catalogVersion: bigint("catalog_version", { mode: "number" }).notNull(),
    }),

    /** What has left the catalog, and will be dropped once no snapshot can need it. */
    discarded: table("discarded", {
      id: bigint("id", { mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
      kind: text("kind", { enum: ["table", "index", "column"] }).notNull(),
      /** The table or index, by its name within the namespace. */
      relation: text("relation").notNull(),
      column: text("column_name"),
    }),
  };
}

export type Tables = ReturnType<typeof defineTables<string>>;

export function tablesIn(namespace: string): Tables {
  return defineTables(pgSchema(namespace).table);
}
