import {
  call,
  extended,
  literal,
  operation,
  property,
  returning,
  START,
  variable,
} from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { Edit, InsertMode } from "../../../../model/algebra/write.js";
import { HopgateError, required } from "../../../../model/errors/error.js";
import type { EdgeValue } from "../../../../model/values/element.js";
import { fromJson } from "../../../../model/values/from-json.js";
import { asNumeric } from "../../../../model/values/numeric.js";
import { isRecord, type RecordValue, type Value } from "../../../../model/values/value.js";
import type { ElementModel } from "../model/model.js";
import { scalarOf, valueOfInput } from "../model/scalars.js";
import type { Listing } from "./patterns.js";
import { columnName, type Input, type PlanBuilder, selected, unwindBatch } from "./plan-builder.js";
import { collected } from "./related.js";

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
export function insertPlan(
  { kind }: ElementModel,
  labels: readonly string[],
  mode: InsertMode,
  input = unwindBatch("record"),
): Plan {
  const elements = [{ variable: kind, labels, properties: variable("record") }];
  const [nodes, edges] = kind === "node" ? [elements, []] : [[], elements];
  return selected({ kind: "insert", input, mode, nodes, edges }, [variable(kind)]);
}

/** What an update does to each element. */
export interface Edits {
  readonly set?: Input | null;
  readonly increment?: Input | null;
}

export function updatePlan({ plan, subject }: Listing, given: Edits, draft: PlanBuilder): Plan {
  const set = given.set ?? {};
  const values = recordOf(subject.model, set);
  const increments = [...recordOf(subject.model, given.increment ?? {})].map(([name, amount]) => {
    if (values.has(name)) throw new HopgateError("INVALID_VALUE", `"${name}" cannot be both set and incremented.`);
    if (asNumeric(amount) === undefined)
      throw new HopgateError("INVALID_VALUE", `The increment of "${name}" must be a number.`);
    const current = call("coalesce", [property(variable(subject.variable), name), literal(0n)]);
    return { kind: "setProperty", name, value: operation("add", [current, draft.parameter(amount)]) } as const;
  });
  const edits: Edit<Expression>[] = [
    ...labelsIn(set._removeLabels).map((name) => ({ kind: "removeLabel", name }) as const),
    ...labelsIn(set._addLabels).map((name) => ({ kind: "addLabel", name }) as const),
    { kind: "mergeProperties", value: draft.parameter(values) },
    ...increments,
  ];
  const target = subject.variable;
  return selected({ kind: "update", input: plan, edits: edits.map((edit) => ({ target, edit })) }, [variable(target)]);
}

export function deletePlan({ plan, subject }: Listing, detach: boolean): Plan {
  const targets = [variable(subject.variable)];
  return selected({ kind: "delete", input: plan, targets, detach }, targets);
}

/** Runs each of some writes once, after `root`, whose elements stay the one column. */
export function withEffects(root: Plan, effects: readonly Plan[]): Plan {
  const written = returning(root, [{ variable: "written", value: collected(variable(columnName(0))) }]);
  const input = effects.reduce(
    (before: Plan, body): Plan => ({ kind: "apply", mode: "effect", input: before, body }),
    written,
  );
  return selected({ kind: "unwind", input, list: variable("written"), variable: "element" }, [variable("element")]);
}

export function insertEach(model: ElementModel, records: readonly RecordValue[], draft: PlanBuilder): Plan {
  return insertPlan(model, [required(model.schema, "schema").name], "insert", each(records, "record", draft));
}

export function updateEach(changes: readonly (readonly [EdgeValue, RecordValue])[], draft: PlanBuilder): Plan {
  const part = (position: bigint): Expression => operation("index", [variable("change"), literal(position)]);
  const input = extended(each(changes, "change", draft), [{ variable: "edge", value: part(0n) }]);
  return { kind: "update", input, edits: [{ target: "edge", edit: { kind: "mergeProperties", value: part(1n) } }] };
}

export function deleteEach(edges: readonly EdgeValue[], draft: PlanBuilder): Plan {
  return { kind: "delete", input: each(edges, "edge", draft), targets: [variable("edge")], detach: false };
}

function each(items: readonly Value[], name: string, draft: PlanBuilder): Plan {
  return { kind: "unwind", input: START, list: draft.parameter(items), variable: name };
}

function labelsIn(input: unknown): readonly string[] {
  return (input ?? []) as readonly string[];
}

/** A field that was left out is not in the record, while a null is, and clears its property. */
export function recordOf(model: ElementModel, input: Input): RecordValue {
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
