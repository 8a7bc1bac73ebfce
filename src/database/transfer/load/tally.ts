import type { ElementKind } from "../../../model/values/element.js";
import { typeName } from "../../../model/values/type-name.js";
import type { ImportSummary } from "../batch.js";
import type { Target } from "./growing-graph.js";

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

  add(kind: ElementKind, labels: readonly string[], count: number, targets: readonly Target[]): void {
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
    return { nodes: this.#totals.node, edges: this.#totals.edge, badRows, schemas };
  }
}
