import type { ElementKind } from "../../values/element.js";
import type { PropertyType, ValueType } from "../../values/type.js";

/** What creating something does when its name is taken: plain, `IF NOT EXISTS`, or `OR REPLACE`. */
export type IfTaken = "refuse" | "keep" | "replace";

export interface TypedName {
  readonly name: string;
  readonly type: ValueType;
}

export interface ProcedureSpecification {
  readonly name: string;
  readonly parameters: readonly TypedName[];
  /** Empty if the columns are not declared. */
  readonly returns: readonly TypedName[];
  readonly description: string;
  /** GQL text. */
  readonly body: string;
  /** `SECURITY DEFINER`: the body has the rights of the user who created it, and not its caller's. */
  readonly runsAsCreator?: boolean;
}

export type TriggerEvent = "insert" | "set" | "upsert" | "delete";

export interface TriggerSpecification {
  readonly name: string;
  readonly element: ElementKind;
  /** In an open graph it is a label. */
  readonly schema: string;
  readonly description: string;
  readonly timing: "before" | "after";
  readonly event: TriggerEvent;
  /** GQL text, in the form `$entity CALL { … }`. */
  readonly body: string;
}

/** What a field of the typed GraphQL schema gives. A `body` is GQL text, which knows the element as `this`. */
export type FieldSource<Schema> =
  | { readonly kind: "value"; readonly type: PropertyType; readonly body: string }
  /** Without a schema, nodes of any. */
  | { readonly kind: "nodes"; readonly schema?: Schema; readonly many: boolean; readonly body: string }
  /** The nodes at the other end of the edges of which the node is this end. */
  | { readonly kind: "relationship"; readonly edge: Schema; readonly end: "source" | "destination" };

export interface FieldSpecification {
  readonly name: string;
  readonly element: ElementKind;
  readonly schema: string;
  readonly description: string;
  readonly source: FieldSource<string>;
}

/** A cron expression of five fields, read in UTC, or a fixed pause. */
export type Timetable =
  { readonly cron: string } | { readonly count: number; readonly unit: "SECOND" | "MINUTE" | "HOUR" | "DAY" };

export interface ScheduleSpecification {
  readonly name: string;
  readonly timetable: Timetable;
  readonly paused: boolean;
  /** GQL text. */
  readonly body: string;
}

export type RoutineCommand =
  | { readonly kind: "showSchedules"; readonly name?: string }
  | ({
      readonly kind: "createSchedule";
      readonly graph?: string;
      readonly ifNotExists: boolean;
    } & ScheduleSpecification)
  | { readonly kind: "dropSchedule"; readonly name: string; readonly ifExists: boolean }
  | { readonly kind: "pauseSchedule"; readonly name: string; readonly paused: boolean }
  | { readonly kind: "showProcedures"; readonly name?: string }
  | ({ readonly kind: "createProcedure"; readonly ifTaken: IfTaken } & ProcedureSpecification)
  | { readonly kind: "dropProcedure"; readonly name: string; readonly ifExists: boolean }
  | { readonly kind: "showFields" }
  | ({ readonly kind: "createField"; readonly ifTaken: IfTaken } & FieldSpecification)
  | ({ readonly kind: "dropField"; readonly ifExists: boolean } & Omit<FieldSpecification, "description" | "source">)
  | { readonly kind: "showTriggers"; readonly element?: ElementKind }
  | ({ readonly kind: "createTrigger"; readonly ifTaken: IfTaken } & TriggerSpecification)
  | { readonly kind: "dropTrigger"; readonly element: ElementKind; readonly name: string; readonly ifExists: boolean };
