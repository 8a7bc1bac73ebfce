import { equals, type GroupKey, groupKey } from "../values/compare.js";
import { kindOf, type ListValue, type Value, type ValueKind } from "../values/value.js";

const MIN_INDEXED_LENGTH = 16;
/** Two values of one of these kinds are equal exactly when they share a key. */
const INDEXED_KINDS: ReadonlySet<ValueKind> = new Set(["string", "integer", "float", "uuid", "node", "edge"]);

interface ListIndex {
  readonly kind: ValueKind;
  readonly keys: ReadonlySet<GroupKey>;
  readonly hasNull: boolean;
}

/** A list is indexed the second time that it is searched, so one that is made anew for each row costs only a scan. */
const indexes = new WeakMap<ListValue, ListIndex | "searchedOnce" | "unsuitable">();

/** `value IN items`: unknown where no item is equal but one might be. */
export function isIn(value: Value, items: ListValue): boolean | null {
  const index = items.length >= MIN_INDEXED_LENGTH ? indexOf(items) : undefined;
  if (index?.kind !== kindOf(value)) return scan(value, items);
  if (index.keys.has(groupKey(value))) return true;
  return index.hasNull ? null : false;
}

function scan(value: Value, items: ListValue): boolean | null {
  let result: boolean | null = false;
  for (const item of items) {
    const equal = equals(value, item);
    if (equal) return true;
    if (equal === null) result = null;
  }
  return result;
}

function indexOf(items: ListValue): ListIndex | undefined {
  const known = indexes.get(items);
  if (typeof known === "object") return known;
  if (known === "unsuitable") return undefined;
  const index = known === "searchedOnce" ? buildIndex(items) : undefined;
  indexes.set(items, index ?? (known ? "unsuitable" : "searchedOnce"));
  return index;
}

function buildIndex(items: ListValue): ListIndex | undefined {
  const material = items.filter((item) => item !== null);
  const kind = kindOf(material[0] ?? null);
  if (!INDEXED_KINDS.has(kind) || material.some((item) => kindOf(item) !== kind)) return undefined;
  return { kind, keys: new Set(material.map(groupKey)), hasNull: material.length < items.length };
}
