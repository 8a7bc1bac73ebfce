import type { Expression } from "../expression.js";

/** HDC graphs and projections are one mechanism. The spelling chooses the table that shows them. */
export type ProjectionSpelling = "hdc" | "projection";

/** Each expression is a record that uses no variable. */
export type AnalyticsCommand =
  | {
      readonly kind: "showProjections";
      readonly spelling: ProjectionSpelling;
      readonly name?: string;
      readonly server?: string;
    }
  | {
      readonly kind: "createProjection";
      readonly spelling: ProjectionSpelling;
      readonly name: string;
      readonly options?: Expression;
      readonly server?: string;
      readonly ifNotExists?: boolean;
    }
  | { readonly kind: "dropProjection"; readonly name: string; readonly ifExists?: boolean }
  | { readonly kind: "showAlgorithms"; readonly name?: string; readonly server?: string }
  /** A file, database or stats writeback. Without `projection`, the parameters may name one. */
  | {
      readonly kind: "writeAlgorithm";
      readonly algorithm: string;
      readonly projection?: string;
      readonly parameters?: Expression;
      /** What `write()` was given: `file`, `db` or `stats`. */
      readonly destination?: Expression;
    };
