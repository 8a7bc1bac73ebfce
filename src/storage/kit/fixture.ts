import assert from "node:assert/strict";
import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { graphNamed } from "../../model/catalog/lookup.js";
import { required } from "../../model/errors/error.js";
import type { ElementKind, ElementRecord, RecordOf } from "../../model/values/element.js";
import { unpack } from "../../model/values/packed.js";
import type { Value } from "../../model/values/value.js";
import type { BeginOptions, GraphStore, NewElement, StorageAdapter, Transaction } from "../adapter/contract.js";
import { transact } from "../adapter/transact.js";
import { defineGraph, FERRY, type Fields, LAKE, newEdge, newNode, ROAD, type SchemaOf, TOWN } from "./sample.js";

/** A signal that is never aborted. */
export const signal: AbortSignal = new AbortController().signal;

const SAMPLE_GRAPH = "sample";

export interface ColumnEntry {
  readonly uuid: number;
  /** Empty in a typed graph. */
  readonly labels: readonly string[];
  readonly value: Value;
}

/** A transaction, and its view of one graph. */
export class GraphSession {
  constructor(
    readonly transaction: Transaction,
    private readonly graphName: string,
  ) {}

  get graph(): GraphDefinition {
    return graphNamed(this.transaction.catalog, this.graphName);
  }

  get store(): GraphStore {
    return this.transaction.graph(this.graph);
  }

  async add<K extends ElementKind>(schema: SchemaOf<K>, element: NewElement<K>): Promise<number> {
    const [uuid] = await this.store.insert(schema, [element], signal);
    return required(uuid, "uuid");
  }

  /** The whole records of a schema, in order of `uuid`. */
  async all<K extends ElementKind>(schema: SchemaOf<K>): Promise<RecordOf[K][]> {
    return byUuid(await collect(this.store.scan<K>(schema.kind, schema.id, "all", signal)));
  }

  /** What `scanColumn` gives, in order of `uuid` and without the nulls, which an adapter is free to leave out. */
  async column(schema: SchemaDefinition, name: string): Promise<ColumnEntry[]> {
    const entries: ColumnEntry[] = [];
    for await (const { labels = [], uuids, values } of this.store.scanColumn?.(schema, name, signal) ?? []) {
      const unpacked = "numbers" in values ? Array.from(values.numbers, (each) => unpack(values.kind, each)) : values;
      assert.equal(unpacked.length, uuids.length);
      for (const [position, uuid] of uuids.entries()) {
        const value = unpacked[position] ?? null;
        if (value !== null) entries.push({ uuid, labels: this.graph.open ? labels : [], value });
      }
    }
    return byUuid(entries);
  }

  async townIds(): Promise<string[]> {
    return (await this.all(TOWN)).map(({ id }) => id).sort();
  }

  /** Replaces the schema of the same kind and id. */
  redefine(schema: SchemaDefinition): Promise<void> {
    const schemas = this.graph.schemas.map((old) => (old.kind === schema.kind && old.id === schema.id ? schema : old));
    return this.transaction.saveGraph({ ...this.graph, schemas }, signal);
  }
}

/** The `uuid`s of what {@link Fixture.populate} inserts. */
export type SampleElements = Readonly<
  Record<"ash" | "elm" | "mere" | "shortRoad" | "longRoad" | "ringRoad" | "ferry", number>
>;

/** A store under test. */
export class Fixture {
  private readonly transactions: Transaction[] = [];

  constructor(readonly adapter: StorageAdapter) {}

  createGraph(
    name = SAMPLE_GRAPH,
    schemas: readonly SchemaDefinition[] = [TOWN, LAKE, ROAD, FERRY],
  ): Promise<GraphDefinition> {
    return transact(this.adapter, { access: "exclusive", graph: name }, signal, async (transaction) => {
      const graph = defineGraph(await transaction.newGraphId(signal), name, schemas);
      await transaction.saveGraph(graph, signal);
      return graph;
    });
  }

  /** A transaction that is rolled back when the test ends, unless the test ends it. */
  async begin(access: BeginOptions["access"], graph = SAMPLE_GRAPH, beginSignal = signal): Promise<GraphSession> {
    const transaction = await this.adapter.begin(access === "read" ? { access } : { access, graph }, beginSignal);
    this.transactions.push(transaction);
    return new GraphSession(transaction, graph);
  }

  /** Commits `work`, running it again after a conflict. */
  run<T>(
    access: BeginOptions["access"],
    work: (session: GraphSession) => Promise<T>,
    graph = SAMPLE_GRAPH,
  ): Promise<T> {
    const options = access === "read" ? { access } : { access, graph };
    return transact(this.adapter, options, signal, (transaction) => work(new GraphSession(transaction, graph)));
  }

  /** Two towns and a lake, with parallel roads, a road that loops, and a ferry. */
  populate(): Promise<SampleElements> {
    return this.run("write", async (session) => {
      const ash = await session.add(TOWN, newNode("ash", { name: "Ash", size: 10n }));
      const elm = await session.add(TOWN, newNode("elm", { name: "Elm" }));
      const mere = await session.add(LAKE, newNode("mere", { depth: 2.5 }));
      const shortRoad = await session.add(ROAD, newEdge(ash, elm, { length: 3n }));
      const longRoad = await session.add(ROAD, newEdge(ash, elm, { length: 8n }));
      const ringRoad = await session.add(ROAD, newEdge(elm, elm));
      const ferry = await session.add(FERRY, newEdge(ash, mere));
      return { ash, elm, mere, shortRoad, longRoad, ringRoad, ferry };
    });
  }

  async close(): Promise<void> {
    for (const transaction of this.transactions) await transaction.rollback();
    await this.adapter.close();
  }
}

export async function collect<T>(batches: AsyncIterable<readonly T[]>): Promise<T[]> {
  const items: T[] = [];
  for await (const batch of batches) {
    for (const item of batch) items.push(item);
  }
  return items;
}

export function byUuid<T extends { readonly uuid: number }>(records: readonly T[]): T[] {
  return records.toSorted((left, right) => left.uuid - right.uuid);
}

export function uuidsOf(records: readonly ElementRecord[]): number[] {
  return byUuid(records).map(({ uuid }) => uuid);
}

/** A record's properties without the null ones, which an adapter is free to leave out. */
export function fieldsOf(record: ElementRecord | undefined): Fields {
  return Object.fromEntries([...required(record, "record").properties].filter(([, value]) => value !== null));
}
