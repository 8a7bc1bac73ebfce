import type { ElementKind } from "../../values/element.js";
import type { Grantee } from "./access.js";
import type { IfTaken } from "./routines.js";

export const RULE_ACTIONS = ["read", "insert", "update", "delete"] as const;

export type RuleAction = (typeof RULE_ACTIONS)[number];

export interface RuleSpecification {
  readonly name: string;
  readonly element: ElementKind;
  /** In an open graph it is a label. */
  readonly schema: string;
  readonly actions: readonly RuleAction[];
  /** Those whom it is for. Empty for everyone. */
  readonly grantees: readonly Grantee[];
  /** GQL text: what must hold of an element as it is stored. */
  readonly using: string;
  /** GQL text: what must hold of an element as a write leaves it. Without it, `using` must. */
  readonly check?: string;
}

export type RuleCommand =
  | { readonly kind: "showRules"; readonly name?: string }
  | (Omit<RuleSpecification, "grantees"> & {
      readonly kind: "createRule";
      readonly ifTaken: IfTaken;
      /** Without its type, a name means the role if there is one, and else the user. */
      readonly grantees: readonly (Pick<Grantee, "name"> & Partial<Grantee>)[];
    })
  | {
      readonly kind: "dropRule";
      readonly name: string;
      readonly on?: Pick<RuleSpecification, "element" | "schema">;
      readonly ifExists: boolean;
    };
