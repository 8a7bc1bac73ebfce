import type { Position } from "../errors/error.js";
import type { ValueType } from "../values/type.js";
import type { DecimalValue, Value } from "../values/value.js";
import type { Plan } from "./plan.js";

export type Expression =
  | Literal
  | Parameter
  | Variable
  | PropertyAccess
  | Operation
  | FunctionCall
  | AggregateCall
  | RecordConstructor
  | Case
  | TypeOperation
  | LabelTest
  | TextSearch
  | Iteration
  | Reduction
  | Let
  | Subquery;

export interface Located {
  /** Where errors point. Absent on what the planner made up. */
  readonly at?: Position;
}

export interface Literal extends Located {
  readonly kind: "literal";
  readonly value: Value;
  /** The number as it was typed, if `value` is a float that has lost some of its digits. */
  readonly exact?: DecimalValue;
}

export interface Parameter extends Located {
  readonly kind: "parameter";
  /** Without the `$`. */
  readonly name: string;
}

export interface Variable extends Located {
  readonly kind: "variable";
  readonly name: string;
  /** The binder makes it null, and not an error, if the name is not in scope. */
  readonly orNull?: boolean;
}

/** A property of an element, the system ones (`_id`, `_from`) included, a field of a record, or a coordinate. */
export interface PropertyAccess extends Located {
  readonly kind: "property";
  readonly subject: Expression;
  readonly name: string;
}

export type Operator =
  | "equal"
  | "notEqual"
  | "less"
  | "lessOrEqual"
  | "greater"
  | "greaterOrEqual"
  /** Also joins two strings, and moves a temporal value by a duration. */
  | "add"
  | "subtract"
  | "multiply"
  /** Never truncates: two integers give a float. */
  | "divide"
  | "modulo"
  | "power"
  | "negate"
  /** Of strings, lists, blobs or paths. */
  | "concatenate"
  /** `and` and `or` take any number of operands. */
  | "and"
  | "or"
  | "xor"
  | "not"
  | "isNull"
  | "isTrue"
  | "isFalse"
  /** Any value as a condition, by UQL's table. Null stays null. */
  | "truthy"
  /** (message): refuses the statement. */
  | "fail"
  | "in"
  /** (text, part) */
  | "contains"
  /** (text, pattern): the whole text matches. */
  | "matchesWhole"
  /** (text, pattern): some part of the text matches. */
  | "matchesPart"
  /** (text, form), the form being "NFC", "NFD", "NFKC" or "NFKD". */
  | "isNormalized"
  /** (list, position) or (record, name). A negative position counts from the end. */
  | "index"
  /** (list, from, to), leaving `to` out. A null bound is the list's own. */
  | "slice"
  | "sliceInclusive"
  /** Its operands as a list. */
  | "list"
  /** `PATH[node, edge, node, …]`, which checks that each edge joins its neighbours. */
  | "path"
  /** The name of an element's schema; in an open graph, its first label. */
  | "schemaName"
  /** (element, name) */
  | "hasProperty"
  /** (node, edge) */
  | "isSource"
  | "isDestination"
  | "isDirected"
  /** (value, "node" or "edge"): true, or an error if the value is neither null nor of that kind. */
  | "requireElement"
  /** (record, "node" or "edge", label): the properties as such an element would store them. A null is an error. */
  | "mergeKey"
  /** An edge's end, as a bare node. Only the planner makes these, as the value of a variable. */
  | "source"
  | "destination"
  /** The path that a pattern matched: its first node, then for each part either an edge and a node, or a path. */
  | "matchedPath"
  /** (path, offset, stride): every `stride`-th node from `offset` on, one for each whole stride of edges. */
  | "groupNodes"
  | "groupEdges"
  /** Two operands, each an edge or a path, have an edge in common. */
  | "sharesEdge"
  /**
   * (centre, radius): `[low, high, least, most]`. A point within the radius has its first coordinate between the first
   * two, or outside the last two. Only the planner makes it.
   */
  | "coordinateBand"
  /**
   * The start of an ASCII text in lower case, and "" for any other text. Every store can compute it alike, as it cannot
   * `lower()`. Only the planner makes it.
   */
  | "foldedKey"
  /** A path repeats no node. */
  | "isAcyclic"
  /** A path repeats no node, except that it may end where it starts. */
  | "isSimple";

export interface Operation extends Located {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly operands: readonly Expression[];
}

/** A front end gives the name as typed. The binder makes it the declared name, or turns the call into an aggregate. */
export interface FunctionCall extends Located {
  readonly kind: "call";
  readonly name: string;
  readonly operands: readonly Expression[];
  readonly distinct?: boolean;
}

/** `count(*)` is `count` with no operand. After binding these stand only in an `aggregate` operator. */
export interface AggregateCall extends Located {
  readonly kind: "aggregate";
  readonly name: string;
  readonly operands: readonly Expression[];
  readonly distinct: boolean;
}

export interface RecordConstructor extends Located {
  readonly kind: "record";
  readonly fields: readonly { readonly name: string; readonly value: Expression }[];
}

export interface Case extends Located {
  readonly kind: "case";
  readonly branches: readonly { readonly condition: Expression; readonly result: Expression }[];
  readonly otherwise: Expression;
}

export interface TypeOperation extends Located {
  readonly kind: "cast" | "isTyped";
  readonly subject: Expression;
  readonly type: ValueType;
}

export type LabelExpression =
  | ({ readonly kind: "label"; readonly name: string } & Located)
  /** `%`: has at least one label. */
  | { readonly kind: "any" }
  | { readonly kind: "not"; readonly operand: LabelExpression }
  | { readonly kind: "and" | "or"; readonly operands: readonly LabelExpression[] };

/** In a typed graph, an element's one label is the name of its schema. */
export interface LabelTest extends Located {
  readonly kind: "hasLabel";
  readonly subject: Expression;
  readonly labels: LabelExpression;
}

/** `~index CONTAINS query`, asked of one element. */
export interface TextSearch extends Located {
  readonly kind: "textSearch";
  /** A front end leaves it out where the text names no element; the binder then finds the one that is meant. */
  readonly subject?: Expression;
  readonly index: string;
  readonly query: Expression;
  /** `matches` is a condition. `score` is the element's relevance; the binder makes it from `score(element)`. */
  readonly result: "matches" | "score";
}

/** Evaluates `body` with `variable` bound to each item of `list`. */
export interface Iteration extends Located {
  readonly kind: "iterate";
  /** The four tests are null where an item for which `body` is null could decide them. A null list has no items. */
  readonly mode: "all" | "any" | "none" | "single" | "filter" | "map";
  readonly variable: string;
  readonly list: Expression;
  readonly body: Expression;
}

export interface Reduction extends Located {
  readonly kind: "reduce";
  readonly accumulator: string;
  readonly initial: Expression;
  readonly variable: string;
  readonly list: Expression;
  readonly body: Expression;
}

export interface Let extends Located {
  readonly kind: "let";
  readonly variable: string;
  readonly value: Expression;
  readonly body: Expression;
}

/** A plan that sees the current row. `value` is the one column of its first row, or null; once bound, it ends in a `project`. */
export interface Subquery extends Located {
  readonly kind: "subquery";
  readonly mode: "exists" | "value";
  readonly plan: Plan;
}
