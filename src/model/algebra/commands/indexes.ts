import type { IndexDefinition, IndexField } from "../../catalog/catalog.js";
import type { ElementKind } from "../../values/element.js";
import type { Expression } from "../expression.js";

export interface IndexFieldSpecification extends Pick<IndexField, "prefixBytes" | "transform"> {
  readonly schema: string;
  readonly property: string;
}

export type IndexCommand =
  /** Spatial indexes are listed with those of type `property`. */
  | { readonly kind: "showIndexes"; readonly type: IndexDefinition["type"]; readonly element?: ElementKind }
  | {
      readonly kind: "createIndex";
      readonly type: IndexDefinition["type"];
      readonly element: ElementKind;
      /** Without it, the index is named after its properties. */
      readonly name?: string;
      readonly fields: readonly IndexFieldSpecification[];
      /** A record, which only a vector index takes. */
      readonly options?: Expression;
      /** The server that UQL names for a vector index. */
      readonly server?: string;
      readonly ifNotExists?: boolean;
    }
  | {
      readonly kind: "dropIndex";
      readonly type: IndexDefinition["type"];
      readonly element: ElementKind;
      readonly name: string;
      readonly ifExists?: boolean;
    };
