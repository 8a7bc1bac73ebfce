import {
  type EdgeRecord,
  type ElementKind,
  type ElementRecord,
  type NodeRecord,
  schemaIdOf,
} from "../../model/values/element.js";
import type { Value } from "../../model/values/value.js";
import { inRanges, type Stages } from "../arrays/stages.js";
import { ABSENT } from "./cells.js";
import { Column, encodingOf } from "./column.js";
import type { Delta, NetChange } from "./delta.js";
import {
  emptyProperty,
  type HeldProperty,
  type HeldSchema,
  type Layout,
  labelKey,
  numberAmong,
  type SchemaKey,
  schemaKey,
} from "./layout.js";
import type { EdgeMove, Table } from "./table.js";
import { isBranch, type Version } from "./version.js";

/** The log does not fit the arrays, as when somebody has changed the tables by hand. */
export class UnknownElement extends Error {}

/** A part that was loaded late, and alone has to be brought up to date: a schema, or some properties of one. */
export interface LatePart {
  readonly schema: SchemaKey;
  /** With "all", a name that is new gets a column too. */
  readonly properties?: readonly string[] | "all";
  /** Of an open graph's edges, only those without these tables' labels. */
  readonly except?: ReadonlySet<string>;
}

const CHANGES_PER_STAGE = 1024;
const NO_UUIDS = new Float64Array(0);
/** A property is read again once the values that were replaced outnumber its rows by this many. */
const TOLERATED_CODES = 50_000;

/**
 * Adds a version to the arrays, at the cost of what it changes. Returns its layout, which is the same object unless
 * something that statements are compiled for has changed. What cannot be kept up is left out, to be loaded again.
 */
export function* applyDelta(layout: Layout, delta: Delta, version: Version, only?: LatePart): Stages<Layout> {
  const change = new VersionMaker(layout, version, only);
  let count = 0;
  for (const kind of ["node", "edge"] as const) {
    for (const net of delta[kind].values()) {
      change.apply(kind, net);
      if (++count % CHANGES_PER_STAGE === 0) yield;
    }
    if (kind === "node") yield* change.followRelabelled(delta);
  }
  return change.finish().renewed();
}

class VersionMaker {
  readonly #moves = new Map<Table, EdgeMove[]>();
  /** The old and the new numbers of the nodes whose labels have changed. */
  readonly #renumbered = new Map<number, number>();
  readonly #touched = new Set<HeldProperty["use"]>();

  constructor(
    private layout: Layout,
    private readonly version: Version,
    private readonly only: LatePart | undefined,
  ) {}

  apply(kind: ElementKind, { before, after }: NetChange<ElementRecord>): void {
    const record = after ?? before;
    const schema = record && this.layout.schema(kind, schemaIdOf(record.uuid));
    if (!schema) return;
    const isRelabelled = before && after && labelKey(before.labels) !== labelKey(after.labels);
    const isOwn = !this.only || this.only.schema === schemaKey(schema);
    if (isOwn && !this.only?.properties) {
      if (before && (!after || isRelabelled)) this.#remove(schema, before);
      if (after && (!before || isRelabelled)) this.#insert(schema, after);
    }
    if (after && isOwn) this.#setProperties(schemaKey(schema), after);
    if (kind === "node" && isRelabelled)
      this.#renumbered.set(this.#numberOf(kind, before), this.#numberOf(kind, after));
  }

  /** A node that has moved to another table takes its edges along, which costs a pass over the tables that have some. */
  *followRelabelled(delta: Delta): Stages<void> {
    if (this.#renumbered.size === 0 || this.only?.properties) return;
    const left = new Set([...this.#renumbered.keys()].map((node) => this.layout.tableAt("node", node)));
    const marks = new Uint8Array(this.layout.numbering.ends.node);
    for (const node of this.#renumbered.keys()) marks[node] = 1;
    for (const table of this.layout.tables("edge")) {
      const isOwn =
        !this.only || (this.only.schema === schemaKey(table) && !this.only.except?.has(labelKey(table.labels)));
      if (!isOwn || !table.endPairs.some(({ source, target }) => left.has(source) || left.has(target))) continue;
      yield* inRanges(table.count, (first, end) => {
        for (let row = first; row < end; row++) {
          const [source, target] = [table.sources.at(row, this.version), table.targets.at(row, this.version)];
          if ((marks[source] || marks[target]) && table.has(row, this.version)) this.#moveEdge(table, row, delta);
        }
      });
    }
  }

  finish(): Layout {
    for (const [table, moves] of this.#moves) {
      table.journal.push({ version: this.version, moves });
      table.moveCount += moves.length;
    }
    if (isBranch(this.version)) return this.layout;
    for (const [key, schema] of this.layout.schemas) {
      for (const [name, property] of schema.properties)
        if (this.#touched.has(property.use)) this.#compact(key, name, property);
    }
    return this.layout;
  }

  #skips(schema: HeldSchema, { labels }: ElementRecord): boolean {
    const key = schema.missing.size > 0 || this.only?.except ? labelKey(labels) : undefined;
    return key !== undefined && (schema.missing.has(key) || this.only?.except?.has(key) === true);
  }

  #numberOf(kind: ElementKind, { uuid, labels }: ElementRecord): number {
    const schema = this.layout.schema(kind, schemaIdOf(uuid));
    const number = schema ? numberAmong(this.layout.tablesWith(schema, labels), uuid) : ABSENT;
    if (number === ABSENT)
      throw new UnknownElement(`The change log names the ${kind} ${uuid}, which the snapshot lacks`);
    return number;
  }

  #remove(schema: HeldSchema, record: ElementRecord): void {
    if (this.#skips(schema, record)) return;
    const number = this.#numberOf(schema.kind, record);
    const table = this.layout.tableAt(schema.kind, number);
    const row = number - table.first;
    table.presence.set(row, false, this.version);
    table.changedAt = Math.max(table.changedAt, this.version.order);
    if (schema.kind === "edge") this.#noteMove(table, row, false);
  }

  #insert(schema: HeldSchema, record: ElementRecord): void {
    if (this.#skips(schema, record)) return;
    const ends = schema.kind === "edge" ? this.#endsOf(record as EdgeRecord) : [];
    if (!ends) {
      this.layout = this.layout.withoutSchema(schemaKey(schema));
      return;
    }
    const known = numberAmong(this.layout.tablesWith(schema, record.labels), record.uuid);
    const table =
      known === ABSENT ? this.#tableWithRoom(schema, record.labels) : this.layout.tableAt(schema.kind, known);
    const row = known === ABSENT ? table.add(record.uuid, this.version) : known - table.first;
    if (known !== ABSENT) table.presence.set(row, true, this.version);
    table.changedAt = Math.max(table.changedAt, this.version.order);
    const [source, target] = ends;
    if (source !== undefined && target !== undefined) this.#setEnds(table, row, source, target);
  }

  /** Undefined if one of them is of a schema that is not loaded. */
  #endsOf({ from, to }: EdgeRecord): number[] | undefined {
    const schemas = [from, to].flatMap((uuid) => this.layout.schema("node", schemaIdOf(uuid)) ?? []);
    if (schemas.length < 2) return undefined;
    return [from, to].map((uuid, position) => {
      for (const table of (schemas[position] as HeldSchema).tables) {
        const row = table.rowOf(uuid);
        if (row !== ABSENT && table.has(row, this.version)) return table.first + row;
      }
      throw new UnknownElement(`The change log names the node ${uuid}, which the snapshot lacks`);
    });
  }

  #tableWithRoom(schema: HeldSchema, labels: readonly string[]): Table {
    const last = this.layout.tablesWith(schema, labels).at(-1);
    if (last && last.count < last.capacity) return last;
    const table = this.layout.numbering.newTable({ ...schema, labels }, NO_UUIDS, 2 * (last?.capacity ?? 0));
    const { tables, ...rest } = this.layout.schema(schema.kind, schema.schemaId) ?? schema;
    this.layout = this.layout.withSchema({ ...rest, tables: [...tables, table] });
    return table;
  }

  #setEnds(table: Table, row: number, source: number, target: number): void {
    const isNew = table.isNewIn(row, this.version);
    table.sources.set(row, source, this.version, isNew);
    table.targets.set(row, target, this.version, isNew);
    table.changedAt = Math.max(table.changedAt, this.version.order);
    const [from, to] = [this.layout.tableAt("node", source), this.layout.tableAt("node", target)];
    if (table.countEnds(from, to, isBranch(this.version) ? 0 : 1)) this.layout.numbering.widenings++;
    if (source === target && !table.hasLoops) {
      table.hasLoops = true;
      this.layout.numbering.widenings++;
    }
    this.#noteMove(table, row, true);
  }

  #moveEdge(table: Table, row: number, delta: Delta): void {
    const change = delta.edge.get(table.uuidAt(row));
    // One that leaves its table in this version must leave it from where the adjacencies have it.
    if (change && (!change.after || labelKey(change.after.labels) !== labelKey(table.labels))) return;
    const [source, target] = [table.sources, table.targets].map((ends) => {
      const node = ends.at(row, this.version);
      return this.#renumbered.get(node) ?? node;
    });
    this.#noteMove(table, row, false);
    this.#setEnds(table, row, source as number, target as number);
  }

  #noteMove(table: Table, row: number, isAdded: boolean): void {
    const moves = this.#moves.get(table) ?? [];
    const [source, target] = [table.sources.at(row, this.version), table.targets.at(row, this.version)];
    moves.push({ edge: table.first + row, source, target, isAdded });
    this.#moves.set(table, moves);
  }

  #setProperties(key: SchemaKey, record: ElementRecord): void {
    const schema = this.layout.schemas.get(key);
    if (!schema || this.#skips(schema, record)) return;
    const number = this.#numberOf(schema.kind, record);
    const table = this.layout.tableAt(schema.kind, number);
    for (const name of this.#namesToSet(schema, record)) {
      const value = name === "_id" ? (record as NodeRecord).id : (record.properties.get(name) ?? null);
      this.#setProperty(key, name, table, number - table.first, value);
    }
  }

  #namesToSet(schema: HeldSchema, { properties }: ElementRecord): Iterable<string> {
    const wanted = this.only ? (this.only.properties ?? []) : "all";
    if (wanted !== "all") return wanted.filter((name) => schema.properties.has(name));
    const held = [...schema.properties.keys()].filter((name) => !this.only || name !== "_id");
    return schema.isComplete ? new Set([...held, ...properties.keys()]) : held;
  }

  #setProperty(key: SchemaKey, name: string, table: Table, row: number, value: Value): void {
    const property = this.layout.schemas.get(key)?.properties.get(name) ?? emptyProperty();
    let column = property.columns.get(table);
    if (!column && value === null) return;
    if (!column) {
      column = Column.ofNulls(encodingOf(value), table.count, property.dictionary);
      this.layout = this.layout.withProperty(key, name, {
        ...property,
        columns: new Map(property.columns).set(table, column),
      });
    }
    const { bits, isSigned } = column;
    const cell = column.encode(value);
    if (cell === undefined) {
      this.layout = this.layout.withoutProperty(key, name);
      return;
    }
    column.cells.set(row, cell, this.version, table.isNewIn(row, this.version));
    if (column.bits !== bits || column.isSigned !== isSigned) this.layout.numbering.widenings++;
    this.#touched.add(property.use);
  }

  #compact(key: SchemaKey, name: string, property: HeldProperty): void {
    const columns = [...property.columns];
    const rows = columns.reduce((sum, [table]) => sum + table.count, 0);
    if (columns.some(([, { codeCount }]) => codeCount > 2 * rows + TOLERATED_CODES)) {
      this.layout = this.layout.withoutProperty(key, name);
    } else if (columns.some(([, { cells }]) => cells.isWorn)) {
      const folded = columns.map(
        ([table, column]) => [table, column.cells.isWorn ? column.folded(this.version) : column] as const,
      );
      this.layout = this.layout.withProperty(key, name, { ...property, columns: new Map(folded) });
    }
  }
}
