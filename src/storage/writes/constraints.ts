import { setImmediate as yieldToOthers } from "node:timers/promises";
import type { ConstraintDefinition, EdgeEnd, GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { EDGE_ENDS, pairsOf } from "../../model/catalog/ends.js";
import { propertyWithId, schemaWithId } from "../../model/catalog/lookup.js";
import { constrainedNames, forbidsNull } from "../../model/definitions/constraints.js";
import { type HopgateError, violation } from "../../model/errors/error.js";
import { rowKey } from "../../model/values/compare.js";
import { type EdgeRecord, type ElementRecord, NO_PROPERTIES, schemaIdOf } from "../../model/values/element.js";
import { describeValue, toLiteral } from "../../model/values/text.js";
import { isList, type RecordValue, type Value } from "../../model/values/value.js";
import type { GraphReader } from "../adapter/contract.js";
import type { Formulas } from "./formulas.js";
import type { Journal } from "./journal.js";

/** How long conditions may be evaluated before other work gets a turn. */
const TURN_MS = 10;

/** The properties of one schema that a constraint binds. */
export interface Target {
  readonly schema: SchemaDefinition;
  readonly names: readonly string[];
}

export function targetsOf(graph: GraphDefinition, constraint: ConstraintDefinition): Target[] {
  return constraint.targets.map(({ schemaId, propertyIds }) => {
    const schema = schemaWithId(graph, constraint.kind, schemaId);
    return { schema, names: propertyIds.map((id) => propertyWithId(schema, id).name) };
  });
}

export function valuesOf(properties: RecordValue, names: readonly string[]): Value[] {
  return names.map((name) => properties.get(name) ?? null);
}

/** Checks a constraint against every stored element. */
export async function checkStoredElements(
  reader: GraphReader,
  constraint: ConstraintDefinition,
  signal: AbortSignal,
  formulas: Formulas,
): Promise<void> {
  if (!limitsElements(constraint)) return;
  const check = new ConstraintCheck(constraint, reader, formulas, signal);
  for (const target of targetsOf(reader.definition, constraint)) {
    for await (const records of reader.scan(constraint.kind, target.schema.id, target.names, signal)) {
      await check.add(target, records);
    }
  }
}

/** Checks a constraint that held until these elements of its kind were written. */
export async function checkWrittenElements(
  { store: reader, signal, formulas }: Journal,
  constraint: ConstraintDefinition,
  written: readonly ElementRecord[],
): Promise<void> {
  if (written.length === 0 || !limitsElements(constraint)) return;
  const targets = targetsOf(reader.definition, constraint);
  const check = new ConstraintCheck(constraint, reader, formulas, signal);
  for (const target of targets) {
    const own = written.filter(({ uuid }) => schemaIdOf(uuid) === target.schema.id);
    if (own.length > 0) await check.add(target, own);
  }
  const keys = check.keys();
  if (keys.length === 0) return;
  for (const target of targets) {
    const rivals = constraint.sides
      ? findByEnds(reader, target, constraint.sides, keys, signal)
      : [await findByValues(reader, target, keys, signal)];
    for await (const records of rivals) await check.add(target, records);
  }
}

/** A cascade says what a delete does, and no element can break it. */
export function limitsElements({ type }: ConstraintDefinition): boolean {
  return type !== "cascade";
}

/** The value, or the first item of it, that an enumeration does not allow. */
export function unlistedIn(value: Value, { values = [] }: ConstraintDefinition): Value | undefined {
  return (isList(value) ? value : [value]).find((item) => item !== null && !values.includes(item as string));
}

/** The edges that have one of `keys`, which start with the `uuid`s of the nodes at `sides`. */
async function* findByEnds(
  reader: GraphReader,
  { schema, names }: Target,
  sides: readonly EdgeEnd[],
  keys: readonly (readonly Value[])[],
  signal: AbortSignal,
): AsyncGenerator<readonly EdgeRecord[]> {
  const wanted = new Set(keys.map((key) => rowKey(key)));
  const nodesAt = (position: number): number[] => [...new Set(keys.map((key) => Number(key[position])))];
  const request = {
    nodes: nodesAt(0),
    direction: sides[0] === "from" ? "out" : "in",
    schemaIds: [schema.id],
    selection: names,
    farNodes: sides.length > 1 ? nodesAt(1) : undefined,
  } as const;
  for await (const edges of reader.expand(request, signal)) {
    yield edges.filter((edge) => wanted.has(rowKey(keyOf(edge, sides, names))));
  }
}

function keyOf(record: ElementRecord, sides: readonly EdgeEnd[], names: readonly string[]): Value[] {
  return [...sides.map((side) => BigInt((record as EdgeRecord)[side])), ...valuesOf(record.properties, names)];
}

/** The whole elements whose target properties equal one of `keys`, which hold no null. */
export async function findByValues(
  reader: GraphReader,
  { schema, names }: Target,
  keys: readonly (readonly Value[])[],
  signal: AbortSignal,
): Promise<ElementRecord[]> {
  if (keys.length === 0) return [];
  const wanted = new Set(keys.map((key) => rowKey(key)));
  const batches = reader.fetchByValues
    ? [await reader.fetchByValues(schema, names, keys, signal)]
    : reader.scan(schema.kind, schema.id, "all", signal);
  const found: ElementRecord[] = [];
  for await (const records of batches) {
    for (const record of records) if (wanted.has(rowKey(valuesOf(record.properties, names)))) found.push(record);
  }
  return found;
}

/** Takes elements batch by batch, and throws at the first that breaks the constraint. */
class ConstraintCheck {
  private readonly owners = new Map<unknown, { readonly uuid: number; readonly values: readonly Value[] }>();

  constructor(
    private readonly constraint: ConstraintDefinition,
    private readonly reader: GraphReader,
    private readonly formulas: Formulas,
    private readonly signal: AbortSignal,
  ) {}

  async add(target: Target, records: readonly ElementRecord[]): Promise<void> {
    const { type } = this.constraint;
    if (type === "check") return this.checkCondition(target, records);
    for (const record of records) {
      if (type === "ends") this.checkEnds(target, record as EdgeRecord);
      else if (type === "enum") this.checkListed(target, record);
      else this.checkKey(target, record);
    }
  }

  /** The distinct combinations so far, if they must be unique. */
  keys(): (readonly Value[])[] {
    return Array.from(this.owners.values(), ({ values }) => values);
  }

  private checkKey({ schema, names }: Target, record: ElementRecord): void {
    const { type, kind, sides = [] } = this.constraint;
    const values = keyOf(record, sides, names);
    const missing = values.indexOf(null);
    if (missing >= 0 && forbidsNull(this.constraint)) {
      throw this.violation(schema, `${schema.name}.${names[missing]} is null in ${describe(record)}`, names[missing]);
    }
    // As in SQL, a combination that holds a null is equal to no other.
    if (missing >= 0 || type === "notNull") return;

    const key = rowKey(values);
    const owner = this.owners.get(key);
    if (!owner) this.owners.set(key, { uuid: record.uuid, values });
    else if (owner.uuid !== record.uuid) {
      const pairs = names.map((name) => `${schema.name}.${name} = ${toLiteral(record.properties.get(name) ?? null)}`);
      const shared = [...sides.map((side) => `the same _${side}`), ...pairs].join(" and ");
      throw this.violation(schema, `two ${kind}s ${sides.length > 0 ? `of ${schema.name} ` : ""}have ${shared}`);
    }
  }

  private checkEnds({ schema }: Target, edge: EdgeRecord): void {
    const nameOf = (id: number): string => schemaWithId(this.reader.definition, "node", id).name;
    let pairs = pairsOf(this.constraint);
    for (const end of EDGE_ENDS) {
      const actual = schemaIdOf(edge[end]);
      const fitting = pairs.filter((pair) => (pair[end] ?? actual) === actual);
      if (fitting.length === 0) {
        const wanted = [...new Set(pairs.map((pair) => nameOf(pair[end] ?? actual)))].join(" or ");
        const problem = `an edge of ${schema.name} leads ${end} ${nameOf(actual)}, and must lead ${end} ${wanted}`;
        throw this.violation(schema, problem, `_${end}`);
      }
      pairs = fitting;
    }
  }

  private checkListed({ schema, names: [name = ""] }: Target, record: ElementRecord): void {
    const unlisted = unlistedIn(record.properties.get(name) ?? null, this.constraint);
    if (unlisted === undefined) return;
    const listed = this.constraint.values?.map(toLiteral).join(", ");
    throw this.violation(schema, `${schema.name}.${name} must be one of ${listed}, and not ${describeValue(unlisted)}`);
  }

  private async checkCondition({ schema, names }: Target, records: readonly ElementRecord[]): Promise<void> {
    const { constraint, reader } = this;
    const { sides = [] } = constraint;
    const ends = [...new Set(sides.flatMap((side) => records.map((edge) => (edge as EdgeRecord)[side])))];
    const nodes = ends.length > 0 ? await reader.fetch("node", ends, NO_PROPERTIES, this.signal) : [];
    const ids = new Map(nodes.map(({ uuid, id }) => [uuid, id]));
    let rested = performance.now();
    for (const record of records) {
      const values = new Map<string, Value>(names.map((name) => [name, record.properties.get(name) ?? null]));
      if ("id" in record) values.set("_id", record.id);
      else for (const side of sides) values.set(`_${side}`, ids.get(record[side]) ?? null);
      if (!this.formulas.holds(reader.definition, constraint, values)) {
        throw this.violation(schema, `${constraint.condition} is false for ${describe(record)} of ${schema.name}`);
      }
      if (performance.now() - rested < TURN_MS) continue;
      await yieldToOthers();
      this.signal.throwIfAborted();
      rested = performance.now();
    }
  }

  private violation({ name: schema }: SchemaDefinition, problem: string, atFault?: string): HopgateError {
    const { name: constraint } = this.constraint;
    const properties = constrainedNames(this.reader.definition, this.constraint);
    const property = atFault ?? properties[0];
    const details = { constraint, schema, ...(property !== undefined && { property }), properties };
    return violation(`The constraint "${constraint}" is broken: ${problem}.`, details);
  }
}

function describe(record: ElementRecord): string {
  return "id" in record ? `the node "${record.id}"` : "an edge";
}
