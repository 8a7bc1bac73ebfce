import type { ScheduleSpecification } from "../algebra/command.js";
import type { Catalog, GraphDefinition } from "../catalog/catalog.js";
import { objectsOf, withObject, withoutObject } from "../catalog/objects.js";
import type { Json } from "../values/value.js";

const SCHEDULE = "schedule";

/** It is stored as JSON, so these names never change. Times are milliseconds since the epoch. */
export interface Schedule extends ScheduleSpecification {
  /** Random, so that the runs of one that was dropped are not taken for those of its namesake. */
  readonly id: string;
  /** It runs with this user's rights. `createdAt` tells the account from a later one of the same name. */
  readonly owner: { readonly name: string; readonly createdAt: number };
  /** When it was created or last resumed. */
  readonly since: number;
}

export interface PlacedSchedule {
  readonly graph: GraphDefinition;
  readonly schedule: Schedule;
}

/** Each is kept with its graph, which it follows through a rename or a drop. Its name is unique across graphs. */
export function schedulesOf(catalog: Catalog): PlacedSchedule[] {
  return catalog.graphs.flatMap((graph) => schedulesOn(graph).map((schedule) => ({ graph, schedule })));
}

export function schedulesOn(graph: GraphDefinition): Schedule[] {
  return objectsOf(graph, SCHEDULE).map(({ body }) => body as unknown as Schedule);
}

export function findSchedule(catalog: Catalog, name: string): PlacedSchedule | undefined {
  return schedulesOf(catalog).find(({ schedule }) => schedule.name === name);
}

export function withSchedule(graph: GraphDefinition, schedule: Schedule): GraphDefinition {
  return withObject(graph, SCHEDULE, schedule.name, schedule as unknown as Json);
}

export function withoutSchedule(graph: GraphDefinition, name: string): GraphDefinition {
  return withoutObject(graph, SCHEDULE, name);
}
