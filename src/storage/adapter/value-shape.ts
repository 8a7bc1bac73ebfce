import { isPlainTextQuery } from "../../model/fulltext/text-query.js";
import { isElement } from "../../model/values/element.js";
import { isSafeInteger } from "../../model/values/numeric.js";
import { isStorableText } from "../../model/values/text.js";
import { isList, isRecord, kindOf, type RecordValue, type Value } from "../../model/values/value.js";

/**
 * A value's kind, and for a list the set of its items' kinds: `list<integer|null>`. The values that a store may have
 * to treat apart from their kind are `wide integer` (beyond ±(2^53 − 1)), `NaN`, `irregular string`, and
 * `marked string`, which as a full-text query would have a phrase or a fuzzy term. A record's shape names the fields
 * that hold elements.
 */
export function shapeOf(value: Value): string {
  if (!isList(value)) return itemShape(value);
  return `list<${[...new Set(value.map(itemShape))].sort().join("|")}>`;
}

function itemShape(value: Value): string {
  if (typeof value === "bigint" && !isSafeInteger(value)) return "wide integer";
  if (typeof value === "string" && !isStorableText(value)) return "irregular string";
  if (typeof value === "string" && !isPlainTextQuery(value)) return "marked string";
  if (isRecord(value)) return `record${elementFields(value)}`;
  return Number.isNaN(value) ? "NaN" : kindOf(value);
}

function elementFields(record: RecordValue): string {
  let fields = "";
  for (const [name, value] of record) if (isElement(value)) fields += ` ${JSON.stringify(name)}: ${value.kind}`;
  return fields;
}
