import type { GraphDefinition } from "../../../model/catalog/catalog.js";
import type {
  EdgeRecord,
  ElementKind,
  ElementRecord,
  NodeRecord,
  RecordOf,
  Selection,
} from "../../../model/values/element.js";
import type { ExpandRequest, GraphReader } from "../../../storage/adapter/contract.js";
import type { GraphView } from "../graph-view.js";

/** A graph in which the properties that the user cannot read do not exist, so no operator or function can find one. */
export class MaskedReader implements GraphReader {
  readonly definition: GraphDefinition;
  readonly count: GraphReader["count"];
  readonly estimate: GraphReader["estimate"];

  constructor(
    readonly whole: GraphReader,
    private readonly view: GraphView,
  ) {
    this.definition = view.definition;
    this.count = whole.count?.bind(whole);
    this.estimate = whole.estimate?.bind(whole);
  }

  async *scan<K extends ElementKind>(
    kind: K,
    schemaId: number,
    selection: Selection,
    signal: AbortSignal,
  ): AsyncGenerator<RecordOf[K][]> {
    for await (const records of this.whole.scan(kind, schemaId, selection, signal)) yield this.#mask(kind, records);
  }

  async fetch<K extends ElementKind>(
    kind: K,
    uuids: readonly number[],
    selection: Selection,
    signal: AbortSignal,
  ): Promise<RecordOf[K][]> {
    return this.#mask(kind, await this.whole.fetch(kind, uuids, selection, signal));
  }

  async fetchByIds(ids: readonly string[], selection: Selection, signal: AbortSignal): Promise<NodeRecord[]> {
    return this.#mask("node", await this.whole.fetchByIds(ids, selection, signal));
  }

  async *expand(request: ExpandRequest, signal: AbortSignal): AsyncGenerator<EdgeRecord[]> {
    for await (const edges of this.whole.expand(request, signal)) yield this.#mask("edge", edges);
  }

  #mask<R extends ElementRecord>(kind: ElementKind, records: readonly R[]): R[] {
    return records.map((record) => this.view.mask(kind, record));
  }
}
