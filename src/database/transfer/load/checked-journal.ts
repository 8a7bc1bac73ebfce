import { schemaOfUuid } from "../../../model/catalog/lookup.js";
import {
  type ElementKind,
  type ElementRecord,
  makeUuid,
  type RecordOf,
  SERIALS_PER_SCHEMA,
} from "../../../model/values/element.js";
import type { GraphStore } from "../../../storage/adapter/contract.js";
import { checkWrittenElements } from "../../../storage/writes/constraints.js";
import type { Formulas } from "../../../storage/writes/formulas.js";
import { Journal, type Placed, type Replacement } from "../../../storage/writes/journal.js";
import type { GraphView } from "../../access/graph-view.js";

/**
 * Checks constraints before it writes, and not after as a statement does, so that a row that breaks one leaves
 * nothing to undo and the import can go on without it.
 */
export class CheckedJournal extends Journal {
  /** `given` names the properties that the rows set or clear. */
  constructor(
    store: GraphStore,
    signal: AbortSignal,
    formulas: Formulas,
    private readonly view: GraphView | undefined,
    private readonly given: ReadonlySet<string> | "all",
    private readonly checksConstraints: boolean,
  ) {
    super(store, signal, undefined, formulas);
  }

  override async insert<K extends ElementKind>(kind: K, items: readonly Placed<K>[]): Promise<RecordOf[K][]> {
    // A check tells elements apart by uuid, so each borrows one from the far end of its schema's range.
    const provisional = items.map(({ schema, element }, index) => {
      return { ...element, uuid: makeUuid(schema.id, SERIALS_PER_SCHEMA - 1 - index) } as RecordOf[K];
    });
    await this.#checkConstraints(kind, provisional);
    return super.insert(kind, items);
  }

  /** Every node must pass {@link insert}. */
  override async insertIfIdsFree(): Promise<undefined> {
    return undefined;
  }

  override async replace(kind: ElementKind, replacements: readonly Replacement[]): Promise<void> {
    for (const replacement of replacements) this.#checkRights(kind, replacement);
    await this.#checkConstraints(
      kind,
      replacements.map(({ after }) => after),
    );
    return super.replace(kind, replacements);
  }

  #checkRights(kind: ElementKind, { before, after }: Replacement): void {
    const { view, graph, given } = this;
    if (!view) return;
    const labels = graph.open ? before.labels : [schemaOfUuid(graph, kind, before.uuid).name];
    if (given === "all") view.requireReplace(kind, labels);
    else for (const name of given) view.requireChange(kind, labels, name);
    for (const label of [...before.labels, ...after.labels]) {
      if (before.labels.includes(label) !== after.labels.includes(label)) view.requireLabelChange(kind, label);
    }
  }

  async #checkConstraints(kind: ElementKind, records: readonly ElementRecord[]): Promise<void> {
    if (!this.checksConstraints) return;
    for (const constraint of this.graph.constraints.filter((each) => each.kind === kind)) {
      await checkWrittenElements(this, constraint, records);
    }
  }
}
