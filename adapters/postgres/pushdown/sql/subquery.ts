import type { Context } from "../context.js";
import { decline } from "../decline.js";
import { Block, MAX_COLUMNS } from "./block.js";
import { type ElementRow, type ElementTerm, type ScalarTerm, scalar, type Term } from "./term.js";

export interface SubqueryOptions {
  /** Rows are merged, by `DISTINCT` or by the clauses, so no column may be added that the merging does not know of. */
  readonly merged?: boolean;
  readonly distinct?: boolean;
  readonly optional?: boolean;
  readonly clauses?: readonly string[];
  /** The clauses hold an `OFFSET`, which is a fence already. */
  readonly fenced?: boolean;
}

/** One block as an item in the `FROM` of another. It selects whatever the other takes from it. */
export class Subquery {
  private readonly alias: string;
  private readonly columns = new Map<string, string>();

  constructor(
    context: Context,
    private readonly inner: Block,
    readonly host: Block,
    private readonly options: SubqueryOptions = {},
  ) {
    this.alias = context.alias("s");
    host.joinSubquery(this.alias, (fenced) => this.render(fenced), options.optional);
  }

  /** An expression of the inner block, as the host sees it. */
  column(sql: string): string {
    const name = this.columns.get(sql) ?? `c${this.columns.size}`;
    this.columns.set(sql, name);
    return `${this.alias}.${name}`;
  }

  term(term: Term): Term {
    const sql = this.column(term.sql);
    switch (term.kind) {
      case "scalar":
        return { ...scalar(sql, term.domain), prefixKeys: term.prefixKeys, asNumber: this.number(term) };
      case "list":
        return { kind: "list", sql, item: term.item };
      case "path":
        return { ...term, sql, nodes: this.column(term.nodes) };
      case "node":
      case "edge":
        return this.element(term, sql);
    }
  }

  /** Brings the inner block's own variables into the host. */
  exposeVariables(): void {
    for (const [name, term] of this.inner.variables) {
      if (!this.host.variables.has(name)) this.host.variables.set(name, this.term(term));
    }
  }

  private number({ asNumber }: ScalarTerm): ScalarTerm["asNumber"] {
    if (!asNumber) return undefined;
    return () => {
      const { value, isInteger } = asNumber();
      return { value: this.column(value), isInteger: this.column(isInteger) };
    };
  }

  /** A row that the inner block visits is read there. Any other is joined outside, where fewer rows may be left. */
  private element(inner: ElementTerm, uuid: string): ElementTerm {
    const outside = this.host.element(inner, uuid, inner.nullable || this.options.optional === true);
    if (this.options.merged || !inner.row.visited) return outside;
    const row: ElementRow = { visited: true, read: (field, sqlType) => this.column(inner.row.read(field, sqlType)) };
    return { ...outside, row };
  }

  private render(needsFence: boolean): string {
    const { distinct, clauses = [], fenced } = this.options;
    if (this.columns.size > MAX_COLUMNS) decline();
    const list = [...this.columns].map(([sql, name]) => `${sql} AS ${name}`).join(", ");
    return this.inner.select(distinct ? `DISTINCT ${list}` : list, ...clauses, needsFence && !fenced ? "OFFSET 0" : "");
  }
}

/** A new block with the same rows, variables and order, after these clauses. */
export function nest(context: Context, inner: Block, options?: SubqueryOptions): Block {
  const host = new Block(context, inner.outer);
  const subquery = new Subquery(context, inner, host, options);
  subquery.exposeVariables();
  host.order = inner.order.map(({ sql, direction }) => ({ sql: subquery.column(sql), direction }));
  host.pipelined = inner.pipelined;
  host.hops = inner.hops;
  host.stalls = inner.stalls;
  return host;
}
