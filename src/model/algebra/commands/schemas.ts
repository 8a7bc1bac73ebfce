import type { EndPair, PropertyConstraintType } from "../../catalog/catalog.js";
import type { ElementKind } from "../../values/element.js";
import type { PropertyType } from "../../values/type.js";
import type { Requirement } from "./constraints.js";

export interface PropertySpecification {
  readonly name: string;
  readonly type: PropertyType;
  readonly description?: string;
  /** The name of a cipher. */
  readonly encryption?: string;
  /** Constraints on this property alone. */
  readonly constraints?: readonly PropertyConstraintType[];
  /** Those that may name other properties, and so are added after them all. */
  readonly requirements?: readonly Requirement[];
  /** A GQL expression. */
  readonly default?: string;
}

/** Without its value, a default or an enumeration is dropped. */
export type PropertyEdit =
  | { readonly part: "type"; readonly type: PropertyType }
  | { readonly part: "default"; readonly text?: string }
  | { readonly part: "enum"; readonly values?: readonly string[] };

export interface SchemaSpecification {
  readonly element: ElementKind;
  readonly name: string;
  readonly description?: string;
  readonly properties: readonly PropertySpecification[];
  /** The pairs of node schemas that its edges may join. With none, they join any nodes. */
  readonly ends?: readonly EndPair<string>[];
  /** Constraints that belong to no one property. */
  readonly requirements?: readonly Requirement[];
}

/** What is left out stays as it is. */
export interface Renaming {
  readonly newName?: string;
  readonly description?: string;
}

/** Without `schema`, which is how `*` and `@*` are written here, it means every schema of the kind. */
export interface SchemaChoice {
  readonly element: ElementKind;
  readonly schema?: string;
}

/** `graph` defaults to the current graph. Each command is atomic, however many things it lists. */
export type SchemaCommand =
  | ({ readonly kind: "showSchemas" } & Partial<SchemaChoice>)
  | { readonly kind: "createSchemas"; readonly graph?: string; readonly schemas: readonly SchemaSpecification[] }
  | ({ readonly kind: "alterSchema"; readonly element: ElementKind; readonly schema: string } & Renaming)
  | { readonly kind: "addEnds" | "dropEnds"; readonly schema: string; readonly ends: readonly EndPair<string>[] }
  | {
      readonly kind: "dropSchemas";
      readonly graph?: string;
      readonly element: ElementKind;
      readonly names: readonly string[];
    }
  | ({ readonly kind: "showProperties" } & Partial<SchemaChoice>)
  | ({ readonly kind: "createProperties"; readonly properties: readonly PropertySpecification[] } & SchemaChoice)
  | ({ readonly kind: "alterProperty"; readonly property: string } & SchemaChoice & Renaming)
  | ({ readonly kind: "editProperty"; readonly property: string; readonly edit: PropertyEdit } & SchemaChoice)
  | ({ readonly kind: "dropProperties"; readonly names: readonly string[] } & SchemaChoice)
  /** `LTE` (loaded) and `UFE`. The flag is recorded and shown; every property can be used without it. */
  | ({ readonly kind: "loadProperty"; readonly property: string; readonly loaded: boolean } & SchemaChoice)
  | { readonly kind: "showLabels"; readonly element?: ElementKind }
  | { readonly kind: "createLabel" | "dropLabel"; readonly element: ElementKind; readonly name: string };
