import type { Connection, FragmentStatement } from "../client/connection.js";
import type { Cell, Row } from "../client/wire.js";
import type { Layout } from "../layout/layout.js";
import type { Statistics } from "./statistics.js";

/** How a transaction reaches Postgres. */
export interface Channel {
  readonly connection: Connection;
  /** A `pg_snapshot`. */
  readonly snapshot: string;
  fragment(
    statement: FragmentStatement,
    parameters: readonly Cell[],
    signal: AbortSignal,
  ): AsyncIterable<readonly Row[]>;
}

/** What the parts of one transaction share. */
export class GraphSession {
  /** How many rows have been written, by table. */
  readonly written = new Map<string, number>();
  /** The tables that this transaction made, which nobody else can see yet. */
  readonly created = new Set<string>();

  constructor(
    readonly channel: Channel,
    readonly layout: Layout,
    readonly statistics: Statistics,
  ) {}

  get connection(): Connection {
    return this.channel.connection;
  }

  wrote(table: string, rows: number): void {
    this.written.set(table, (this.written.get(table) ?? 0) + rows);
  }
}
