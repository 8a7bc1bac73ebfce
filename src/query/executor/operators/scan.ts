import type { Scan } from "../../../model/algebra/plan.js";
import {
  type EdgeRecord,
  EdgeValue,
  type ElementKind,
  type ElementRecord,
  type ElementValue,
  type NodeRecord,
  NodeValue,
  type Selection,
} from "../../../model/values/element.js";
import type { Execution } from "../execution.js";
import type { Compiler, Operator } from "../operator.js";
import { inBatches, withValue } from "../row.js";

export function elementOf(kind: ElementKind, record: ElementRecord, selection: Selection): ElementValue {
  if (kind === "node") return new NodeValue(record.uuid, record as NodeRecord, selection);
  return new EdgeValue(record.uuid, record as EdgeRecord, selection);
}

export async function* scanElements(
  { element, schemaIds }: Pick<Scan, "element" | "schemaIds">,
  selection: Selection,
  { reader, signal }: Execution,
): AsyncGenerator<ElementValue[]> {
  for (const schemaId of schemaIds) {
    for await (const records of reader.scan(element, schemaId, selection, signal)) {
      yield records.map((record) => elementOf(element, record, selection));
    }
  }
}

export function scan(compiler: Compiler, plan: Scan): Operator {
  const [slot, selection] = [compiler.slot(plan.variable), compiler.selectionOf(plan.variable)];
  return async function* (execution, seeds) {
    for (const seed of seeds) {
      for await (const elements of scanElements(plan, selection, execution)) {
        yield* inBatches(elements.map((element) => withValue(seed, slot, element)));
      }
    }
  };
}
