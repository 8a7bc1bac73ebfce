/** What a graph has besides its schemas and elements, by name and not by id, as an export writes it. */

import type {
  FieldSource,
  FieldSpecification,
  IndexFieldSpecification,
  TriggerSpecification,
} from "../../model/algebra/command.js";
import { type Grantee, RULE_ACTIONS, type RuleSpecification } from "../../model/algebra/command.js";
import type { ConstraintDefinition, EndPair, IndexDefinition } from "../../model/catalog/catalog.js";
import type { ElementKind } from "../../model/values/element.js";
import type { Json } from "../../model/values/value.js";
import { isKind, isListOf, isOneOf, isText, isTexts, type Unchecked } from "./unchecked.js";

/** Files hold this, so these names never change. */
export interface Definitions {
  readonly constraints?: readonly DeclaredConstraint[];
  /** They come after the rows, whose nulls therefore stay. */
  readonly defaults?: readonly DeclaredDefault[];
  readonly indexes?: readonly DeclaredIndex[];
  readonly procedures?: readonly DeclaredProcedure[];
  readonly rules?: readonly RuleSpecification[];
  /** In the order in which they fire. */
  readonly triggers?: readonly TriggerSpecification[];
  readonly fields?: readonly DeclaredField[];
  /** Of an open graph, those that exist even if no element has them. */
  readonly labels?: readonly { readonly kind: ElementKind; readonly name: string }[];
  readonly idSpaces?: readonly string[];
  /** What the graph has and the export lacks, in words. */
  readonly omitted?: readonly string[];
}

export interface DeclaredConstraint extends Pick<ConstraintDefinition, "kind" | "condition" | "values"> {
  readonly type: Exclude<ConstraintDefinition["type"], "uniqueEnds">;
  readonly name?: string;
  /** For an edge key, any of the schemas that it spans. */
  readonly schema: string;
  readonly properties: readonly string[];
  readonly from?: string;
  readonly to?: string;
  /** The pairs of ends after the first. */
  readonly moreEnds?: readonly EndPair<string>[];
}

export interface DeclaredDefault {
  readonly kind: ElementKind;
  readonly schema: string;
  readonly property: string;
  readonly text: string;
}

export interface DeclaredIndex extends Pick<IndexDefinition, "name" | "kind" | "type"> {
  readonly fields: readonly IndexFieldSpecification[];
  /** As `CREATE VECTOR INDEX` takes them. */
  readonly options?: Json;
}

export interface DeclaredProcedure {
  readonly name: string;
  readonly parameters: readonly DeclaredName[];
  readonly returns: readonly DeclaredName[];
  readonly description: string;
  readonly body: string;
  readonly runsAsCreator?: boolean;
  readonly creator: string;
  readonly createdAt: number;
}

export interface DeclaredField extends Omit<FieldSpecification, "source"> {
  readonly source:
    | Exclude<FieldSource<string>, { readonly kind: "value" }>
    | { readonly kind: "value"; readonly type: string; readonly body: string };
}

export interface DeclaredName {
  readonly name: string;
  readonly type: string;
}

const CHECKS: { readonly [K in keyof Definitions]-?: (list: unknown) => boolean } = {
  constraints: (list) => isListOf(list, isConstraint),
  defaults: (list) =>
    isListOf<DeclaredDefault>(
      list,
      (each) => isKind(each?.kind) && isTexts([each?.schema, each?.property, each?.text]),
    ),
  indexes: (list) => isListOf(list, isIndex),
  procedures: (list) => isListOf(list, isProcedure),
  rules: (list) => isListOf(list, isRule),
  triggers: (list) => isListOf(list, isTrigger),
  fields: (list) => isListOf(list, isDeclaredField),
  labels: (list) =>
    isListOf<{ kind: string; name: string }>(list, (label) => isKind(label?.kind) && isText(label?.name)),
  idSpaces: isTexts,
  omitted: isTexts,
};
const PARTS = Object.keys(CHECKS) as (keyof Definitions)[];

export function areDefinitions(json: unknown): boolean {
  return json instanceof Object && PARTS.every((part) => CHECKS[part]((json as Definitions)[part] ?? []));
}

/** Without the empty lists, and undefined if nothing is left. */
export function mergedDefinitions(all: readonly Definitions[]): Definitions | undefined {
  const lists = PARTS.map((part) => [part, all.flatMap<unknown>((each) => each[part] ?? [])] as const);
  const filled = lists.filter(([, list]) => list.length > 0);
  return filled.length > 0 ? Object.fromEntries(filled) : undefined;
}

function isConstraint(constraint: Unchecked<DeclaredConstraint>): boolean {
  const {
    name = "",
    kind,
    type,
    schema,
    properties,
    from = "",
    to = "",
    moreEnds = [],
    condition,
    values,
  } = constraint ?? {};
  if (!isKind(kind) || !isTexts([name, schema, from, to]) || !isTexts(properties)) return false;
  const { length } = properties as readonly string[];
  if (type === "check") return isText(condition);
  if (type === "enum") return length === 1 && isTexts(values);
  if (type !== "ends") return isOneOf(type, ["notNull", "unique", "key", "cascade"]) && length > 0;
  return (
    kind === "edge" &&
    isListOf<EndPair<string>>(moreEnds, (pair) => pair instanceof Object && isTexts(Object.values(pair)))
  );
}

function isIndex(index: Unchecked<DeclaredIndex>): boolean {
  const { name, kind, type, fields } = index ?? {};
  const hasFields = isListOf(fields, isField) && (fields as unknown[]).length > 0;
  return isText(name) && isKind(kind) && isOneOf(type, ["property", "fulltext", "spatial", "vector"]) && hasFields;
}

function isField(field: Unchecked<IndexFieldSpecification>): boolean {
  const { schema, property, transform = "lower" } = field ?? {};
  return isTexts([schema, property]) && isOneOf(transform, ["lower", "upper", "abs", "year", "month", "day"]);
}

function isProcedure(procedure: Unchecked<DeclaredProcedure>): boolean {
  const { name, parameters, returns, description, body, creator, createdAt } = procedure ?? {};
  const areNames = (list: unknown): boolean =>
    isListOf<DeclaredName>(list, (item) => isTexts([item?.name, item?.type]));
  const isInstant = Number.isSafeInteger(createdAt) && !Number.isNaN(new Date(createdAt as number).getTime());
  return isTexts([name, description, body, creator]) && areNames(parameters) && areNames(returns) && isInstant;
}

function isRule(rule: Unchecked<RuleSpecification>): boolean {
  const { name, element, schema, actions, grantees, using, check = "" } = rule ?? {};
  return (
    isTexts([name, schema, using, check]) &&
    isKind(element) &&
    Array.isArray(actions) &&
    actions.every((action) => isOneOf(action, RULE_ACTIONS)) &&
    isListOf<Grantee>(grantees, (grantee) => isOneOf(grantee?.type, ["user", "policy"]) && isText(grantee?.name))
  );
}

function isTrigger(trigger: Unchecked<TriggerSpecification>): boolean {
  const { name, element, schema, description, timing, event, body } = trigger ?? {};
  return (
    isTexts([name, schema, description, body]) &&
    isKind(element) &&
    isOneOf(timing, ["before", "after"]) &&
    isOneOf(event, ["insert", "set", "upsert", "delete"])
  );
}

function isDeclaredField(field: Unchecked<DeclaredField>): boolean {
  const { name, element, schema, description, source } = field ?? {};
  if (!isTexts([name, schema, description]) || !isKind(element)) return false;
  const { kind, type, body, many, edge, end, schema: given = "" } = (source ?? {}) as Record<string, unknown>;
  if (kind === "relationship") return isText(edge) && isOneOf(end, ["source", "destination"]);
  return kind === "value"
    ? isTexts([type, body])
    : kind === "nodes" && isTexts([given, body]) && typeof many === "boolean";
}
