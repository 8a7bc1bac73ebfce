import type { ElementKind } from "../../../model/values/element.js";
import { typeName } from "../../../model/values/type-name.js";
import type { ElementChange } from "../../../storage/adapter/change-log.js";
import type { ImportSummary } from "../batch.js";
import type { Target } from "./growing-graph.js";
import { UuidSet } from "./uuid-set.js";

/** An open graph can have any number of combinations of labels. Those beyond this only count in the totals. */
const MAX_ENTRIES = 1000;

interface Entry {
  readonly kind: ElementKind;
  readonly labels: readonly string[];
  readonly properties: Record<string, string>;
  count: number;
}

/** Counts what an import has written. */
export class Tally {
  readonly #totals = { node: 0, edge: 0 };
  readonly #entries = new Map<string, Entry>();
  /** Only for the modes in which a row may fall on an element that is there. */
  readonly written = { node: new UuidSet(), edge: new UuidSet() };
  /** How many elements were written for the first time since the last rows were added. */
  #fresh = 0;
  #updated = 0;
  #merged = 0;

  note(changes: readonly ElementChange[]): void {
    for (const { kind, before, after } of changes) {
      if (!after || this.written[kind].has(after.uuid)) continue;
      this.written[kind].add(after.uuid);
      this.#fresh++;
      if (before) this.#updated++;
    }
  }

  /** If `wereNoted`, the rows count as the elements that their changes wrote. */
  add(
    kind: ElementKind,
    labels: readonly string[],
    rows: number,
    targets: readonly Target[],
    wereNoted: boolean,
  ): void {
    const count = wereNoted ? this.#fresh : rows;
    if (wereNoted) this.#fresh = 0;
    this.#merged += rows - count;
    if (count === 0) return;
    this.#totals[kind] += count;
    const key = JSON.stringify([kind, labels]);
    const entry = this.#entries.get(key) ?? { kind, labels, properties: {}, count: 0 };
    if (this.#entries.size < MAX_ENTRIES) this.#entries.set(key, entry);
    entry.count += count;
    for (const { name, type } of targets) entry.properties[name] = type ? typeName(type, "UQL") : "any";
  }

  summary(badRows: number): ImportSummary {
    const entries = [...this.#entries.values()];
    const schemas = [
      ...entries.filter(({ kind }) => kind === "node"),
      ...entries.filter(({ kind }) => kind === "edge"),
    ];
    const repeats = {
      ...(this.#updated > 0 && { updated: this.#updated }),
      ...(this.#merged > 0 && { merged: this.#merged }),
    };
    return { nodes: this.#totals.node, edges: this.#totals.edge, ...repeats, badRows, schemas };
  }
}
