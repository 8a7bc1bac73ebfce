import { conjuncts, type Expression, variableUses } from "hopgate/adapter";
import type { Context } from "../context.js";
import { Source } from "./source.js";
import type { ElementRow, ElementTerm, ElementType, Term } from "./term.js";

/** Postgres refuses a `SELECT` of more than 1,664 values, and counts sort keys among them. */
export const MAX_COLUMNS = 1500;

export interface OrderKey {
  readonly sql: string;
  /** Such as `DESC NULLS LAST`. */
  readonly direction: string;
}

/** Items are written out last, because what is read of them is only known when the whole plan is compiled. */
interface FromItem {
  /** An optional item is outer-joined, and never adds or drops a row for want of a match. */
  readonly optional: boolean;
  render(pipelined: boolean): { readonly sql: string; readonly condition?: string };
}

/** One `SELECT` in the making. An operator adds to the block of its input, or nests that block in a new one. */
export class Block {
  readonly variables = new Map<string, Term>();
  /** The order that the rows should have. It is only applied where it matters: at a limit, or at the end. */
  order: readonly OrderKey[] = [];
  /**
   * The rows must flow through one by one and in the order in which they are made, because there may be billions or
   * because that order means something. Each item is then fenced with `OFFSET 0`, which leaves Postgres only a nested
   * loop: a hash or merge join would read a search to its end before giving a row.
   */
  pipelined = false;
  /** How many edges each row has crossed, as a measure of how many rows there may be. */
  hops = 0;
  /** The first row waits for very many others, which only an operator that reads them all anyway may accept. */
  stalls = false;

  /** Postgres can make it part of the outer block, and so need not run it for each row. */
  mayBeJoined = false;

  private readonly items: FromItem[] = [];
  private readonly conditions: string[] = [];
  /** The places of those since the last hop that compare several elements' properties, which is slow in JSON. */
  private costly: number[] = [];

  constructor(
    private readonly context: Context,
    readonly outer: Block | undefined,
  ) {}

  find(variable: string): Term | undefined {
    return this.variables.get(variable) ?? this.outer?.find(variable);
  }

  where(condition: string): void {
    this.conditions.push(condition);
  }

  /** Whether each item is looked up for each row. In bulk, Postgres would otherwise hash anew for each outer row. */
  get looksUp(): boolean {
    return this.pipelined || (this.context.bulk.isOn && this.outer !== undefined && !this.mayBeJoined);
  }

  filter(condition: Expression): void {
    const { assumptions, bulk } = this.context;
    for (const part of bulk.isOn ? conjuncts(condition) : [condition]) {
      const assumed = assumptions.count;
      this.where(this.context.condition(part, this));
      if (bulk.isOn && assumptions.count > assumed && spansVariables(part))
        this.costly.push(this.conditions.length - 1);
    }
  }

  /**
   * Joins a hop's edges in bulk, and returns the node at their far end. Its table, if it is read, is joined to the
   * edges and not to the rows, which may be many more.
   */
  joinInBulk(edges: Source, condition: string, type: ElementType, far: string): ElementTerm {
    let render = (): string => edges.render();
    this.items.push({ optional: false, render: () => ({ sql: render(), condition }) });
    return this.lazyElement(type, far, false, (nodes) => {
      const link = `${nodes.uuid} = ${far}`;
      render = () => `(${edges.render()} LEFT JOIN ${nodes.render(true)} ON ${link})`;
    });
  }

  /** A hop that closes a cycle only drops rows, so the costly conditions wait for its `edge`. They wait for no other. */
  settleCostly(edge: string | undefined): void {
    if (edge === undefined) this.costly = [];
    for (const place of this.costly)
      this.conditions[place] = `CASE WHEN ${edge} > 0 THEN ${this.conditions[place]} END`;
  }

  /** Adds an item that is complete as it is, alias included. */
  from(sql: string): void {
    this.items.push({ optional: false, render: () => ({ sql }) });
  }

  join(source: Source, condition?: string, optional = false): void {
    this.items.push({
      optional,
      render: (pipelined) => {
        const sql = source.render(optional);
        if (!pipelined || condition === undefined) return { sql, condition };
        return { sql: `LATERAL (SELECT * FROM ${sql} WHERE ${condition} OFFSET 0) ${source.alias}` };
      },
    });
  }

  /** `select` is told whether it must end in a fence. */
  joinSubquery(alias: string, select: (fenced: boolean) => string, optional = false): void {
    this.items.push({
      optional,
      render: (pipelined) => ({ sql: `LATERAL (${indented(select(pipelined))}) ${alias}` }),
    });
  }

  /** The element with this `uuid`. Its table is joined only if something reads it. */
  element(type: ElementType, uuid: string, nullable: boolean): ElementTerm {
    return this.lazyElement(type, uuid, nullable, (source) => this.join(source, `${source.uuid} = ${uuid}`, true));
  }

  private lazyElement(type: ElementType, uuid: string, nullable: boolean, join: (source: Source) => void): ElementTerm {
    let source: Source | undefined;
    const row: ElementRow = {
      get visited() {
        return source !== undefined;
      },
      read: (field, sqlType) => {
        if (!source) {
          source = new Source(this.context, type.tables);
          join(source);
        }
        return source.read(field, sqlType);
      },
    };
    return { kind: type.kind, tables: type.tables, sql: uuid, nullable, row };
  }

  /** `list` is all that stands between `SELECT` and `FROM`. */
  select(list: string, ...clauses: readonly string[]): string {
    const lines = [`SELECT ${list}`];
    const conditions: string[] = [];
    for (const [position, { optional, render }] of this.items.entries()) {
      const { sql, condition } = render(this.looksUp);
      if (optional) {
        if (position === 0) lines.push("FROM (SELECT) unit");
        lines.push(`LEFT JOIN ${sql} ON ${condition ?? "true"}`);
      } else {
        lines.push(`${position === 0 ? "FROM" : "CROSS JOIN"} ${sql}`);
        if (condition !== undefined) conditions.push(condition);
      }
    }
    conditions.push(...this.conditions);
    if (conditions.length > 0) lines.push(`WHERE ${conditions.join(" AND ")}`);
    return [...lines, ...clauses.filter((clause) => clause !== "")].join("\n");
  }

  get orderClause(): string {
    if (this.order.length === 0) return "";
    return `ORDER BY ${this.order.map(({ sql, direction }) => `${sql} ${direction}`).join(", ")}`;
  }
}

function spansVariables(condition: Expression): boolean {
  return new Set(variableUses({ kind: "filter", input: { kind: "start" }, condition })).size > 1;
}

/** For the reader of `EXPLAIN`. Values are parameters, so every line break in a statement is layout. */
export function indented(sql: string): string {
  return sql.includes("\n") ? `\n  ${sql.replaceAll("\n", "\n  ")}\n` : sql;
}
