import type { InsertMode } from "../../model/algebra/write.js";
import type { GraphDefinition } from "../../model/catalog/catalog.js";
import type { ElementKind, ElementRecord, RecordOf } from "../../model/values/element.js";
import type { ChangeLog, ElementChange } from "../adapter/change-log.js";
import type { Transaction } from "../adapter/contract.js";
import { checkWrittenElements } from "./constraints.js";
import { deleteElements } from "./delete.js";
import type { Formulas } from "./formulas.js";
import { eventOf, insertEdges, insertNodes } from "./insert.js";
import { Journal, type WriteChecks } from "./journal.js";
import { type TriggerRunner, Triggers } from "./triggers.js";
import { updateElements } from "./update.js";
import type { GraphWriter, ProposedElement } from "./writer.js";

type Insertion<K extends ElementKind> = (
  journal: Journal,
  triggers: Triggers,
  drafts: readonly ProposedElement[],
  mode: InsertMode,
) => Promise<RecordOf[K][]>;

const INSERTIONS: { readonly [K in ElementKind]: Insertion<K> } = { node: insertNodes, edge: insertEdges };

/** A writer for one statement. Constraints are checked at its end, so that two elements may swap unique values. */
export function createWriter(
  transaction: Transaction,
  graph: GraphDefinition,
  changeLog: ChangeLog,
  signal: AbortSignal,
  runner?: TriggerRunner,
  report?: (changes: readonly ElementChange[]) => void,
  checks?: WriteChecks,
  formulas?: Formulas,
): GraphWriter {
  const journal = new Journal(transaction.graph(graph), signal, checks, formulas);
  const triggers = new Triggers(journal, runner);
  return {
    insert: async (kind, drafts, mode) =>
      drafts.length === 0
        ? []
        : triggers.noting(eventOf(mode), () => INSERTIONS[kind](journal, triggers, drafts, mode)),
    update: async (kind, updates) =>
      updates.length === 0 ? [] : triggers.noting("set", () => updateElements(journal, triggers, kind, updates)),
    delete: (nodes, edges, detach) =>
      triggers.noting("delete", () => deleteElements(journal, triggers, nodes, edges, detach)),
    async finish() {
      report?.(journal.changes);
      if (journal.changes.length === 0) return;
      const written: Partial<Record<ElementKind, ElementRecord[]>> = {};
      for (const constraint of graph.constraints) {
        const records = written[constraint.kind] ?? journal.written(constraint.kind);
        written[constraint.kind] = records;
        await checkWrittenElements(journal, constraint, records);
      }
      await changeLog.append(transaction, graph.id, journal.changes.splice(0), signal);
      await triggers.fireAfter();
    },
  };
}
