import { variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { Edit, InsertMode } from "../../../../model/algebra/write.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { fromJson } from "../../../../model/values/from-json.js";
import { isRecord, type RecordValue, type Value } from "../../../../model/values/value.js";
import type { ElementModel } from "../model/model.js";
import { scalarOf, valueOfInput } from "../model/scalars.js";
import type { Listing } from "./listing.js";
import { type Input, type PlanBuilder, selected, unwindBatch } from "./plan-builder.js";

/** Elements to insert that have the same labels. */
export interface InsertGroup {
  readonly labels: readonly string[];
  readonly records: RecordValue[];
}

const IDENTIFIERS = ["_id", "_from", "_to"];

/** The inputs in order. Labels are part of a plan, so an open graph needs one for each run of equal labels. */
export function insertGroupsOf(model: ElementModel, inputs: readonly Input[]): InsertGroup[] {
  const groups: InsertGroup[] = [];
  for (const input of inputs) {
    const labels = model.schema ? [model.schema.name] : labelsIn(input._labels);
    const last = groups.at(-1);
    const record = recordOf(model, input);
    if (last && JSON.stringify(last.labels) === JSON.stringify(labels)) last.records.push(record);
    else groups.push({ labels, records: [record] });
  }
  return groups;
}

/** Inserts each record of the batch. Every plan here has one column: the elements that it wrote. */
export function insertPlan({ kind }: ElementModel, labels: readonly string[], mode: InsertMode): Plan {
  const elements = [{ variable: kind, labels, properties: variable("record") }];
  const [nodes, edges] = kind === "node" ? [elements, []] : [[], elements];
  return selected({ kind: "insert", input: unwindBatch("record"), mode, nodes, edges }, [variable(kind)]);
}

export function updatePlan({ plan, subject }: Listing, set: Input, draft: PlanBuilder): Plan {
  const edits: Edit<Expression>[] = [
    ...labelsIn(set._removeLabels).map((name) => ({ kind: "removeLabel", name }) as const),
    ...labelsIn(set._addLabels).map((name) => ({ kind: "addLabel", name }) as const),
    { kind: "mergeProperties", value: draft.parameter(recordOf(subject.model, set)) },
  ];
  const target = subject.variable;
  return selected({ kind: "update", input: plan, edits: edits.map((edit) => ({ target, edit })) }, [variable(target)]);
}

export function deletePlan({ plan, subject }: Listing, detach: boolean): Plan {
  const targets = [variable(subject.variable)];
  return selected({ kind: "delete", input: plan, targets, detach }, targets);
}

function labelsIn(input: unknown): readonly string[] {
  return (input ?? []) as readonly string[];
}

/** A field that was left out is not in the record, while a null is, and clears its property. */
function recordOf(model: ElementModel, input: Input): RecordValue {
  const record = new Map<string, Value>(openValuesOf(input));
  for (const [field, value] of Object.entries(input)) {
    const declared = model.properties.get(field);
    if (declared) record.set(declared.name, valueOfInput(value, scalarOf(declared.type)));
    else if (IDENTIFIERS.includes(field)) record.set(field, valueOfInput(value, "ID"));
  }
  return record;
}

function openValuesOf(input: Input): RecordValue {
  const values = fromJson(input._values ?? {});
  if (isRecord(values)) return values;
  throw new HopgateError("INVALID_VALUE", '_values must be an object, such as {"name": "Ada"}.');
}
