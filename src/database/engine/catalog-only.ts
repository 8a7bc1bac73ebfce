import type { Catalog } from "../../model/catalog/catalog.js";
import { HopgateError } from "../../model/errors/error.js";
import type { Transaction } from "../../storage/adapter/contract.js";

const NEEDS_STORE = new HopgateError("CONFLICT", "The query needs a transaction.");

function needsStore(): never {
  throw NEEDS_STORE;
}

/** Stands in for a transaction, for queries that read only their parameters. Whatever asks for stored data fails. */
export function catalogOnly(catalog: Catalog): Transaction {
  const reads = { scan: needsStore, fetch: needsStore, fetchByIds: needsStore, expand: needsStore };
  return {
    catalog,
    graph: (definition) => ({ definition, ...reads, insert: needsStore, update: needsStore, delete: needsStore }),
    newGraphId: needsStore,
    saveGraph: needsStore,
    dropGraph: needsStore,
    saveObject: needsStore,
    readDocuments: needsStore,
    saveDocument: needsStore,
    commit: needsStore,
    rollback: needsStore,
  };
}
