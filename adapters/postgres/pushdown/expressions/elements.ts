import { isStorableText, type LabelExpression, type Operator, SERIALS_PER_SCHEMA } from "hopgate/adapter";
import { firstCoordinate, holdsPoints } from "../../layout/derived-keys.js";
import { propertyIndexes } from "../../layout/indexes.js";
import type { Context, Rule } from "../context.js";
import { decline } from "../decline.js";
import { commonDomain, domainOfColumn, FLOAT, MIXED, STRING, UUID, widen } from "../sql/domain.js";
import { belongsTo, detachedRow, elementType, FROM_FIELD, ID_FIELD, LABELS_FIELD, TO_FIELD } from "../sql/source.js";
import { asElement, type ElementTerm, type Field, NULL_TERM, predicate, type ScalarTerm, scalar } from "../sql/term.js";

export function propertyTerm(element: ElementTerm, name: string, context: Context): ScalarTerm {
  return (
    systemProperty(element, name, context) ??
    (context.graph.open ? openProperty(element, name, context) : typedProperty(element, name, context))
  );
}

function systemProperty(element: ElementTerm, name: string, context: Context): ScalarTerm | undefined {
  if (name === "_uuid") return scalar(element.sql, UUID);
  if (element.kind === "node") return name === "_id" ? scalar(element.row.read(ID_FIELD, "text"), STRING) : undefined;
  switch (name) {
    case "_from_uuid":
      return scalar(element.row.read(FROM_FIELD, "bigint"), UUID);
    case "_to_uuid":
      return scalar(element.row.read(TO_FIELD, "bigint"), UUID);
    case "_from":
      return idOfEnd(element, FROM_FIELD, context);
    case "_to":
      return idOfEnd(element, TO_FIELD, context);
    default:
      return undefined;
  }
}

function idOfEnd(edge: ElementTerm, end: Field, context: Context): ScalarTerm {
  const row = detachedRow(context, elementType(context, "node"), edge.row.read(end, "bigint"));
  return scalar(row.read(ID_FIELD, "text"), STRING);
}

function openProperty({ row }: ElementTerm, name: string, context: Context): ScalarTerm {
  const properties = row.read((_table, alias) => `${alias}.properties`, "jsonb");
  return scalar(`(${properties} -> ${bindName(name, context)})`, MIXED);
}

function typedProperty({ tables, row }: ElementTerm, name: string, { layout, graph }: Context): ScalarTerm {
  const columns = tables.flatMap((table) => table.columns.get(name) ?? []);
  if (columns.length === 0) return NULL_TERM;
  const domain = commonDomain(columns.map(domainOfColumn));
  const field: Field = (table, alias) => {
    const column = table.columns.get(name);
    return column && widen(`${alias}.${column.name}`, domainOfColumn(column), domain);
  };
  const prefixKeys = tables
    .flatMap((table) => propertyIndexes(layout, graph, table))
    .flatMap(({ keys }) => keys)
    .filter(({ column, prefix }) => prefix !== undefined && columns.includes(column));
  return { ...scalar(row.read(field, domain.codec.sqlType), domain), prefixKeys };
}

/** `element.name.x`, where every table has points under that name. This is what a spatial index holds. */
export function coordinateTerm({ tables, row }: ElementTerm, name: string): ScalarTerm {
  const columns = tables.flatMap((table) => table.columns.get(name) ?? []);
  if (columns.length === 0 || !columns.every(holdsPoints)) return decline();
  const field: Field = (table, alias) => {
    const column = table.columns.get(name);
    return column && firstCoordinate(column)(`${alias}.${column.name}`);
  };
  return scalar(row.read(field, FLOAT.codec.sqlType), FLOAT);
}

function bindName(name: string, { parameters }: Context): string {
  return isStorableText(name) ? parameters.bindText(name) : decline();
}

export function labelTest(element: ElementTerm, labels: LabelExpression, context: Context): ScalarTerm {
  switch (labels.kind) {
    case "label": {
      if (context.graph.open) return predicate(`${labelsOf(element)} @> ARRAY[${bindName(labels.name, context)}]`);
      const named = element.tables.filter(({ schema }) => schema.name === labels.name);
      return predicate(belongsTo(element.sql, named));
    }
    case "any":
      return predicate(context.graph.open ? `cardinality(${labelsOf(element)}) > 0` : `${element.sql} >= 0`);
    case "not":
      return predicate(`NOT ${labelTest(element, labels.operand, context).sql}`);
    case "and":
    case "or": {
      const tests = labels.operands.map((operand) => labelTest(element, operand, context).sql);
      return predicate(tests.join(labels.kind === "and" ? " AND " : " OR "));
    }
    default:
      return decline();
  }
}

function labelsOf({ row }: ElementTerm): string {
  return row.read(LABELS_FIELD, "text[]");
}

const schemaName: Rule = ([subject], context) => {
  const element = asElement(subject);
  if (context.graph.open) return scalar(`((${labelsOf(element)})[1])`, STRING);
  const branches = element.tables.map(({ schema }) => `WHEN ${schema.id} THEN ${bindName(schema.name, context)}`);
  return scalar(`(CASE ${element.sql} / ${SERIALS_PER_SCHEMA} ${branches.join(" ")} END)`, STRING);
};

function endOf(end: Field): Rule {
  return ([subject], context, block) => {
    const edge = asElement(subject, "edge");
    return block.element(elementType(context, "node"), edge.row.read(end, "bigint"), edge.nullable);
  };
}

function isEnd(end: Field): Rule {
  return ([node, edge]) =>
    predicate(`${asElement(node, "node").sql} = ${asElement(edge, "edge").row.read(end, "bigint")}`);
}

export const ELEMENT_RULES: Partial<Record<Operator, Rule>> = {
  schemaName,
  source: endOf(FROM_FIELD),
  destination: endOf(TO_FIELD),
  isSource: isEnd(FROM_FIELD),
  isDestination: isEnd(TO_FIELD),
};
