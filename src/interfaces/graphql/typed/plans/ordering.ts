import { operation, property, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { SortKey } from "../../../../model/algebra/plan.js";
import { HopgateError, required } from "../../../../model/errors/error.js";
import type { PropertyType, SimpleTypeName } from "../../../../model/values/type.js";
import type { Value } from "../../../../model/values/value.js";
import type { Subject } from "./filter.js";
import { and, FALSE, isNull, not, onlyIf, or } from "./logic.js";
import type { Input, PlanBuilder } from "./plan-builder.js";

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

type SortOrder = keyof typeof SORT_ORDERS;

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

/** An `orderBy` argument as keys. The last is always `_uuid`, so no two elements tie. */
export function orderKeysOf(orderBy: readonly Input[] | null | undefined, subject: Subject): OrderKey[] {
  const keys = (orderBy ?? []).flatMap((item) => {
    const [entry, other] = Object.entries(item).filter(([, order]) => order !== null);
    if (other) {
      const message = "Each item of orderBy names one field. For several, give a list: [{a: ASC}, {b: DESC}].";
      throw new HopgateError("INVALID_VALUE", message);
    }
    return entry ? keysOf(entry[0], entry[1], subject) : [];
  });
  // A key that comes again can decide nothing.
  const all = [...keys, ...keysOf("_uuid", "ASC", subject)];
  const distinct = all.filter(({ name }, position) => all.findIndex((key) => key.name === name) === position);
  return distinct.slice(0, distinct.findIndex(({ name }) => name === "_uuid") + 1);
}

function keysOf(field: string, operand: unknown, subject: Subject): OrderKey[] {
  const element = variable(subject.variable);
  if (field === "_property") return openKeysOf(operand as Input, element);
  const key = (name: string, types: readonly PropertyType[]): OrderKey[] => [
    { ...SORT_ORDERS[operand as SortOrder], name, types, value: property(element, name) },
  ];
  if (field === "_uuid") return key(field, []);
  if (field === "_id") return key(field, typesNamed("string"));
  const { name, type } = required(subject.model.properties.get(field), "property in orderBy");
  return key(name, [type]);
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

function isIdentifier({ name }: OrderKey): boolean {
  return name === "_uuid" || name === "_id";
}
