import type { InputFieldMap } from "@pothos/core";
import { ANY, type ElementModel } from "../model/model.js";
import { typeFamily } from "../model/names.js";
import {
  type Comparability,
  isSortable,
  reaches,
  SCALARS,
  type ScalarName,
  scalarFamily,
  scalarOf,
} from "../model/scalars.js";
import { type Comparison, LIST_COMPARISONS, VALUE_COMPARISONS } from "../plans/comparisons.js";
import { SORT_ORDERS } from "../plans/ordering.js";
import { propertyFields } from "./property-fields.js";
import { fieldsOf, type InputFields, type InputObject, type InputRef, type Registry } from "./registry.js";
import { inputTypeOf, itemInputOf, type Typed } from "./scalars.js";
import { ownHops } from "./shared-hops.js";

export function whereType(types: Registry, model: ElementModel): InputObject {
  const description = "A filter. Every field that is given must hold.";
  const name = typeFamily(model.typeName).where;
  return types.input(name, description, (t) => ({
    ...identifierFilters(types, model, t),
    ...propertyFields(types, model, name, { make: (typed) => t.field({ type: propertyFilter(types, typed) }) }),
    ...fieldsOf(model.computed, (typed) => t.field({ type: propertyFilter(types, typed) })),
    ...fieldsOf(model.relations, ({ far, many }) =>
      many
        ? t.field({ type: quantifierType(types, far) })
        : t.field({ type: whereType(types, far), description: "Has one, which passes.", extensions: { toOne: true } }),
    ),
    ...fieldsOf(ownHops(model), ({ edge }) => t.field({ type: quantifierType(types, edge) })),
    ...(!model.schema && genericFilters(types, model, t)),
    ...(!types.graph.definition.open && { _search: t.field({ type: textSearchType(types) }) }),
    and: t.field({ type: [whereType(types, model)] }),
    or: t.field({ type: [whereType(types, model)] }),
    not: t.field({ type: whereType(types, model) }),
  }));
}

function identifierFilters(types: Registry, { kind }: ElementModel, t: InputFields): InputFieldMap {
  const id = valueFilter(types, "ID");
  const uuid = types.input("UuidFilter", "Conditions on a _uuid.", (field) =>
    comparisonFields(VALUE_COMPARISONS, "equality", "ID", field),
  );
  if (kind === "node") return { _id: t.field({ type: id }), _uuid: t.field({ type: uuid }) };
  const node = whereType(types, ANY.node);
  return {
    _uuid: t.field({ type: uuid }),
    _from: t.field({ type: id }),
    _to: t.field({ type: id }),
    _fromNode: t.field({ type: node }),
    _toNode: t.field({ type: node }),
    node: t.field({ type: node, description: "The end that the edge is followed to, or else its destination." }),
  };
}

/** What stands in for properties where the elements may have any schema. */
function genericFilters(types: Registry, { kind }: ElementModel, t: InputFields): InputFieldMap {
  const schemas = types.graph.schemas.filter((model) => model.kind === kind);
  const openProperty = (): InputObject =>
    types.input("PropertyFilter", "Conditions on the property of this name.", (field) => ({
      name: field.string({ required: true }),
      ...comparisonFields(VALUE_COMPARISONS, "text", "JSON", field),
      isNull: field.boolean(),
    }));
  return {
    _label: t.string({ description: "Has this label, or this schema." }),
    ...(types.graph.definition.open && { _property: t.field({ type: [openProperty()] }) }),
    ...fieldsOf(
      schemas.map((model) => [model.typeName, model]),
      (model) => t.field({ type: whereType(types, model), description: "Is of this type, and passes this filter." }),
    ),
  };
}

function quantifierType(types: Registry, model: ElementModel): InputObject {
  const description = model.kind === "edge" ? "Conditions on the edges of a node." : "Conditions on related nodes.";
  return types.input(typeFamily(model.typeName).quantifier, description, (t) => ({
    some: t.field({ type: whereType(types, model) }),
    all: t.field({ type: whereType(types, model), description: "Also holds where there is none." }),
    none: t.field({ type: whereType(types, model) }),
    count: t.field({ type: valueFilter(types, "Int"), description: "How many there are." }),
  }));
}

function textSearchType(types: Registry): InputObject {
  return types.input("TextSearchInput", "Has every word of the query in a full-text index.", (t) => ({
    index: t.string({ required: true }),
    query: t.string({ required: true }),
  }));
}

function propertyFilter(types: Registry, typed: Typed): InputObject {
  const { type, enumeration } = typed;
  if (enumeration) {
    return types.input(types.graph.derivedName(...enumeration.words, "Filter"), "Only isNull finds a null.", (t) => ({
      ...comparisonFields(
        "element" in type ? LIST_COMPARISONS : VALUE_COMPARISONS,
        "equality",
        itemInputOf(types, typed),
        t,
      ),
      isNull: t.boolean(),
    }));
  }
  return "element" in type ? valueFilter(types, scalarOf(type), "listFilter") : valueFilter(types, scalarOf(type));
}

function valueFilter(types: Registry, scalar: ScalarName, role: "filter" | "listFilter" = "filter"): InputObject {
  const comparisons = role === "filter" ? VALUE_COMPARISONS : LIST_COMPARISONS;
  return types.input(scalarFamily(scalar)[role], "Conditions on a value. Only isNull finds a null.", (t) => ({
    ...comparisonFields(comparisons, SCALARS[scalar].compares, inputTypeOf(types, scalar), t),
    isNull: t.boolean(),
  }));
}

function comparisonFields(
  comparisons: Readonly<Record<string, Comparison>>,
  level: Comparability,
  operand: InputRef,
  t: InputFields,
): InputFieldMap {
  return fieldsOf(Object.entries(comparisons), ({ needs, takes, description }) =>
    reaches(level, needs) ? t.field({ type: takes === "many" ? [operand] : operand, description }) : undefined,
  );
}

function sortOrderType(types: Registry): InputRef {
  return types.once("SortOrder", (name) =>
    types.builder.enumType(name, {
      description: "Null counts as the greatest value, unless the name says otherwise.",
      values: Object.keys(SORT_ORDERS),
    }),
  );
}

export function countOrderType(types: Registry): InputObject {
  return types.input("_CountOrderInput", "Sorts by how many there are.", (t) => ({
    count: t.field({ type: sortOrderType(types) }),
  }));
}

export function orderByType(types: Registry, model: ElementModel): InputObject {
  const order = sortOrderType(types);
  const openProperty = (): InputObject =>
    types.input("PropertyOrderInput", "Sorts by the property of this name.", (t) => ({
      name: t.string({ required: true }),
      order: t.field({ type: order }),
    }));
  const name = typeFamily(model.typeName).orderBy;
  return types.input(name, "One field to sort by.", (t) => ({
    ...(model.kind === "node" && { _id: t.field({ type: order }) }),
    _uuid: t.field({ type: order }),
    ...propertyFields(types, model, name, {
      make: ({ type }) => (isSortable(type) ? t.field({ type: order }) : undefined),
    }),
    ...fieldsOf(model.computed, ({ type }) => (isSortable(type) ? t.field({ type: order }) : undefined)),
    ...fieldsOf(model.relations, ({ far, many }) =>
      t.field({ type: many ? countOrderType(types) : orderByType(types, far) }),
    ),
    ...(types.graph.definition.open && { _property: t.field({ type: openProperty() }) }),
  }));
}
