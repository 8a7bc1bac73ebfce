/** The GQL statements that make a graph's definition again, from what an export would hold of it. */
import type { RuleSpecification, TriggerSpecification } from "../../model/algebra/command.js";
import { DEFAULT_SCHEMA_ID, type GraphDefinition, type SchemaDefinition } from "../../model/catalog/catalog.js";
import { propertyNamed, schemaNamed } from "../../model/catalog/lookup.js";
import { DEFAULT_GRAPH } from "../../model/definitions/graphs.js";
import { hasPlacement, placementOf } from "../../model/definitions/placement.js";
import { ELEMENT_KINDS } from "../../model/values/element.js";
import { fromJson } from "../../model/values/from-json.js";
import { toLiteral } from "../../model/values/text.js";
import type { Json } from "../../model/values/value.js";
import type {
  DeclaredConstraint,
  DeclaredField,
  DeclaredIndex,
  DeclaredName,
  DeclaredProcedure,
  Definitions,
} from "./definitions.js";
import {
  commentText,
  nameAndType,
  type Options,
  propertiesText,
  quoted,
  schemaTexts,
  typeInWords,
} from "./schema-text.js";

/** The defaults stand in the schemas, and an id space is only a note of an import's. */
type Part = Exclude<keyof Definitions, "defaults" | "idSpaces" | "omitted">;
type Item<P extends Part> = NonNullable<Definitions[P]>[number];

/** In the order in which they must run. A new kind of definition does not compile until it is listed here. */
const STATEMENTS: { readonly [P in Part]: (item: Item<P>, graph: GraphDefinition) => string | undefined } = {
  labels: ({ kind, name }) => `CREATE ${kind.toUpperCase()} LABEL ${quoted(name)}`,
  constraints: constraintText,
  indexes: indexText,
  procedures: procedureText,
  triggers: triggerText,
  fields: fieldText,
  rules: ruleText,
};

/** `graph` has the schemas and properties to show. */
export function statementsOf(graph: GraphDefinition, definitions: Definitions): string[] {
  function statementsFor<P extends Part>(part: P): string[] {
    const items: readonly Item<P>[] = definitions[part] ?? [];
    return items.flatMap((item) => STATEMENTS[part](item, graph) ?? []);
  }
  const defaults = graph.schemas.filter(({ id, properties }) => id === DEFAULT_SCHEMA_ID && properties.length > 0);
  return [
    ...(graph.name === DEFAULT_GRAPH ? additionsTo(graph) : [creationOf(graph)]),
    `USE ${quoted(graph.name)}`,
    ...defaults.map(
      (schema) => `ALTER ${schema.kind.toUpperCase()} default ADD PROPERTY ${propertiesText(schema, comments)}`,
    ),
    ...(Object.keys(STATEMENTS) as Part[]).flatMap(statementsFor),
  ];
}

const comments: Options = ({ description }) => commentText(description);

function entriesOf(graph: GraphDefinition, schema: SchemaDefinition): string[] {
  return schema.id === DEFAULT_SCHEMA_ID ? [] : schemaTexts(graph, schema, comments, commentText(schema.description));
}

function braced(entries: readonly string[]): string {
  return entries.length > 0 ? `{\n  ${entries.join(",\n  ")}\n}` : "{}";
}

function creationOf(graph: GraphDefinition): string {
  const entries = graph.schemas.flatMap((schema) =>
    entriesOf(graph, schema).map((text) => `${schema.kind.toUpperCase()} ${text}`),
  );
  const { shards, partitionBy } = placementOf(graph);
  const placement = hasPlacement(graph) ? [`PARTITION BY HASH(${partitionBy}) SHARDS [${shards.join(", ")}]`] : [];
  const shape = graph.open ? "ANY" : braced(entries);
  return ["CREATE GRAPH", quoted(graph.name), shape, ...placement, ...commentText(graph.description)].join(" ");
}

/** For the graph that every store already has. */
function additionsTo(graph: GraphDefinition): string[] {
  const additions = ELEMENT_KINDS.flatMap((kind) => {
    const entries = graph.schemas.flatMap((schema) => (schema.kind === kind ? entriesOf(graph, schema) : []));
    return entries.length > 0 ? `ADD ${kind.toUpperCase()} ${braced(entries)}` : [];
  });
  return [...commentText(graph.description), ...additions].map((change) => `ALTER GRAPH ${graph.name} ${change}`);
}

function constraintText(constraint: DeclaredConstraint, graph: GraphDefinition): string | undefined {
  const { name = "", kind, type, schema, properties } = constraint;
  if (type === "ends") return undefined;
  const addition = `ADD CONSTRAINT ${quoted(name)} ${typeInWords(constraint)}`;
  if (kind === "edge" && type === "key") {
    const key = properties.map((each) => nameAndType(propertyNamed(schemaNamed(graph, kind, schema), each)));
    return `ALTER EDGE * ${addition} ON ${key.join(", ")}`;
  }
  const place = type === "check" ? "" : ` ${type === "cascade" ? "TO" : "ON"} ${properties.map(quoted).join(", ")}`;
  return `ALTER ${kind.toUpperCase()} ${quoted(schema)} ${addition}${place}`;
}

const INDEX_WORDS = {
  property: "INDEX",
  fulltext: "FULLTEXT",
  spatial: "SPATIAL INDEX",
  vector: "VECTOR INDEX",
} as const;

function indexText({ name, kind, type, fields, options }: DeclaredIndex): string {
  const targets = [...new Set(fields.map(({ schema }) => schema))].map((schema) => {
    const own = fields.filter((field) => field.schema === schema);
    const texts = own.map(({ property, transform, prefixBytes }) =>
      transform ? `${transform}(${quoted(property)})` : quoted(property) + (prefixBytes ? `(${prefixBytes})` : ""),
    );
    return `${quoted(schema)} (${texts.join(", ")})`;
  });
  const statement = `CREATE ${INDEX_WORDS[type]} ${quoted(name)} ON ${kind.toUpperCase()} ${targets.join(" | ")}`;
  return options ? `${statement} ${optionsText(options)}` : statement;
}

export function optionsText(options: Json): string {
  return `OPTIONS ${toLiteral(fromJson(JSON.parse(JSON.stringify(options))))}`;
}

function procedureText({ name, parameters, returns, description, body, runsAsCreator }: DeclaredProcedure): string {
  const list = (names: readonly DeclaredName[], prefix: string): string =>
    `(${names.map((each) => `${prefix}${quoted(each.name)} ${each.type}`).join(", ")})`;
  return [
    `CREATE PROCEDURE ${quoted(name)}${list(parameters, "$")}`,
    ...(returns.length > 0 ? [`RETURNS ${list(returns, "")}`] : []),
    ...commentText(description),
    ...(runsAsCreator ? ["SECURITY DEFINER"] : []),
    `AS ${toLiteral(body)}`,
  ].join(" ");
}

function placeText({ name, element, schema }: Pick<TriggerSpecification, "name" | "element" | "schema">): string {
  return `${quoted(name)} ON ${element.toUpperCase()} ${quoted(schema)}`;
}

function triggerText(trigger: TriggerSpecification): string {
  const { description, timing, event, body } = trigger;
  const moment = `${timing} ${event}`.toUpperCase();
  return ["CREATE TRIGGER", placeText(trigger), ...commentText(description), moment, "CALL", toLiteral(body)].join(" ");
}

function fieldText(field: DeclaredField): string {
  const { source, description } = field;
  const start = `CREATE FIELD ${placeText(field)}`;
  if (source.kind === "relationship") {
    return [start, ...commentText(description), `AS ${source.end.toUpperCase()} OF ${quoted(source.edge)}`].join(" ");
  }
  const item = source.kind === "value" ? source.type : source.schema === undefined ? "NODE" : quoted(source.schema);
  const type = source.kind === "nodes" && source.many ? `LIST<${item}>` : item;
  return [start, `RETURNS ${type}`, ...commentText(description), `AS ${toLiteral(source.body)}`].join(" ");
}

function ruleText(rule: RuleSpecification): string {
  const { actions, grantees, using, check } = rule;
  const holders = grantees.map(({ type, name }) => `${type === "user" ? "USER" : "ROLE"} ${quoted(name)}`);
  return [
    `CREATE RULE ${placeText(rule)} FOR ${actions.join(", ").toUpperCase()}`,
    ...(holders.length > 0 ? [`TO ${holders.join(", ")}`] : []),
    `USING (${using})`,
    ...(check === undefined ? [] : [`WITH CHECK (${check})`]),
  ].join(" ");
}
