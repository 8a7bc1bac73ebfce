export type SimpleTypeName =
  | "int32"
  | "uint32"
  | "int64"
  | "uint64"
  | "float"
  | "double"
  | "string"
  | "text"
  | "bool"
  | "date"
  | "localTime"
  | "zonedTime"
  | "localDatetime"
  | "zonedDatetime"
  | "datetime"
  | "timestamp"
  | "yearMonthDuration"
  | "dayTimeDuration"
  | "point"
  | "point3d"
  | "blob"
  | "record";

export type ScalarType =
  { readonly kind: SimpleTypeName } | { readonly kind: "decimal"; readonly precision: number; readonly scale: number };

/** The type of a stored property. It is kept in the catalog as JSON, so these names never change. */
export type PropertyType = ScalarType | { readonly kind: "list" | "set"; readonly element: ScalarType };

/** What `CAST` and `IS TYPED` can name: the property types, and those that only exist in a query. */
export type ValueType =
  | PropertyType
  | { readonly kind: "any" | "duration" | "node" | "edge" | "path" }
  | { readonly kind: "list"; readonly element: ValueType };
