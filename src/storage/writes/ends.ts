import { HopgateError, required, violation } from "../../model/errors/error.js";
import { fitToProperty } from "../../model/values/coerce.js";
import { NO_PROPERTIES } from "../../model/values/element.js";
import { toLiteral } from "../../model/values/text.js";
import { Uuid, type Value } from "../../model/values/value.js";
import type { Journal } from "./journal.js";
import type { ProposedElement } from "./writer.js";

type Side = "from" | "to";

/** A node, by its `_id` or by its `uuid`. */
type Reference = string | number;

/** The `uuid`s of the ends of each edge, which are checked to exist. */
export async function resolveEnds(
  journal: Journal,
  drafts: readonly ProposedElement[],
): Promise<Record<Side, number>[]> {
  const edges = drafts.map((draft) => ({ from: referencesTo("from", draft), to: referencesTo("to", draft) }));
  const references = [...new Set(edges.flatMap(({ from, to }) => [...from, ...to]))];

  const ids = references.filter((reference) => typeof reference === "string");
  const nodes = ids.length > 0 ? await journal.store.fetchByIds(ids, NO_PROPERTIES, journal.signal) : [];
  journal.remember(nodes);
  const uuids = new Map(nodes.map(({ id, uuid }) => [id, uuid]));
  const existing = await journal.idsOf(references.filter((reference) => typeof reference === "number"));

  const named = references.flatMap(
    (reference) => (typeof reference === "string" ? uuids.get(reference) : reference) ?? [],
  );
  // To its user a hidden node does not exist.
  const allowed = await journal.checks?.endsAmong(named.filter((uuid) => existing.has(uuid)));

  const find = (side: Side, reference: Reference): number => {
    const uuid = typeof reference === "string" ? uuids.get(reference) : reference;
    if (uuid !== undefined && (allowed ?? existing).has(uuid)) return uuid;
    const key = typeof reference === "string" ? `_id ${toLiteral(reference)}` : `_uuid ${reference}`;
    throw violation(`The edge's _${side} names no node: none has the ${key}.`, { property: `_${side}` });
  };
  const resolve = (side: Side, given: readonly Reference[]): number => {
    const [uuid, ...others] = given.map((reference) => find(side, reference));
    if (others.every((other) => other === uuid)) return required(uuid, "end of an edge");
    throw new HopgateError("INVALID_VALUE", `The edge is given two different nodes as its _${side}.`);
  };
  return edges.map(({ from, to }) => ({ from: resolve("from", from), to: resolve("to", to) }));
}

/** Each way in which the draft names one end: by variable, by `_id` and by `_uuid`. */
function referencesTo(side: Side, { ends, properties }: ProposedElement): Reference[] {
  const references: Reference[] = ends ? [ends[side]] : [];
  const id = fitToProperty(properties.get(`_${side}`) ?? null, { kind: "string" }, `_${side}`);
  if (typeof id === "string") references.push(id);
  const uuid = properties.get(`_${side}_uuid`) ?? null;
  if (uuid !== null) references.push(uuidFrom(uuid, `_${side}_uuid`));
  if (references.length > 0) return references;
  throw new HopgateError("INVALID_VALUE", `An edge needs _${side} or _${side}_uuid.`);
}

/** Clients receive a `_uuid` as a string of digits, so it may come back as one. */
function uuidFrom(value: Value, name: string): number {
  if (value instanceof Uuid) return value.value;
  const isDigits = (typeof value === "bigint" || typeof value === "string") && /^\d+$/.test(String(value));
  if (isDigits && Number.isSafeInteger(Number(value))) return Number(value);
  throw new HopgateError("INVALID_VALUE", `${name} must be the _uuid of a node, not ${toLiteral(value)}.`);
}
