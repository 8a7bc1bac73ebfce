import { setImmediate as yieldToOthers } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { PropertyDefinition, SchemaDefinition } from "../../../model/catalog/catalog.js";
import { graphNamed, schemasOf } from "../../../model/catalog/lookup.js";
import { required } from "../../../model/errors/error.js";
import { ELEMENT_KINDS, type ElementRecord, NO_PROPERTIES } from "../../../model/values/element.js";
import { typeName } from "../../../model/values/type-name.js";
import type { Value } from "../../../model/values/value.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";
import { attemptOnce } from "../../../storage/adapter/transact.js";
import type { GraphView } from "../../access/graph-view.js";
import { rightsOf } from "../../access/resolve.js";
import { declareDefinitions } from "../../declarations/declare.js";
import { mergedDefinitions } from "../../declarations/definitions.js";
import { ANY_TYPE, type Batch, type Cell, type DeclaredSchema, type Snapshot } from "../batch.js";
import { scalarText, toExactJson } from "../exact-json.js";
import { idSpacesOf } from "../load/id-spaces.js";
import type { Caller } from "../load/load.js";
import type { Store } from "../store.js";
import { propertiesInUse } from "./open-properties.js";

const REMEMBERED_IDS = 250_000;

/** Lends `use` the graph as of one moment, without the elements and properties that the caller may not read. */
export function withSnapshot<T>(
  store: Store,
  { graph: name, principal, signal }: Caller,
  use: (snapshot: Snapshot) => Promise<T>,
): Promise<T> {
  return attemptOnce(store.adapter, { access: "read", lane: "stream" }, signal, async (transaction) => {
    const rights = rightsOf(transaction.catalog, principal);
    rights.requireAllApis();
    rights.requireOn(name, "READ");
    const graph = graphNamed(transaction.catalog, name);
    const visible = store.visibleGraph?.(transaction, graph, principal);
    if (!visible) rights.requireNoRulesOn(name, "An export without a database");
    const reader = new SnapshotReader(visible ?? transaction.graph(graph), rights.viewOf(graph), signal);
    const schemas = await reader.declare();
    const declaration = {
      open: graph.open,
      description: graph.description || undefined,
      schemas: [...schemas.values()],
      definitions: mergedDefinitions([declareDefinitions(graph, rights) ?? {}, { idSpaces: idSpacesOf(graph) }]),
    };
    return use({ declaration, batches: reader.batches(schemas) });
  });
}

class SnapshotReader {
  readonly #ids = new LRUCache<number, string>({ max: REMEMBERED_IDS });

  constructor(
    private readonly reader: GraphReader,
    private readonly view: GraphView | undefined,
    private readonly signal: AbortSignal,
  ) {}

  async declare(): Promise<Map<SchemaDefinition, DeclaredSchema>> {
    const graph = this.view?.definition ?? this.reader.definition;
    const declared = new Map<SchemaDefinition, DeclaredSchema>();
    for (const schema of ELEMENT_KINDS.flatMap((kind) => schemasOf(graph, kind))) {
      const properties = graph.open
        ? await propertiesInUse(this.#scan(schema))
        : schema.properties.map(declareProperty);
      declared.set(schema, {
        kind: schema.kind,
        name: schema.name,
        description: schema.description || undefined,
        properties,
      });
    }
    return declared;
  }

  async *batches(schemas: ReadonlyMap<SchemaDefinition, DeclaredSchema>): AsyncGenerator<Batch> {
    for (const [schema, { properties }] of schemas) {
      const columns = properties.map(({ name, type }) => ({ name, type }));
      const ownLabels = this.reader.definition.open ? undefined : [schema.name];
      let line = 0;
      for await (const records of this.#scan(schema)) {
        const keysOf = await this.#keysOf(records);
        const rows = records.map((record) => ({
          line: ++line,
          keys: keysOf(record),
          labels: ownLabels ?? record.labels,
          cells: columns.map(({ name, type }) => cellOf(record.properties.get(name) ?? null, type)),
        }));
        if (rows.length > 0) yield { kind: schema.kind, file: schema.name, columns, positions: {}, rows };
      }
    }
  }

  async *#scan({ kind, id }: SchemaDefinition): AsyncGenerator<readonly ElementRecord[]> {
    const { view } = this;
    for await (const records of this.reader.scan(kind, id, "all", this.signal)) {
      this.signal.throwIfAborted();
      yield view ? records.map((record) => view.mask(kind, record)) : records;
      await yieldToOthers();
    }
  }

  async #keysOf(records: readonly ElementRecord[]): Promise<(record: ElementRecord) => string[]> {
    const ids = new Map<number, string | undefined>();
    for (const record of records) {
      if ("id" in record) this.#ids.set(record.uuid, record.id);
      else ids.set(record.from, this.#ids.get(record.from)).set(record.to, this.#ids.get(record.to));
    }
    const unknown = [...ids.keys()].filter((uuid) => ids.get(uuid) === undefined);
    const fetched = unknown.length > 0 ? await this.reader.fetch("node", unknown, NO_PROPERTIES, this.signal) : [];
    for (const { uuid, id } of fetched) {
      ids.set(uuid, id);
      this.#ids.set(uuid, id);
    }
    const idOf = (uuid: number): string => required(ids.get(uuid), "end of an edge");
    return (record) => ("id" in record ? [record.id] : [idOf(record.from), idOf(record.to)]);
  }
}

function declareProperty({
  name,
  type,
  description,
  encryption,
}: PropertyDefinition): DeclaredSchema["properties"][number] {
  return { name, type: typeName(type, "GQL").toLowerCase(), description: description || undefined, encryption };
}

/** JSON where JSON has the value, and otherwise its text. */
function cellOf(value: Value, type: string): Cell {
  if (value === null) return null;
  if (type === ANY_TYPE) return { json: toExactJson(value) };
  if (typeof value === "string") return value;
  const json = toExactJson(value, true);
  return json.startsWith('"') ? scalarText(value) : { json };
}
