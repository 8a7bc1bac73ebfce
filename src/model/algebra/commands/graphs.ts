import type { ElementKind } from "../../values/element.js";
import type { KeyProperty } from "./constraints.js";
import type { IfTaken } from "./routines.js";
import type { Renaming, SchemaSpecification } from "./schemas.js";

/** Stands for the name of the request's current graph in a command about graphs. No graph can have this name. */
export const CURRENT_GRAPH = "~current";

export interface GraphTypeSpecification {
  readonly schemas: readonly SchemaSpecification[];
  /** These properties are added to every edge schema. */
  readonly edgeKey?: readonly KeyProperty[];
}

/** Where a new graph gets its schemas. A graph with none of its own is `inline`, with an empty list. */
export type GraphShape =
  | { readonly kind: "open" }
  | { readonly kind: "inline"; readonly type: GraphTypeSpecification }
  | { readonly kind: "graphType" | "like"; readonly name: string };

/** Recorded and shown. It places nothing. */
export interface Placement {
  readonly shards?: readonly number[];
  /** The name of a hash function, in any letter case. */
  readonly partitionBy?: string;
}

export type GraphCommand =
  /** `counts` adds the totals of nodes and edges: always in GQL, and with `more()` in UQL. */
  | { readonly kind: "showGraphs"; readonly name?: string; readonly counts: boolean }
  | { readonly kind: "showCreateGraph"; readonly graph?: string }
  | {
      readonly kind: "createGraph";
      readonly name: string;
      readonly shape: GraphShape;
      readonly description?: string;
      readonly placement?: Placement;
      /** The graph whose elements it starts with. */
      readonly copyOf?: string;
      readonly ifTaken?: IfTaken;
    }
  | ({ readonly kind: "alterGraph"; readonly name: string } & Renaming)
  | {
      readonly kind: "moveGraph";
      readonly name: string;
      readonly shards: readonly number[];
      readonly strategy?: string;
    }
  /** `force` drops a graph that still has projections. */
  | { readonly kind: "dropGraph"; readonly name: string; readonly ifExists?: boolean; readonly force?: boolean }
  /** Makes it the graph of the request's later statements. */
  | { readonly kind: "useGraph"; readonly name: string }
  | { readonly kind: "compactGraph"; readonly name: string }
  /** Without `element`, everything. Without `schema`, every schema of that kind. In an open graph it is a label. */
  | { readonly kind: "truncate"; readonly graph: string; readonly element?: ElementKind; readonly schema?: string }
  | { readonly kind: "showGraphTypes" }
  | {
      readonly kind: "createGraphType";
      readonly name: string;
      readonly shape: Exclude<GraphShape, { kind: "open" }>;
      readonly ifTaken: IfTaken;
    }
  | { readonly kind: "dropGraphType"; readonly name: string; readonly ifExists?: boolean };
