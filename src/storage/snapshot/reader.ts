import type { GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemasOf } from "../../model/catalog/lookup.js";
import { HopgateError } from "../../model/errors/error.js";
import {
  type EdgeRecord,
  type ElementKind,
  type NodeRecord,
  type RecordOf,
  type Selection,
  schemaIdOf,
} from "../../model/values/element.js";
import type { ExpandRequest, GraphReader } from "../adapter/contract.js";
import { runInTurns } from "../arrays/stages.js";
import { ABSENT } from "./cells.js";
import { RowIndex } from "./row-index.js";
import type { Snapshot } from "./snapshot.js";
import type { Table } from "./table.js";

const BATCH_SIZE = 1024;

/** A snapshot as a graph that the row operators can read. What it lacks is read from `store`, if there is one. */
export class SnapshotReader implements GraphReader {
  readonly definition: GraphDefinition;

  constructor(
    readonly snapshot: Snapshot,
    private readonly store?: GraphReader,
  ) {
    this.definition = snapshot.definition;
  }

  scan<K extends ElementKind>(
    kind: K,
    schemaId: number,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncIterable<readonly RecordOf[K][]> {
    const store = this.#storeFor(kind, [schemaId], selection);
    if (store) return store.scan(kind, schemaId, selection, signal);
    return this.#inBatches(kind, this.#numbersIn(this.snapshot.tables(kind, [schemaId])), selection, signal);
  }

  async fetch<K extends ElementKind>(
    kind: K,
    uuids: readonly number[],
    selection: Selection,
    signal: AbortSignal,
  ): Promise<readonly RecordOf[K][]> {
    const store = this.#storeFor(kind, [...new Set(uuids.map(schemaIdOf))], selection);
    if (store) return store.fetch(kind, uuids, selection, signal);
    const numbers = uuids.map((uuid) => this.snapshot.numberOf(kind, uuid)).filter((number) => number !== ABSENT);
    return numbers.map((number) => this.#recordOf(kind, number, selection));
  }

  async fetchByIds(ids: readonly string[], selection: Selection, signal: AbortSignal): Promise<readonly NodeRecord[]> {
    const { snapshot } = this;
    const schemaIds = schemasOf(this.definition, "node").map(({ id }) => id);
    const store = this.#storeFor("node", schemaIds, selection);
    if (store) return store.fetchByIds(ids, selection, signal);
    const found: number[] = [];
    for (const table of snapshot.tables("node")) {
      const column = snapshot.column(table, "_id");
      if (column === undefined) {
        throw new HopgateError("INVALID_STATEMENT", "The projection has load_id: false, so no node has an _id in it.");
      }
      if (!column) continue;
      column.index ??= await runInTurns(RowIndex.of(table, column.cells), signal);
      for (const id of ids) column.index.find(column.dictionary.codeOf(id), snapshot.version, found);
    }
    return found.map((node) => this.#recordOf("node", node, selection));
  }

  async *expand(request: ExpandRequest, signal: AbortSignal): AsyncGenerator<readonly EdgeRecord[]> {
    const { snapshot } = this;
    const { nodes, direction, schemaIds, selection } = request;
    const store = this.#storeFor("edge", schemaIds, selection);
    if (store) {
      yield* store.expand(request, signal);
      return;
    }
    const lists = await snapshot.lists({ tables: snapshot.tables("edge", schemaIds), direction });
    function* edges(): Generator<number> {
      for (const uuid of nodes) {
        const node = snapshot.numberOf("node", uuid);
        if (node !== ABSENT) yield* lists.edges.subarray(lists.start(node), lists.end(node));
      }
    }
    yield* this.#inBatches("edge", edges(), selection, signal);
  }

  async estimate({ kind, id }: SchemaDefinition): Promise<number> {
    return this.snapshot.tables(kind, [id]).reduce((size, { count }) => size + count, 0);
  }

  #storeFor(kind: ElementKind, schemaIds: readonly number[], selection: Selection): GraphReader | undefined {
    const { snapshot } = this;
    const isHeld = (id: number): boolean =>
      snapshot.holdsSchema(kind, id) &&
      snapshot.tables(kind, [id]).every((table) => snapshot.heldNames(table, selection));
    return this.store && !schemaIds.every(isHeld) ? this.store : undefined;
  }

  *#numbersIn(tables: readonly Table[]): Generator<number> {
    for (const table of tables) {
      for (let row = 0; row < table.count; row++) if (this.snapshot.has(table, row)) yield table.first + row;
    }
  }

  async *#inBatches<K extends ElementKind>(
    kind: K,
    numbers: Iterable<number>,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncGenerator<RecordOf[K][]> {
    let batch: RecordOf[K][] = [];
    for (const number of numbers) {
      if (batch.push(this.#recordOf(kind, number, selection)) < BATCH_SIZE) continue;
      yield batch;
      signal.throwIfAborted();
      batch = [];
    }
    if (batch.length > 0) yield batch;
  }

  #recordOf<K extends ElementKind>(kind: K, number: number, selection: Selection): RecordOf[K] {
    const { snapshot } = this;
    const table = snapshot.layout.tableAt(kind, number);
    const names = selection === "all" ? snapshot.namesOf(table) : selection;
    const row = number - table.first;
    return (
      kind === "node" ? snapshot.nodeRecord(table, row, names) : snapshot.edgeRecord(table, row, names)
    ) as RecordOf[K];
  }
}
