import type { GraphDefinition, IndexDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import type { ElementRecord } from "../../model/values/element.js";
import type { PackedKind } from "../../model/values/packed.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import type { ChangeLog } from "./change-log.js";
import type { NewElement, StorageAdapter } from "./contract.js";
import type { Fragment, PushdownOffer } from "./pushdown.js";

/** What an adapter may add to the core. Each entry says what the engine does without it. */
export interface AdapterCapabilities {
  /** Takes over a plan that it can answer exactly, or declines. Without it, the engine runs every operator. */
  pushdown?(offer: PushdownOffer): Fragment | undefined;

  /** Without it, the engine keeps a log in memory, which only covers writes made through this process. */
  readonly changeLog?: ChangeLog;

  /**
   * A copy of the store for reads whose elements may be a little out of date, though not their catalog. If anything
   * fails on it, the commit included, the engine reads again from the adapter itself.
   */
  readonly replica?: Pick<StorageAdapter, "begin">;

  /**
   * Builds an index that is already in the committed catalog, without blocking writers. Without it, an index is
   * only recorded, and queries scan.
   */
  buildIndex?(graph: GraphDefinition, index: IndexDefinition, signal: AbortSignal): Promise<void>;

  /** Reclaims space and refreshes statistics. Without it, there is nothing to reclaim. */
  compact?(graph: GraphDefinition, signal: AbortSignal): Promise<void>;
}

export interface TransactionCapabilities {
  /**
   * Marks this moment, and returns a function that undoes everything since, and may be called again. Without it,
   * the engine goes back by starting over and running the earlier statements again.
   */
  savepoint?(signal: AbortSignal): Promise<() => Promise<void>>;

  /** Deletes every element of a schema, whose nodes have no edges left. Without it, the engine scans and deletes. */
  truncate?(graph: GraphDefinition, schema: SchemaDefinition, signal: AbortSignal): Promise<void>;

  /** Starts a load in an exclusive transaction. Without it, the engine inserts batch by batch. */
  bulkLoad?(graphId: number, signal: AbortSignal): Promise<BulkLoader>;
}

export interface ReaderCapabilities {
  /** How many elements a schema has, exactly. Without it, the engine scans. */
  count?(schema: SchemaDefinition, signal: AbortSignal): Promise<number>;

  /** Roughly how many, at little cost, to order joins by. Without it, schemas are taken to be the same size. */
  estimate?(schema: SchemaDefinition, signal: AbortSignal): Promise<number>;

  /**
   * At least the whole elements whose `properties` equal one of `keys`, which hold no null and have the properties'
   * types. It serves constraints. Without it, the engine scans.
   */
  fetchByValues?(
    schema: SchemaDefinition,
    properties: readonly string[],
    keys: readonly (readonly Value[])[],
    signal: AbortSignal,
  ): Promise<readonly ElementRecord[]>;

  /** The edges of a schema as packed columns, for the snapshot in memory. Without it, the engine scans. */
  scanTopology?(schemaId: number, signal: AbortSignal): AsyncIterable<TopologyChunk>;

  /**
   * One property of a schema's elements, for the snapshot in memory. `name` may also be `_uuid`, or for nodes `_id`.
   * Elements in which it is null may be left out. Without it, the engine scans.
   */
  scanColumn?(schema: SchemaDefinition, name: string, signal: AbortSignal): AsyncIterable<ColumnChunk>;

  /** About `count` whole elements of a schema, spread over all of it, to order joins by. Without it, the engine guesses. */
  sample?(schema: SchemaDefinition, count: number, signal: AbortSignal): Promise<readonly ElementRecord[]>;
}

/** Some elements and their values of one property, by position. */
export interface ColumnChunk {
  /** In an open graph, those of every element in the chunk. */
  readonly labels?: readonly string[];
  readonly uuids: Float64Array;
  /** Among packed numbers, NaN is null. */
  readonly values: readonly Value[] | { readonly kind: PackedKind; readonly numbers: Float64Array };
}

export interface StoreCapabilities {
  /**
   * Like `insert`, unless a node of the graph has one of the `_id`s, or two of them are the same. Then it inserts
   * nothing, and gives undefined. Without it, the engine looks the `_id`s up first.
   */
  insertIfIdsFree?(
    schema: SchemaDefinition & { readonly kind: "node" },
    nodes: readonly NewElement<"node">[],
    signal: AbortSignal,
  ): Promise<readonly number[] | undefined>;
}

/** Three columns of `uuid`s, of one length. */
export interface TopologyChunk {
  /** In an open graph, those of every edge in the chunk. If they are left out there, the engine scans instead. */
  readonly labels?: readonly string[];
  readonly edges: Float64Array;
  readonly from: Float64Array;
  readonly to: Float64Array;
}

export interface BulkNode {
  /** Names the row in a {@link BulkFault}. */
  readonly row: number;
  readonly id: string;
  readonly labels: readonly string[];
  readonly properties: RecordValue;
}

export interface BulkEdge extends Omit<BulkNode, "id"> {
  /** The `_id`s of the ends. */
  readonly from: string;
  readonly to: string;
}

export interface BulkFault {
  readonly row: number;
  readonly problem: "duplicateId" | "missingFrom" | "missingTo";
  readonly id: string;
}

/**
 * Takes nodes and edges in batches and in flat memory. Values already fit their properties, and the graph's
 * definition may grow between batches. Unlike `insert`, it checks `_id`s itself: an edge may end at any node that was
 * there or was added before it. Each call leaves out the rows that are at fault, returns them in order, and adds the rest.
 */
export interface BulkLoader {
  addNodes(schema: SchemaDefinition, nodes: readonly BulkNode[]): Promise<readonly BulkFault[]>;
  addEdges(schema: SchemaDefinition, edges: readonly BulkEdge[]): Promise<readonly BulkFault[]>;
  /** Makes the rows part of the graph. The engine may roll back instead. */
  finish(): Promise<void>;
}
