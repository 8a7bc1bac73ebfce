import type { ConstraintDefinition, EdgeEnd, GraphDefinition, SchemaDefinition } from "../../model/catalog/catalog.js";
import { EDGE_ENDS, pairsOf } from "../../model/catalog/ends.js";
import { propertyWithId, schemaWithId } from "../../model/catalog/lookup.js";
import { forbidsNull } from "../../model/definitions/constraints.js";
import { HopgateError } from "../../model/errors/error.js";
import { rowKey } from "../../model/values/compare.js";
import { type EdgeRecord, type ElementRecord, schemaIdOf } from "../../model/values/element.js";
import { toLiteral } from "../../model/values/text.js";
import type { RecordValue, Value } from "../../model/values/value.js";
import type { GraphReader } from "../adapter/contract.js";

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
): Promise<void> {
  const check = new ConstraintCheck(constraint, reader.definition);
  for (const target of targetsOf(reader.definition, constraint)) {
    for await (const records of reader.scan(constraint.kind, target.schema.id, target.names, signal)) {
      for (const record of records) check.add(target, record);
    }
  }
}

/** Checks a constraint that held until these elements of its kind were written. */
export async function checkWrittenElements(
  reader: GraphReader,
  constraint: ConstraintDefinition,
  written: readonly ElementRecord[],
  signal: AbortSignal,
): Promise<void> {
  const targets = targetsOf(reader.definition, constraint);
  const check = new ConstraintCheck(constraint, reader.definition);
  for (const target of targets) {
    for (const record of written) if (schemaIdOf(record.uuid) === target.schema.id) check.add(target, record);
  }
  const keys = check.keys();
  if (keys.length === 0) return;
  for (const target of targets) {
    const rivals = constraint.sides
      ? findByEnds(reader, target, constraint.sides, keys, signal)
      : [await findByValues(reader, target, keys, signal)];
    for await (const records of rivals) for (const record of records) check.add(target, record);
  }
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

/** Takes elements one by one, and throws at the first that breaks the constraint. */
class ConstraintCheck {
  private readonly owners = new Map<unknown, { readonly uuid: number; readonly values: readonly Value[] }>();

  constructor(
    private readonly constraint: ConstraintDefinition,
    private readonly graph: GraphDefinition,
  ) {}

  add({ schema, names }: Target, record: ElementRecord): void {
    const { type, kind, sides = [] } = this.constraint;
    if (type === "ends") {
      this.checkEnds(schema, record as EdgeRecord);
      return;
    }
    const values = keyOf(record, sides, names);
    const missing = values.indexOf(null);
    if (missing >= 0 && forbidsNull(this.constraint)) {
      const element = "id" in record ? `the node "${record.id}"` : "an edge";
      throw this.violation(`${schema.name}.${names[missing]} is null in ${element}`);
    }
    // As in SQL, a combination that holds a null is equal to no other.
    if (missing >= 0 || type === "notNull") return;

    const key = rowKey(values);
    const owner = this.owners.get(key);
    if (!owner) this.owners.set(key, { uuid: record.uuid, values });
    else if (owner.uuid !== record.uuid) {
      const pairs = names.map(
        (name, index) => `${schema.name}.${name} = ${toLiteral(values[sides.length + index] ?? null)}`,
      );
      const shared = [...sides.map((side) => `the same _${side}`), ...pairs].join(" and ");
      throw this.violation(`two ${kind}s ${sides.length > 0 ? `of ${schema.name} ` : ""}have ${shared}`);
    }
  }

  /** The distinct combinations so far, if they must be unique. */
  keys(): (readonly Value[])[] {
    return Array.from(this.owners.values(), ({ values }) => values);
  }

  private checkEnds(schema: SchemaDefinition, edge: EdgeRecord): void {
    const nameOf = (id: number): string => schemaWithId(this.graph, "node", id).name;
    let pairs = pairsOf(this.constraint);
    for (const end of EDGE_ENDS) {
      const actual = schemaIdOf(edge[end]);
      const fitting = pairs.filter((pair) => (pair[end] ?? actual) === actual);
      if (fitting.length === 0) {
        const wanted = [...new Set(pairs.map((pair) => nameOf(pair[end] ?? actual)))].join(" or ");
        throw this.violation(
          `an edge of ${schema.name} leads ${end} ${nameOf(actual)}, and must lead ${end} ${wanted}`,
        );
      }
      pairs = fitting;
    }
  }

  private violation(problem: string): HopgateError {
    return new HopgateError("CONSTRAINT_VIOLATION", `The constraint "${this.constraint.name}" is broken: ${problem}.`);
  }
}
