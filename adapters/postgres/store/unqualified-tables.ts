import { pgTable } from "drizzle-orm/pg-core";
import { defineTables } from "./tables.js";

/** What drizzle-kit reads. Migrations name no Postgres schema, so that they can run in any namespace. */
export const { store, graphs, objects, documents, changes, pruned, tallies, epochs, discarded } = defineTables(pgTable);
