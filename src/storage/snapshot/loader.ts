import { setImmediate as nextTurn } from "node:timers/promises";
import type { SchemaDefinition } from "../../model/catalog/catalog.js";
import { schemaWithId } from "../../model/catalog/lookup.js";
import { required } from "../../model/errors/error.js";
import type { ColumnChunk } from "../adapter/capabilities.js";
import type { GraphReader } from "../adapter/contract.js";
import { runInTurns } from "../arrays/stages.js";
import type { LatePart } from "./apply-delta.js";
import { bytesOfProperty, type HeldSchema, type Layout, labelKey, schemaKey } from "./layout.js";
import { PropertyBuilder } from "./load-property.js";
import { addSchemaIds, ELEMENT_BYTES, ElementLists, tableOf } from "./load-tables.js";
import { EVERY_PROPERTY, isHeld, type Part } from "./parts.js";
import { scanAllColumns, scanColumn, scanTopology } from "./scans.js";
import type { Table } from "./table.js";
import type { Version } from "./version.js";

/** A part does not fit. */
export class NoRoom extends Error {
  constructor(
    readonly neededBytes: number,
    readonly availableBytes: number,
  ) {
    super("A part of the graph does not fit the memory budget");
  }
}

/** How many more bytes may be taken: in all, and on the JavaScript heap. */
export interface Room {
  readonly bytes: number;
  readonly heapBytes: number;
}

/** A part as it was at the loader's version. */
export interface LoadedPart extends LatePart {
  addTo(layout: Layout): Layout;
}

export interface LoadTarget {
  room(): Room;
  /** Called for each part as soon as it is there. */
  take(part: LoadedPart): Promise<void>;
}

/** So many values take a few milliseconds to encode. */
const VALUES_PER_TURN = 8192;

/** Reads parts of a graph from one transaction, which must see exactly `version`. */
export class Loader {
  constructor(
    /** It grows with each part. */
    public layout: Layout,
    private readonly version: Version,
    private readonly reader: GraphReader,
    private readonly target: LoadTarget,
    private readonly signal: AbortSignal,
  ) {}

  /** Throws {@link NoRoom} as soon as the part is known not to fit. */
  async load(part: Part): Promise<void> {
    if (isHeld(this.layout, part)) return;
    const schema = schemaWithId(this.reader.definition, part.kind, part.schemaId);
    if (part.property !== undefined && !this.layout.schema(part.kind, part.schemaId)) {
      await this.load({ kind: part.kind, schemaId: part.schemaId });
    }
    const loaded = await (part.property === undefined
      ? this.#elements(schema, part)
      : this.#properties(schema, part.property));
    this.layout = loaded.addTo(this.layout);
    await this.target.take(loaded);
  }

  async #elements(schema: SchemaDefinition, part: Part): Promise<LoadedPart> {
    const held = this.layout.schema(schema.kind, schema.id);
    const except = held && new Set(held.tables.map(({ labels }) => labelKey(labels)));
    const missing = new Map<string, readonly string[]>();
    const { lists } = await (schema.kind === "node" ? this.#nodes(schema) : this.#edges(schema, part, missing, except));
    const tables: Table[] = [];
    for (const [key, list] of lists) {
      const table = await runInTurns(tableOf(list, schema, this.layout, this.version), this.signal);
      if (part.wantsLabels?.(table.labels) ?? true) table.usedAt = Date.now();
      tables.push(table);
      lists.delete(key);
    }
    const identity = { kind: schema.kind, schemaId: schema.id };
    return {
      schema: schemaKey(identity),
      except,
      // The properties that are held lack the new tables, and so are read again.
      addTo: (layout) => {
        const kept = layout.schema(schema.kind, schema.id)?.tables ?? [];
        return layout.withSchema({
          ...identity,
          tables: [...kept, ...tables],
          missing,
          properties: new Map(),
          isComplete: false,
        });
      },
    };
  }

  async #nodes(schema: SchemaDefinition): Promise<ElementLists> {
    const found = new ElementLists();
    const room = await this.#roomFor(schema);
    for await (const { labels, uuids } of scanColumn(this.reader, schema, "_uuid", this.signal)) {
      found.with(labels).uuids.append(uuids);
      if (found.count * ELEMENT_BYTES.node > room) throw new NoRoom(found.count * ELEMENT_BYTES.node, room);
      await this.#pause();
    }
    return found;
  }

  /** Of an open graph it keeps all the labels that fit, since they come in the same pass. */
  async #edges(
    schema: SchemaDefinition,
    { wantsLabels = () => true }: Part,
    missing: Map<string, readonly string[]>,
    except: ReadonlySet<string> | undefined,
  ): Promise<ElementLists> {
    const found = new ElementLists();
    const endSchemaIds = new Set<number>();
    const room = this.reader.definition.open ? this.target.room().bytes : await this.#roomFor(schema);
    const fits = (): boolean => found.count * ELEMENT_BYTES.edge <= room;
    for await (const { labels = [], edges, from, to } of scanTopology(this.reader, schema, this.signal)) {
      if (missing.has(labelKey(labels)) || except?.has(labelKey(labels))) continue;
      const list = found.with(labels);
      list.uuids.append(edges);
      list.from.append(from);
      list.to.append(to);
      for (const ends of [from, to]) addSchemaIds(ends, endSchemaIds);
      for (const [key, each] of fits() ? [] : found.lists) {
        if (!wantsLabels(each.labels) && found.lists.delete(key)) missing.set(key, each.labels);
      }
      if (!fits()) throw new NoRoom(found.count * ELEMENT_BYTES.edge, room);
      await this.#pause();
    }
    for (const schemaId of endSchemaIds) await this.load({ kind: "node", schemaId });
    return found;
  }

  /** Refuses at once a schema that is far too large. The adapter's estimate may be some way off. */
  async #roomFor(schema: SchemaDefinition): Promise<number> {
    const { bytes } = this.target.room();
    const needed = ((await this.reader.estimate?.(schema, this.signal)) ?? 0) * ELEMENT_BYTES[schema.kind];
    if (needed > 2 * bytes) throw new NoRoom(needed, bytes);
    return bytes;
  }

  async #properties(schema: SchemaDefinition, wanted: string | typeof EVERY_PROPERTY): Promise<LoadedPart> {
    const held = required(this.layout.schema(schema.kind, schema.id), "schema");
    const builders = new Map<string, PropertyBuilder>();
    const room = this.target.room();
    if (wanted !== EVERY_PROPERTY) builders.set(wanted, new PropertyBuilder(this.layout, held));
    for await (const [name, chunk] of this.#chunks(schema, wanted)) {
      const builder = builders.get(name) ?? new PropertyBuilder(this.layout, held);
      builders.set(name, builder);
      const step = "numbers" in chunk.values ? 16 * VALUES_PER_TURN : VALUES_PER_TURN;
      for (let first = 0; first < chunk.uuids.length; first += step) {
        builder.add(chunk, first, Math.min(chunk.uuids.length, first + step));
        await this.#pause();
      }
      for (const part of ["bytes", "heapBytes"] as const) {
        const bytes = [...builders.values()].reduce((sum, each) => sum + bytesOfProperty(each, part), 0);
        if (bytes > room[part]) throw new NoRoom(bytes, room[part]);
      }
    }
    const built = [...builders].map(([name, builder]) => [name, builder.finish()] as const);
    const isComplete = wanted === EVERY_PROPERTY;
    const extended = (old: HeldSchema): HeldSchema => {
      const kept = [...old.properties].filter(([name]) => !isComplete || name === "_id");
      return { ...old, properties: new Map([...kept, ...built]), isComplete: isComplete || old.isComplete };
    };
    return {
      schema: schemaKey(held),
      properties: isComplete ? "all" : [wanted],
      addTo(layout) {
        const old = layout.schemas.get(schemaKey(held));
        // Its tables may have been evicted meanwhile.
        return old && held.tables.every((table) => old.tables.includes(table))
          ? layout.withSchema(extended(old))
          : layout;
      },
    };
  }

  async *#chunks(
    schema: SchemaDefinition,
    wanted: string | typeof EVERY_PROPERTY,
  ): AsyncGenerator<[string, ColumnChunk]> {
    if (wanted === EVERY_PROPERTY) yield* scanAllColumns(this.reader, schema, this.signal);
    else for await (const chunk of scanColumn(this.reader, schema, wanted, this.signal)) yield [wanted, chunk];
  }

  /** A store in memory never waits, and would keep every other request out until the end. */
  async #pause(): Promise<void> {
    await nextTurn();
    this.signal.throwIfAborted();
  }
}
