import type { ProcedureSpecification } from "../algebra/command.js";
import type { GraphDefinition } from "../catalog/catalog.js";
import { objectsOf, withObject, withoutObject } from "../catalog/objects.js";
import type { Position } from "../errors/error.js";
import { unknownName } from "../errors/unknown-name.js";
import type { Json } from "../values/value.js";

const PROCEDURE = "procedure";

/** It is stored as JSON, so these names never change. */
export interface Procedure extends ProcedureSpecification {
  readonly creator: string;
  /** Milliseconds since the epoch. */
  readonly createdAt: number;
}

export function proceduresOf(graph: GraphDefinition): Procedure[] {
  return objectsOf(graph, PROCEDURE).map(({ body }) => body as unknown as Procedure);
}

export function findProcedure(graph: GraphDefinition, name: string): Procedure | undefined {
  return proceduresOf(graph).find((procedure) => procedure.name === name);
}

export function procedureNamed(graph: GraphDefinition, name: string, at?: Position): Procedure {
  const procedure = findProcedure(graph, name);
  if (procedure) return procedure;
  const names = proceduresOf(graph).map((other) => other.name);
  throw unknownName("procedure", name, names, at);
}

export function withProcedure(graph: GraphDefinition, procedure: Procedure): GraphDefinition {
  return withObject(graph, PROCEDURE, procedure.name, procedure as unknown as Json);
}

export function withoutProcedure(graph: GraphDefinition, name: string): GraphDefinition {
  return withoutObject(graph, PROCEDURE, name);
}
