/** `hopgate/adapter`: everything that a storage adapter needs, and all that the bundled adapters import. */

export { conjuncts } from "./model/algebra/build.js";
export type {
  AggregateCall,
  Case,
  Expression,
  LabelExpression,
  Operation,
  Operator,
  Subquery,
  TextSearch,
} from "./model/algebra/expression.js";
export type {
  Aggregate,
  Apply,
  Distinct,
  Extend,
  Filter,
  Join,
  Lookup,
  Plan,
  Project,
  Scan,
  SetOperation,
  Slice,
  Sort,
  Unwind,
} from "./model/algebra/plan.js";
export type { Expand, Hop, Leg, Reach, Repeat, Search } from "./model/algebra/traversal.js";
export { outputsOf, variableUses } from "./model/algebra/variables.js";
// Definitions.
export type {
  Catalog,
  ConstraintDefinition,
  GraphDefinition,
  IndexDefinition,
  IndexField,
  PropertyDefinition,
  SchemaDefinition,
} from "./model/catalog/catalog.js";
export { type GraphChange, graphChanges } from "./model/catalog/changes.js";
export { propertyWithId, schemaOfUuid, schemasOf, schemaWithId } from "./model/catalog/lookup.js";
// Errors.
export { type ErrorCode, HopgateError, hasCode, required } from "./model/errors/error.js";
export { isPlainTextQuery, parseTextQuery, type TextQuery, type TextTerm } from "./model/fulltext/text-query.js";
export { tokenize } from "./model/fulltext/tokenize.js";
export { FOLDED_KEY_LENGTH } from "./model/functions/operators/index-keys.js";
export { compare, equals } from "./model/values/compare.js";
export { durationParts } from "./model/values/duration.js";
// Elements and values.
export {
  type EdgeRecord,
  EdgeValue,
  type ElementKind,
  type ElementRecord,
  type ElementValue,
  isElement,
  makeUuid,
  type NodeRecord,
  NodeValue,
  PathValue,
  type RecordOf,
  SERIALS_PER_SCHEMA,
  type Selection,
  schemaIdOf,
} from "./model/values/element.js";
export { dateAt, datetimeAt, daysOf, nanosOfDatetime, nanosSinceMidnight, timeAt } from "./model/values/epoch.js";
export { equivalentOfType } from "./model/values/equivalent.js";
export { toDecimal } from "./model/values/numeric.js";
export { type PackedKind, unpack } from "./model/values/packed.js";
export { fromStoredJson, toStoredJson } from "./model/values/stored-json.js";
export { isStorableText } from "./model/values/text.js";
export type { PropertyType } from "./model/values/type.js";
export {
  DecimalValue,
  isList,
  type Json,
  kindOf,
  type ListValue,
  Point,
  Point3d,
  type RecordValue,
  Uuid,
  type Value,
  type ValueKind,
  ZonedTime,
} from "./model/values/value.js";
// The contract.
export type {
  BulkEdge,
  BulkFault,
  BulkLoader,
  BulkNode,
  ColumnChunk,
  TopologyChunk,
} from "./storage/adapter/capabilities.js";
// Parts that most adapters would otherwise write.
export { catalogWithGraph, catalogWithObject } from "./storage/adapter/catalog-edits.js";
export type { Change, ChangeLog, ChangePage } from "./storage/adapter/change-log.js";
export { Cipher } from "./storage/adapter/cipher.js";
export type {
  BeginOptions,
  ExpandRequest,
  GraphReader,
  GraphStore,
  NewElement,
  OpenAdapter,
  StorageAdapter,
  StoredDocument,
  Transaction,
} from "./storage/adapter/contract.js";
// The rest is only for pushdown. It follows the engine's algebra, and so may change with any minor release.
export { type Fragment, type FragmentInputs, type PushdownOffer, Retraction } from "./storage/adapter/pushdown.js";
export { WriterLock } from "./storage/adapter/writer-lock.js";
