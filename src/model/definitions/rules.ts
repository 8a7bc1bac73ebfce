import type { RuleSpecification } from "../algebra/command.js";
import type { GraphDefinition, SchemaDefinition } from "../catalog/catalog.js";
import { schemaNamed, schemaWithId } from "../catalog/lookup.js";
import { objectsOf, withObject, withoutObject } from "../catalog/objects.js";
import type { Json } from "../values/value.js";
import { checkName } from "./naming.js";

const RULE = "rule";

/** A row rule. It is stored as JSON, so these names never change. */
export interface Rule extends Omit<RuleSpecification, "schema"> {
  /** A schema's id, which outlasts a rename, or in an open graph a label. */
  readonly target: number | string;
}

export function rulesOf(graph: GraphDefinition): Rule[] {
  return objectsOf(graph, RULE).map(({ body }) => body as unknown as Rule);
}

export function newRule(graph: GraphDefinition, specification: RuleSpecification): Rule {
  const { name, element, schema, actions, grantees, using, check } = specification;
  checkName("rule", name);
  if (graph.open) checkName("label", schema);
  const target = graph.open ? schema : schemaNamed(graph, element, schema).id;
  return { name, element, target, actions, grantees, using, ...(check !== undefined && { check }) };
}

/** The name of the schema that it is on or, in an open graph, the label. */
export function labelOf(graph: GraphDefinition, { element, target }: Rule): string {
  return typeof target === "string" ? target : schemaWithId(graph, element, target).name;
}

/** Rules on different schemas may share a name. */
export function ruleKey({ element, target, name }: Rule): string {
  return JSON.stringify([element, target, name]);
}

export function hasRule(graph: GraphDefinition, rule: Rule): boolean {
  return rulesOf(graph).some((other) => ruleKey(other) === ruleKey(rule));
}

export function withRule(graph: GraphDefinition, rule: Rule): GraphDefinition {
  return withObject(graph, RULE, ruleKey(rule), rule as unknown as Json);
}

export function withoutRule(graph: GraphDefinition, rule: Rule): GraphDefinition {
  return withoutObject(graph, RULE, ruleKey(rule));
}

export function withoutRulesOn(graph: GraphDefinition, { kind, id }: SchemaDefinition): GraphDefinition {
  return rulesOf(graph)
    .filter(({ element, target }) => element === kind && target === id)
    .reduce(withoutRule, graph);
}
