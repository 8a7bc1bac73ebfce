import type { ConstraintDefinition, PropertyConstraintType } from "../../catalog/catalog.js";
import type { ElementKind } from "../../values/element.js";
import type { PropertyType } from "../../values/type.js";

/** A property of an edge key. Its type defaults to `string`. */
export interface KeyProperty {
  readonly name: string;
  readonly type?: PropertyType;
}

/** What a constraint says. Whole values are always compared, so a `max_length` has nothing to set. */
export interface Requirement extends Pick<ConstraintDefinition, "condition" | "values"> {
  readonly type: PropertyConstraintType | "check" | "enum" | "cascade";
  /** May hold `_from` and `_to`. Of a check, those that its condition names. */
  readonly properties: readonly string[];
}

/** A rule for one schema. */
export interface SchemaRule extends Requirement {
  readonly element: ElementKind;
  readonly schema: string;
}

export interface EdgeKeyRule {
  readonly type: "edgeKey";
  readonly properties: readonly KeyProperty[];
}

/** Picks a constraint by its name or by what it says. A graph has at most one edge key. */
export type ConstraintChoice =
  { readonly type: "named"; readonly name: string } | { readonly type: "edgeKey" } | SchemaRule;

export type ConstraintCommand =
  | { readonly kind: "showConstraints"; readonly element?: ElementKind }
  /** Without `name`, one is made up. */
  | {
      readonly kind: "createConstraint";
      readonly name?: string;
      readonly rule: SchemaRule | EdgeKeyRule;
      readonly ifNotExists?: boolean;
    }
  | { readonly kind: "dropConstraint"; readonly constraint: ConstraintChoice; readonly ifExists?: boolean };
