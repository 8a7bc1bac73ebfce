import { isStorableText } from "hopgate/adapter";
import { arrayCell, textAt } from "../client/wire.js";
import type { ElementTable } from "../layout/layout.js";
import type { GraphSession } from "./graph-session.js";
import { IdTable } from "./id-table.js";

/** The `uuid`s of `_id`s during a load. It remembers a bounded number of them, and asks Postgres for the rest. */
export class IdDirectory {
  private readonly remembered = new IdTable();

  /** `isComplete` says that the graph has no node but those that will be added here. */
  constructor(
    private readonly scope: GraphSession,
    private isComplete: boolean,
  ) {}

  get isFull(): boolean {
    return this.remembered.isFull;
  }

  add(id: string, uuid: number): void {
    if (!this.isFull) this.remembered.add(id, uuid);
    else this.isComplete = false;
  }

  /** The `uuid` of each `_id` in order, or undefined where there is no such node. */
  async resolve(
    ids: readonly string[],
    tables: Iterable<ElementTable>,
    signal: AbortSignal,
  ): Promise<(number | undefined)[]> {
    const uuids = ids.map((id) => this.remembered.get(id));
    if (this.isComplete) return uuids;
    const unknown = new Set(ids.filter((id, position) => uuids[position] === undefined && isStorableText(id)));
    if (unknown.size === 0) return uuids;

    const found = await this.lookUp([...unknown], tables, signal);
    for (const [id, uuid] of found) this.add(id, uuid);
    return ids.map((id, position) => uuids[position] ?? found.get(id));
  }

  /** The tables grow all the while, so no plan is kept, and the lateral join holds each probe to the index. */
  private async lookUp(
    ids: string[],
    tables: Iterable<ElementTable>,
    signal: AbortSignal,
  ): Promise<Map<string, number>> {
    const probes = [...tables].map(({ name }) => `SELECT uuid FROM ${name} t WHERE t.id = wanted.id`);
    const rows = await this.scope.connection.execute(
      `SELECT wanted.id, found.uuid
       FROM unnest($1::text[]) AS wanted(id), LATERAL (${probes.join(" UNION ALL ")} LIMIT 1) found`,
      [arrayCell(ids)],
      signal,
    );
    return new Map(rows.map((row) => [textAt(row, 0), Number(row[1])]));
  }
}
