import { ELEMENT_KINDS, type ElementKind } from "../../model/values/element.js";
import type { GraphPrivilege, PropertyPrivilege, SystemPrivilege } from "./privileges.js";

/** Stands for every graph, schema or property, those that are made later included. */
export const EVERY = "*";

/** One thing that a user or a policy has been given. */
export type Permit =
  | { readonly level: "system"; readonly privilege: SystemPrivilege }
  | { readonly level: "graph"; readonly privilege: GraphPrivilege; readonly graph: string }
  | PropertyRule
  | { readonly level: "policy"; readonly policy: string }
  /** Like a `deny`, it takes away: whoever has it can use only the typed schema. */
  | { readonly level: "api"; readonly only: "typed" };

export type PropertyRule = PropertyPattern & { readonly level: "property"; readonly privilege: PropertyPrivilege };

export type PropertyPattern = {
  readonly element: ElementKind;
  readonly graph: string;
  /** In an open graph, a label. */
  readonly schema: string;
  readonly property: string;
};

/** Outermost first. */
export const PARTS = ["graph", "schema", "property"] as const;

/** Every property of the graph. */
export function wholeOf(graph: string): PropertyPattern[] {
  return ELEMENT_KINDS.map((element) => ({ element, graph, schema: EVERY, property: EVERY }));
}

export function covers(pattern: string, name: string): boolean {
  return pattern === EVERY || pattern === name;
}

/** Whether `outer` names all that `inner` does, whatever their privileges. */
export function encloses(outer: PropertyPattern, inner: PropertyPattern): boolean {
  return outer.element === inner.element && PARTS.every((part) => covers(outer[part], inner[part]));
}

export function overlaps(one: PropertyPattern, other: PropertyPattern): boolean {
  const meet = (part: (typeof PARTS)[number]): boolean => covers(one[part], other[part]) || other[part] === EVERY;
  return one.element === other.element && PARTS.every(meet);
}

/** In words. Equal permits, and only those, have equal descriptions. */
export function describePermit(permit: Permit): string {
  switch (permit.level) {
    case "system":
      return `the system privilege ${permit.privilege}`;
    case "graph":
      return `the privilege ${permit.privilege} on the graph "${permit.graph}"`;
    case "property":
      return `${permit.privilege} on the ${permit.element} properties ${JSON.stringify(PARTS.map((part) => permit[part]))}`;
    case "api":
      return "the limit to the typed API";
    case "policy":
      return `the policy "${permit.policy}"`;
  }
}

export function distinct(permits: readonly Permit[]): Permit[] {
  return [...new Map(permits.map((permit) => [describePermit(permit), permit])).values()];
}

export function difference(permits: readonly Permit[], others: readonly Permit[]): Permit[] {
  const known = new Set(others.map(describePermit));
  return permits.filter((permit) => !known.has(describePermit(permit)));
}

export function atLevel<L extends Permit["level"]>(
  permits: readonly Permit[],
  level: L,
): Extract<Permit, { level: L }>[] {
  return permits.filter((permit): permit is Extract<Permit, { level: L }> => permit.level === level);
}
