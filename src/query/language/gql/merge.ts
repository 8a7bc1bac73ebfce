/** `MERGE` is a match, `OTHERWISE` an insert, for each row in turn. So it needs no operator or check of its own. */
import {
  allOf,
  extended,
  isHidden,
  literal,
  operation,
  property,
  returning,
  START,
  variable,
} from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { EdgePattern, NodePattern } from "../../../model/algebra/pattern.js";
import type { Binding, Plan } from "../../../model/algebra/plan.js";
import { partsOf } from "../../../model/algebra/walk.js";
import type { Insert, InsertedEdge, Update } from "../../../model/algebra/write.js";
import type { ElementKind } from "../../../model/values/element.js";
import type * as Gql from "../generated/GqlParser.js";
import { errorAt, positionOf, present, unsupported } from "../source.js";
import { refuseCommentAsEdge } from "./cypher-hints.js";
import { directionOf } from "./patterns.js";
import type { Translation } from "./translation.js";
import { insertedOf, setItemsOf } from "./writes.js";

type Field = Extract<Expression, { kind: "record" }>["fields"][number];

/** One node or edge of the pattern. */
interface Part extends Omit<InsertedEdge, "properties"> {
  readonly kind: ElementKind;
  /** Each value is a variable that was computed beforehand, so that it is the same to find and to insert. */
  readonly fields: readonly Field[];
  readonly direction?: EdgePattern["direction"];
  /** It is only the name of a node that came before. */
  readonly isReference: boolean;
}

/** What is computed for each row before anything is written: records first, and then their fields. */
interface Keys {
  readonly records: Binding[];
  readonly fields: Binding[];
}

export function mergeOf(input: Plan, syntax: Gql.MergeClauseContext, translation: Translation): Plan {
  const at = positionOf(syntax);
  const keys: Keys = { records: [], fields: [] };
  const parts = partsOfPath(syntax.insertPath(), keys, translation);
  const editsOn = (isMatch: boolean): Update["edits"] => {
    const actions = syntax.mergeAction().filter((action) => (action.MATCH() !== null) === isMatch);
    return actions.flatMap((action) => setItemsOf(START, action.setItem(), translation).edits);
  };
  const names = [...new Set(parts.map((part) => part.variable))].filter((name) => !isHidden(name));
  const items = [
    ...names.map((name) => ({ variable: name, value: variable(name, at) })),
    { variable: translation.hidden.next("merged"), value: literal(true) },
  ];
  const path = { mode: "trail", elements: parts.map(patternOf), at } as const;
  const found = updated({ kind: "match", input: START, paths: [path], differentEdges: true, at }, editsOn(true));
  translation.writes++;
  const body: Plan = {
    kind: "setOperation",
    operator: "otherwise",
    all: true,
    left: returning(found, items),
    right: returning(inserted(parts, editsOn(false), at), items),
    pairing: "name",
    at,
  };
  return { kind: "apply", input: extended(extended(input, keys.records), keys.fields), mode: "inner", body, at };
}

/** In the order of the path. */
function partsOfPath(path: Gql.InsertPathContext, keys: Keys, translation: Translation): Part[] {
  path.nodePattern().forEach(refuseCommentAsEdge);
  const nodes = path.nodePattern().map((node) => partOf("node", node, keys, translation));
  const steps = path.edgePattern().flatMap((edge, index): Part[] => {
    if (edge.COST()) throw errorAt("SYNTAX_ERROR", "Only the edge of a MATCH can have a COST.", edge);
    const [left, right, direction] = [present(nodes[index]), present(nodes[index + 1]), directionOf(edge)];
    const [from, to] = direction === "in" ? [right, left] : [left, right];
    const ends = { from: from.variable, to: to.variable };
    return [{ ...partOf("edge", edge, keys, translation), direction, ends }, right];
  });
  return [present(nodes[0]), ...steps];
}

function partOf(
  kind: ElementKind,
  syntax: Gql.NodePatternContext | Gql.EdgePatternContext,
  keys: Keys,
  translation: Translation,
): Part {
  const declared = translation.declared.size;
  const { properties, ...element } = insertedOf(kind, syntax, translation);
  const isKnown = !isHidden(element.variable) && translation.declared.size === declared;
  if (!properties)
    return { ...element, kind, fields: [], isReference: kind === "node" && isKnown && element.labels.length === 0 };
  if (properties.kind !== "record") throw unsupported("A parameter as the property map of a MERGE", syntax);

  const record = translation.hidden.next("key");
  const operands = [properties, literal(kind), literal(element.labels[0] ?? "")];
  keys.records.push({ variable: record, value: operation("mergeKey", operands, element.at) });
  const fields = properties.fields.map(({ name }) => {
    const field = translation.hidden.next("key");
    keys.fields.push({ variable: field, value: operation("index", [variable(record), literal(name)]) });
    return { name, value: variable(field) };
  });
  return { ...element, kind, fields, isReference: false };
}

function patternOf({ variable: name, labels, fields, direction, at }: Part): NodePattern | EdgePattern {
  const operands = labels.map((label) => ({ kind: "label", name: label, at }) as const);
  const filler = {
    variable: name,
    labels: operands.length > 1 ? ({ kind: "and", operands } as const) : operands[0],
    where: allOf(fields.map((field) => operation("equal", [property(variable(name), field.name, at), field.value]))),
    at,
  };
  return direction ? { kind: "edge", direction, ...filler } : { kind: "node", ...filler };
}

/**
 * `ON INSERT SET n.p = …` is part of the insert, so that triggers, rules and privileges see one new and whole element.
 * If any value reads what is being inserted, they are all set afterwards.
 */
function inserted(parts: readonly Part[], edits: Update["edits"], at: Insert["at"]): Plan {
  const fresh = new Set(parts.filter(({ isReference }) => !isReference).map((part) => part.variable));
  const readsFresh = (value: Expression): boolean =>
    partsOf(value).some((part) => part.kind === "subquery" || (part.kind === "variable" && fresh.has(part.name)));
  const isIndependent = edits.every(({ edit }) => !("value" in edit && readsFresh(edit.value)));
  const folded = new Map<string, Field[]>();
  const later: Update["edits"][number][] = [];
  for (const item of edits) {
    const { target, edit } = item;
    const isFirst = isIndependent && fresh.has(target) && later.every((other) => other.target !== target);
    const fields = isFirst ? fieldsSetBy(edit) : undefined;
    if (fields) folded.set(target, [...(folded.get(target) ?? []), ...fields]);
    else later.push(item);
  }
  const elementsOf = (kind: ElementKind): InsertedEdge[] =>
    parts.flatMap((part) => {
      const { variable: name, labels, ends } = part;
      const fields = part.isReference ? [] : [...part.fields, ...(folded.get(name) ?? [])];
      const properties = fields.length > 0 ? ({ kind: "record", fields } as const) : undefined;
      return part.kind === kind ? { variable: name, labels, properties, ...(ends && { ends }), at: part.at } : [];
    });
  return updated(
    { kind: "insert", input: START, mode: "insert", nodes: elementsOf("node"), edges: elementsOf("edge"), at },
    later,
  );
}

function fieldsSetBy(edit: Update["edits"][number]["edit"]): readonly Field[] | undefined {
  if (edit.kind === "setProperty") return [{ name: edit.name, value: edit.value }];
  return edit.kind === "mergeProperties" && edit.value.kind === "record" ? edit.value.fields : undefined;
}

function updated(input: Plan, edits: Update["edits"]): Plan {
  return edits.length > 0 ? { kind: "update", input, edits, at: edits[0]?.at } : input;
}
