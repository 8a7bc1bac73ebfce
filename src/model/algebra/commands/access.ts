import type { ElementKind } from "../../values/element.js";
import type { Expression } from "../expression.js";

/** What holds privileges. A GQL role is a policy. */
export interface Grantee {
  readonly type: "user" | "policy";
  readonly name: string;
}

/** What one `GRANT` or `REVOKE` names. `"*"` stands for every privilege, graph, schema or property. */
export type Grant =
  | { readonly level: "system"; readonly privileges: readonly string[] | "*" }
  | { readonly level: "graph"; readonly privileges: readonly string[] | "*"; readonly graph: string }
  /** In the current graph. */
  | {
      readonly level: "property";
      readonly privileges: readonly string[] | "*";
      readonly element: ElementKind;
      readonly schema: string;
      readonly properties: readonly string[];
    }
  | { readonly level: "policy"; readonly policies: readonly string[] }
  /** UQL's `params()`: a record, as in `settings`. */
  | { readonly level: "settings"; readonly settings: Expression };

/**
 * `settings` is a record with any of `graph_privileges`, `system_privileges`, `property_privileges`, `policies` and,
 * for a user, `password`. Spellings with positional arguments or keywords are turned into it.
 */
export type AccessCommand =
  | { readonly kind: "showGrantees"; readonly type: Grantee["type"]; readonly name?: string }
  | { readonly kind: "showSelf" | "showPrivileges" }
  | {
      readonly kind: "createGrantee";
      readonly grantee: Grantee;
      readonly password?: Expression;
      readonly settings?: Expression;
      readonly ifNotExists?: boolean;
    }
  | {
      readonly kind: "alterGrantee";
      readonly grantee: Grantee;
      readonly newName?: string;
      /** Whether it may use only the typed schema, or statements too. */
      readonly api?: "typed" | "all";
      readonly settings?: Expression;
    }
  | { readonly kind: "dropGrantee"; readonly grantee: Grantee; readonly ifExists?: boolean }
  | { readonly kind: "grant" | "revoke"; readonly grantee: Grantee; readonly grant: Grant };
