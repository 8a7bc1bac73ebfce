/** Decides which tables are nodes and which are edges, and writes the statement that reads each. */
import { createHash } from "node:crypto";
import type { ElementKind } from "../../../model/values/element.js";
import { type ColumnReading, readingsOf } from "./column-types.js";
import { Names } from "./names.js";
import type { SourceSession } from "./session.js";
import { columnsAt, type SourceConstraint, type SourceTable } from "./tables.js";

/** A statement whose rows are the keys, one JSON array each, and then the columns. */
export interface Extract {
  readonly kind: ElementKind;
  readonly label: string;
  readonly table: SourceTable;
  /** For each key, the label of the node that it identifies. */
  readonly keyLabels: readonly string[];
  readonly columns: readonly (ColumnReading & { readonly name: string })[];
  readonly sql: string;
}

interface Reference extends SourceConstraint {
  readonly to: SourceTable;
}

const MAX_ID_BYTES = 128;

/** `label:key`, with a colon between the parts of a composite key. One that is too long becomes a digest. */
export function idOf(label: string, key: string): string {
  const parts = JSON.parse(key) as string[];
  const id = [label, ...(parts.length === 1 ? parts : parts.map((part) => part.replace(/[\\:]/g, "\\$&")))].join(":");
  return Buffer.byteLength(id) <= MAX_ID_BYTES ? id : `#${createHash("sha256").update(id).digest("base64url")}`;
}

export class Mapping {
  readonly #labels = new Map<SourceTable, string>();

  constructor(
    private readonly session: SourceSession,
    private readonly tables: readonly SourceTable[],
    private readonly notify: (message: string) => void,
  ) {
    const names = new Names("schema", notify);
    for (const table of tables) {
      const isShared =
        table.schema !== "public" && tables.some((other) => other !== table && other.name === table.name);
      this.#labels.set(table, names.take(isShared ? `${table.schema}_${table.name}` : table.name));
    }
  }

  async extracts(): Promise<Extract[]> {
    const joins = new Set<SourceTable>();
    for (const table of this.tables) if (await this.#isJoinTable(table)) joins.add(table);
    const joinLabels = new Set([...joins].map((table) => this.#labelOf(table)));
    const extracts: Extract[] = [];
    for (const table of this.tables) {
      if (joins.has(table)) extracts.push(await this.#joinEdges(table));
      else extracts.push(await this.#nodes(table), ...this.#referenceEdges(table, joinLabels));
    }
    return extracts;
  }

  /** Two references that nothing refers to, with no key but theirs, and in every row both are there. */
  async #isJoinTable(table: SourceTable): Promise<boolean> {
    const references = this.#referencesOf(table);
    const isReferred = this.tables.some((other) => this.#referencesOf(other).some(({ to }) => to === table));
    if (references.length !== 2 || isReferred) return false;
    const linking = new Set(references.flatMap(({ columns }) => columns));
    const keys = table.constraints.filter(({ type }) => type !== "f");
    const primary = keys.find(({ type }) => type === "p")?.columns;
    const isKeyedByLink = keys.some(({ columns }) => [...linking].every((column) => columns.includes(column)));
    const hasOnlyLink = table.columns.every(({ number }) => linking.has(number) || primary?.includes(number));
    if (primary && !isKeyedByLink && !hasOnlyLink) return false;
    const joined = `SELECT count(*) FROM ${table.sql} t ${references.map((each, index) => joinOf(table, each, `r${index}`)).join(" ")}`;
    const [row] = await this.session.rows(`SELECT ((${joined}) = (SELECT count(*) FROM ${table.sql}))::text`);
    return row?.[0] === "true";
  }

  async #nodes(table: SourceTable): Promise<Extract> {
    const label = this.#labelOf(table);
    if (!table.constraints.some(({ type }) => type === "p")) {
      this.notify(`${table.name} has no primary key, so the _ids of its nodes come from where its rows are stored.`);
    }
    const columns = await this.#columnsOf(table, new Set());
    const sql = `SELECT ${[keyOf(table, "t"), ...columns.map((column) => column.sql)].join(", ")} FROM ${table.sql} t`;
    return { kind: "node", label, table, keyLabels: [label], columns, sql };
  }

  async #joinEdges(table: SourceTable): Promise<Extract> {
    const references = this.#referencesOf(table);
    const columns = await this.#columnsOf(table, new Set(references.flatMap((reference) => reference.columns)));
    const selected = [...references.map(({ to }, index) => keyOf(to, `r${index}`)), ...columns.map(({ sql }) => sql)];
    const joins = references.map((reference, index) => joinOf(table, reference, `r${index}`));
    const sql = `SELECT ${selected.join(", ")} FROM ${table.sql} t ${joins.join(" ")}`;
    const keyLabels = references.map(({ to }) => this.#labelOf(to));
    return { kind: "edge", label: this.#labelOf(table), table, keyLabels, columns, sql };
  }

  /** An edge is named after its column, as `author` for `author_id`, or else after the table that it leads to. */
  #referenceEdges(table: SourceTable, joinLabels: ReadonlySet<string>): Extract[] {
    const names = new Names("schema", () => undefined, joinLabels);
    return this.#referencesOf(table).map((reference) => {
      const [only, ...others] = columnsAt(table, reference.columns);
      const stem = others.length === 0 ? only?.name.replace(/(?:^|[_ ])id$/i, "").replace(/(?<=[a-z])I[dD]$/, "") : "";
      const label = names.take(stem && stem.length > 1 ? stem : this.#labelOf(reference.to));
      const sql = `SELECT ${keyOf(table, "t")}, ${keyOf(reference.to, "r")} FROM ${table.sql} t ${joinOf(table, reference, "r")}`;
      return {
        kind: "edge",
        label,
        table,
        keyLabels: [table, reference.to].map((end) => this.#labelOf(end)),
        columns: [],
        sql,
      };
    });
  }

  async #columnsOf(table: SourceTable, omitted: ReadonlySet<number>): Promise<Extract["columns"]> {
    const names = new Names("property", (message) => this.notify(`${table.name}: ${message}`));
    const columns = table.columns.filter(({ number }) => !omitted.has(number));
    const readings = await readingsOf(this.session, { ...table, columns }, this.notify);
    return readings.map((reading) => ({ ...reading, name: names.take(reading.column.name) }));
  }

  /** The foreign keys that lead to tables which are imported too. */
  #referencesOf({ constraints }: SourceTable): Reference[] {
    return constraints.flatMap((constraint) => {
      const to = this.tables.find(({ oid }) => constraint.type === "f" && oid === constraint.target);
      return to ? { ...constraint, to } : [];
    });
  }

  #labelOf(table: SourceTable): string {
    return this.#labels.get(table) as string;
  }
}

/** Within one snapshot, a row with no key is known by its place. */
function keyOf(table: SourceTable, alias: string): string {
  const primary = table.constraints.find(({ type }) => type === "p");
  const place = [...(table.isPartitioned ? [`${alias}.tableoid::text`] : []), `${alias}.ctid::text`];
  const parts = primary ? columnsAt(table, primary.columns).map(({ sql }) => `${alias}.${sql}::text`) : place;
  return `json_build_array(${parts.join(", ")})::text`;
}

/** A foreign key may name any unique key of its target, and in another type, so the target's row is looked up. */
function joinOf(table: SourceTable, { to, columns, targetColumns }: Reference, alias: string): string {
  const targets = columnsAt(to, targetColumns ?? []);
  const equalities = columnsAt(table, columns).map(({ sql }, index) => `t.${sql} = ${alias}.${targets[index]?.sql}`);
  return `JOIN ${to.sql} ${alias} ON ${equalities.join(" AND ")}`;
}
