/** Permits to and from the records that statements give and show. */
import type { Grant } from "../../model/algebra/command.js";
import { checkName } from "../../model/definitions/naming.js";
import { HopgateError } from "../../model/errors/error.js";
import { unknownName } from "../../model/errors/unknown-name.js";
import { ELEMENT_KINDS, type ElementKind } from "../../model/values/element.js";
import { readRecord, readText } from "../../model/values/options.js";
import { isList, type RecordValue, type Value } from "../../model/values/value.js";
import { atLevel, EVERY, PARTS, type Permit } from "./permit.js";
import { GRAPH_PRIVILEGES, PROPERTY_PRIVILEGES, type PropertyPrivilege, SYSTEM_PRIVILEGES } from "./privileges.js";

const LEVEL_OF_KEY = {
  graph_privileges: "graph",
  system_privileges: "system",
  property_privileges: "property",
  policies: "policy",
} as const;

type Key = keyof typeof LEVEL_OF_KEY;

export const SETTING_KEYS = Object.keys(LEVEL_OF_KEY) as Key[];

type Names = readonly string[] | "*";

const READERS: Readonly<Record<Key, (value: Value) => Permit[]>> = {
  graph_privileges: (value) =>
    [...readRecord(value, "graph_privileges")].flatMap(([graph, names]) =>
      graphPermits(graph, readNames(names, `the privileges on ${graph}`)),
    ),
  system_privileges: (value) => systemPermits(readNames(value, "system_privileges")),
  property_privileges: (value) => {
    const kinds = readRecord(value, "property_privileges", ELEMENT_KINDS);
    return ELEMENT_KINDS.flatMap((kind) => readRules(kind, kinds.get(kind) ?? null));
  },
  policies: (value) => readNames(value, "policies").map((policy) => ({ level: "policy", policy })),
};

export function permitsOfSettings(settings: RecordValue): Permit[] {
  return SETTING_KEYS.flatMap((key) => READERS[key](settings.get(key) ?? null));
}

/** The levels that the settings speak of, even if only to leave them empty. */
export function levelsOfSettings(settings: RecordValue): Permit["level"][] {
  return SETTING_KEYS.filter((key) => settings.has(key)).map((key) => LEVEL_OF_KEY[key]);
}

/** To grant `*` on properties is not to deny them. To revoke it takes a `deny` too. */
export function permitsOfGrant(
  grant: Exclude<Grant, { level: "settings" }>,
  graph: string,
  revoking: boolean,
): Permit[] {
  switch (grant.level) {
    case "system":
      return systemPermits(grant.privileges);
    case "graph":
      return graphPermits(grant.graph, grant.privileges);
    case "policy":
      return grant.policies.map((policy) => ({ level: "policy", policy }));
    case "property": {
      const names = grant.privileges === EVERY && !revoking ? ["read", "write"] : grant.privileges;
      return pick("property", PROPERTY_PRIVILEGES, names).flatMap((privilege) =>
        grant.properties.map((property) => ruleOf(privilege, grant.element, [graph, grant.schema, property])),
      );
    }
  }
}

function systemPermits(names: Names): Permit[] {
  return pick("system", SYSTEM_PRIVILEGES, names).map((privilege) => ({ level: "system", privilege }));
}

function graphPermits(graph: string, names: Names): Permit[] {
  if (graph !== EVERY) checkName("graph", graph);
  return pick("graph", GRAPH_PRIVILEGES, names).map((privilege) => ({ level: "graph", privilege, graph }));
}

function readRules(kind: ElementKind, value: Value): Permit[] {
  return [...readRecord(value, `the ${kind} property privileges`)].flatMap(([name, patterns]) =>
    pick("property", PROPERTY_PRIVILEGES, [name === EVERY ? "write" : name]).flatMap((privilege) =>
      readList(patterns, name).map((pattern) => ruleOf(privilege, kind, readNames(pattern, "a property privilege"))),
    ),
  );
}

/** The older spelling puts `@` before the schema, and may leave out the last parts. */
function ruleOf(privilege: PropertyPrivilege, element: ElementKind, path: readonly string[]): Permit {
  const [graph, marked = EVERY, property = EVERY] = path;
  if (graph === undefined || path.length > PARTS.length) {
    throw new HopgateError("INVALID_VALUE", 'A property privilege is written ["graph", "schema", "property"].');
  }
  const schema = marked.replace(/^@/, "");
  if (graph !== EVERY) checkName("graph", graph);
  checkName("label", schema);
  if (property.startsWith("_")) {
    throw new HopgateError("INVALID_VALUE", `The system property ${property} cannot be given a privilege.`);
  }
  checkName("property", property);
  return { level: "property", privilege, element, graph, schema, property };
}

/** In any letter case. */
function pick<P extends string>(level: string, known: readonly P[], names: Names): readonly P[] {
  if (names === EVERY || names.includes(EVERY)) return known;
  return names.map((name) => {
    const privilege = known.find((each) => each.toUpperCase() === name.toUpperCase());
    if (!privilege) throw unknownName(`${level} privilege`, name, known);
    return privilege;
  });
}

function readList(value: Value, what: string): readonly Value[] {
  if (value !== null && !isList(value)) throw new HopgateError("TYPE_ERROR", `Expected a list for ${what}.`);
  return value ?? [];
}

function readNames(value: Value, what: string): string[] {
  return readList(value, what).map((item) => readText(item, `each item of ${what}`));
}

export function graphPrivilegesOf(permits: readonly Permit[]): RecordValue {
  const byGraph = new Map<string, string[]>();
  for (const { graph, privilege } of atLevel(permits, "graph")) {
    byGraph.set(graph, [...(byGraph.get(graph) ?? []), privilege]);
  }
  return byGraph;
}

export function propertyPrivilegesOf(permits: readonly Permit[]): RecordValue {
  const patterns = (kind: ElementKind, privilege: PropertyPrivilege): string[][] =>
    atLevel(permits, "property")
      .filter((rule) => rule.element === kind && rule.privilege === privilege)
      .map((rule) => PARTS.map((part) => rule[part]));
  const ofKind = (kind: ElementKind): RecordValue =>
    new Map(PROPERTY_PRIVILEGES.map((privilege) => [privilege, patterns(kind, privilege)]));
  return new Map(ELEMENT_KINDS.map((kind) => [kind, ofKind(kind)]));
}
