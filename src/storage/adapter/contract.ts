import type { Catalog, GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import type {
  EdgeRecord,
  ElementKind,
  ElementRecord,
  NodeRecord,
  RecordOf,
  Selection,
} from "../../model/values/element.js";
import type { Json } from "../../model/values/value.js";
import type {
  AdapterCapabilities,
  ReaderCapabilities,
  StoreCapabilities,
  TransactionCapabilities,
} from "./capabilities.js";

/**
 * A place to keep graphs. This file is the required core: with only these methods, every statement works.
 *
 * The engine checks types, constraints and references before it writes, so an adapter checks nothing. In return,
 * write transactions must be serialisable, which one writer at a time satisfies. An adapter that lets them overlap
 * throws a `CONFLICT` error at the loser, and the engine runs it again.
 */
export interface StorageAdapter extends AdapterCapabilities {
  begin(options: BeginOptions, signal: AbortSignal): Promise<Transaction>;
  close(): Promise<void>;
}

/** The default export of a module that `--adapter` names. It is given the text of `--storage`. */
export type OpenAdapter = (storage: string) => StorageAdapter | Promise<StorageAdapter>;

export interface BeginOptions {
  /**
   * `read` sees one snapshot and never waits for a writer. `write` may overlap others. `exclusive` waits for the
   * other writers of `graph` to end and keeps new ones out, so it does not lose to them. Only it changes the catalog.
   */
  readonly access: "read" | "write" | "exclusive";
  /** The name of the only graph whose elements or definition will change. Without it, only documents and objects will. */
  readonly graph?: string;
  /** The engine aborts the signal after this long. An adapter with a server may set the same limit there. */
  readonly timeoutMs?: number;
  /**
   * The transaction only reads, most likely by running one fragment, and the engine will run it again without this
   * hint if anything fails. So an adapter may start from the last catalog that it saw, if it checks that by the commit.
   */
  readonly hopeful?: boolean;
  /** The engine runs the transaction again after a `CONFLICT`, so it may give way and need not wait with locks held. */
  readonly repeatable?: boolean;
  /**
   * An adapter with a limited number of connections should keep these reads apart from the others. A `stream` stays
   * open for as long as its client takes, and a `health` check must answer however busy the others are.
   */
  readonly lane?: "stream" | "health";
}

/**
 * Reads one graph, as of one snapshot plus the transaction's own writes. Calls may overlap: the engine reads and
 * fetches while a scan is open, and abandons a scan that it no longer needs. Results come in any order.
 */
export interface GraphReader extends ReaderCapabilities {
  readonly definition: GraphDefinition;

  scan<K extends ElementKind>(
    kind: K,
    schemaId: number,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncIterable<readonly RecordOf[K][]>;

  /** Those of the elements that exist. The `uuids` are distinct, and may name any schema, even one that is gone. */
  fetch<K extends ElementKind>(
    kind: K,
    uuids: readonly number[],
    selection: Selection,
    signal: AbortSignal,
  ): Promise<readonly RecordOf[K][]>;

  /** Those of the nodes that exist, by distinct `_id`s. */
  fetchByIds(ids: readonly string[], selection: Selection, signal: AbortSignal): Promise<readonly NodeRecord[]>;

  expand(request: ExpandRequest, signal: AbortSignal): AsyncIterable<readonly EdgeRecord[]>;
}

/** Asks for the edges of some schemas that leave (`out`) or enter (`in`) any of some distinct nodes. */
export interface ExpandRequest {
  readonly nodes: readonly number[];
  readonly direction: "out" | "in";
  readonly schemaIds: readonly number[];
  readonly selection: Selection;
  /** A hint, which may be ignored: only the edges whose other end is one of these are needed. */
  readonly farNodes?: readonly number[];
}

export type NewElement<K extends ElementKind> = Omit<RecordOf[K], "uuid">;

export interface GraphStore extends GraphReader, StoreCapabilities {
  /** Returns the new `uuid`s in order: `makeUuid(schema.id, serial)`, with serials from 1 that are not used again. */
  insert<K extends ElementKind>(
    schema: SchemaDefinition & { readonly kind: K },
    elements: readonly NewElement<K>[],
    signal: AbortSignal,
  ): Promise<readonly number[]>;

  /** Replaces the labels and all the properties of existing elements of one schema. */
  update(schema: SchemaDefinition, elements: readonly ElementRecord[], signal: AbortSignal): Promise<void>;

  /** Deletes existing elements of one schema. The engine deletes a node's edges first. */
  delete(schema: SchemaDefinition, uuids: readonly number[], signal: AbortSignal): Promise<void>;
}

/** A JSON value that the engine keeps beside the graphs, such as a job. Changing one leaves the catalog alone. */
export interface StoredDocument {
  readonly key: string;
  readonly body: Json;
}

export interface Transaction extends TransactionCapabilities {
  /** As of the snapshot, with this transaction's own changes. */
  readonly catalog: Catalog;

  /** `definition` comes from the current `catalog`. */
  graph(definition: GraphDefinition): GraphStore;

  /** An id that no graph has had. */
  newGraphId(signal: AbortSignal): Promise<number>;

  /**
   * Creates the graph with this id or changes it to match; `graphChanges` lists what differs. A dropped schema takes
   * its elements with it, and the engine has already deleted the edges of its nodes.
   */
  saveGraph(definition: GraphDefinition, signal: AbortSignal): Promise<void>;
  dropGraph(id: number, signal: AbortSignal): Promise<void>;

  /** Sets an entry of `catalog.objects`, or removes it when `body` is undefined. */
  saveObject(kind: string, name: string, body: Json | undefined, signal: AbortSignal): Promise<void>;

  /** The documents whose keys start with `prefix`, in order of key. Keys are ASCII. */
  readDocuments(collection: string, prefix: string, signal: AbortSignal): Promise<readonly StoredDocument[]>;
  /** Sets a document, or removes it when `body` is undefined. */
  saveDocument(collection: string, key: string, body: Json | undefined, signal: AbortSignal): Promise<void>;

  commit(): Promise<void>;
  /** Never fails, and does nothing once the transaction has ended. */
  rollback(): Promise<void>;
}
