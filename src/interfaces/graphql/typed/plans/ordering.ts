import { operation, property, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { SortKey } from "../../../../model/algebra/plan.js";
import { HopgateError, required } from "../../../../model/errors/error.js";
import type { PropertyType, SimpleTypeName } from "../../../../model/values/type.js";
import type { Value } from "../../../../model/values/value.js";
import type { RelationModel } from "../model/relations.js";
import { and, FALSE, isNull, not, onlyIf, or } from "./logic.js";
import type { Listing, Subject } from "./patterns.js";
import type { Input, PlanBuilder } from "./plan-builder.js";
import { computedValue, firstValue, listRelated, ROW_COUNT } from "./related.js";

export interface OrderKey extends SortKey {
  /** What is sorted by, to tell the cursors of one order from those of another. */
  readonly name: string;
  /** The types that its values have. None for `_uuid`. */
  readonly types: readonly PropertyType[];
}

export const SORT_ORDERS = {
  ASC: { descending: false, nullsFirst: false },
  DESC: { descending: true, nullsFirst: true },
  ASC_NULLS_FIRST: { descending: false, nullsFirst: true },
  DESC_NULLS_LAST: { descending: true, nullsFirst: false },
} as const;

export type SortOrder = keyof typeof SORT_ORDERS;

/** `<` converts between these groups and a sort does not, so a property of an open graph is one key for each. */
const OPEN_GROUPS: readonly (readonly PropertyType[])[] = [
  [...typesNamed("int64", "uint64", "double"), { kind: "decimal", precision: 65, scale: 30 }],
  typesNamed("text"),
  typesNamed("date", "localDatetime", "zonedDatetime", "timestamp"),
  typesNamed("bool"),
];

function typesNamed(...kinds: SimpleTypeName[]): PropertyType[] {
  return kinds.map((kind) => ({ kind }));
}

export interface Ordering {
  readonly orderBy?: readonly Input[] | null;
  readonly edgeOrderBy?: readonly Input[] | null;
}

const EDGE_UUID = "_edge._uuid";
const RANK = "_rank";

/** The arguments as keys. The last tells any two rows apart, so none tie. */
export function orderKeysOf({ orderBy, edgeOrderBy }: Ordering, listing: Listing, draft: PlanBuilder): OrderKey[] {
  const { subject, link, rank } = listing;
  const own = (items: Ordering["orderBy"]): OrderKey[] => (items ?? []).flatMap((item) => keysOf(item, subject, draft));
  const ofEdge = (items: Ordering["orderBy"]): OrderKey[] =>
    link ? (items ?? []).flatMap((item) => under("edge", keysOf(item, link, draft))) : [];
  const byUuid = [{ _uuid: "ASC" }];
  const last: OrderKey[] = rank
    ? [{ ...SORT_ORDERS.ASC, name: RANK, types: typesNamed("int64"), value: variable(rank) }]
    : [...own(byUuid), ...ofEdge(byUuid)];
  // A key that comes again can decide nothing.
  const all = [...ofEdge(edgeOrderBy), ...own(orderBy), ...last];
  const distinct = all.filter(({ name }, position) => all.findIndex((key) => key.name === name) === position);
  return distinct.slice(0, distinct.findIndex(({ name }) => name === last.at(-1)?.name) + 1);
}

/** No property's name starts with an underscore. */
function under(field: string, keys: readonly OrderKey[]): OrderKey[] {
  return keys.map((key) => ({ ...key, name: `_${field}.${key.name}` }));
}

function keysOf(item: Input, { model, variable: near }: Subject, draft: PlanBuilder): OrderKey[] {
  const [entry, other] = Object.entries(item).filter(([, order]) => order !== null);
  if (other) {
    const message = "Each item of orderBy names one field. For several, give a list: [{a: ASC}, {b: DESC}].";
    throw new HopgateError("INVALID_VALUE", message);
  }
  if (!entry) return [];
  const [field, operand] = entry;
  const element = variable(near);
  if (field === "_property") return openKeysOf(operand as Input, element);
  const key = (name: string, types: readonly PropertyType[], value = property(element, name)): OrderKey[] => [
    { ...SORT_ORDERS[operand as SortOrder], name, types, value },
  ];
  if (field === "_uuid") return key(field, []);
  if (field === "_id") return key(field, typesNamed("string"));
  const declared = model.properties.get(field);
  if (declared) return key(declared.name, [declared.type]);
  draft.countCondition();
  const computed = model.computed.get(field);
  if (computed) return under("field", key(field, [computed.type], computedValue(computed, near, draft)));
  const relation = required(model.relations.get(field), "field in orderBy");
  return under(`field.${field}`, relatedKeysOf(operand as Input, relation, near, draft));
}

/** Of at most one row. As an aggregate, it is computed for a batch of outer rows at once, and a store can do it. */
function only(value: Expression): Expression {
  return { kind: "aggregate", name: "min", operands: [value], distinct: false };
}

function relatedKeysOf(order: Input, relation: RelationModel, near: string, draft: PlanBuilder): OrderKey[] {
  const { plan, subject } = listRelated(relation, near, draft);
  if (!relation.many)
    return keysOf(order, subject, draft).map((key) => ({ ...key, value: firstValue(plan, only(key.value)) }));
  if (!order.count) return [];
  const value = firstValue(plan, ROW_COUNT);
  return [{ ...SORT_ORDERS[order.count as SortOrder], name: "count", types: typesNamed("int64"), value }];
}

function openKeysOf({ name, order }: Input, element: Expression): OrderKey[] {
  const subject = property(element, String(name));
  return OPEN_GROUPS.map((types, group) => {
    const isOfGroup = or(types.map((type) => ({ kind: "isTyped", subject, type })));
    return {
      ...SORT_ORDERS[(order ?? "ASC") as SortOrder],
      name: `${group} ${name}`,
      types,
      value: onlyIf(isOfGroup, subject),
    };
  });
}

export function reversed(keys: readonly OrderKey[]): OrderKey[] {
  return keys.map((key) => ({ ...key, descending: !key.descending, nullsFirst: !key.nullsFirst }));
}

/** Holds for the rows that sort after the one whose keys have these values. */
export function sortsAfter(keys: readonly OrderKey[], values: readonly Value[], draft: PlanBuilder): Expression {
  return keys.reduceRight((laterKeysDecide: Expression, key, position) => {
    const value = values[position] ?? null;
    if (value === null) {
      return or([key.nullsFirst ? not(isNull(key.value)) : FALSE, and([isNull(key.value), laterKeysDecide])]);
    }
    const operands = [key.value, draft.operand(value)];
    const nullsFollow = !key.nullsFirst && !isIdentifier(key);
    return or([
      operation(key.descending ? "less" : "greater", operands),
      and([operation("equal", operands), laterKeysDecide]),
      nullsFollow ? isNull(key.value) : FALSE,
    ]);
  }, FALSE);
}

export function isIdentifier({ name }: OrderKey): boolean {
  return ["_uuid", "_id", EDGE_UUID, RANK].includes(name);
}
