import type { ElementKind } from "../values/element.js";
import type { AggregateCall, Expression, Located } from "./expression.js";
import type { PathPattern } from "./pattern.js";
import type { Expand, Reach, Repeat, Search, SearchChain, SelectPaths, Spread } from "./traversal.js";
import type { Delete, Insert, Update } from "./write.js";

/**
 * A tree of operators over rows of named variables. Front ends use the names as typed; after binding, each name is
 * defined once in the whole statement. A plan nested in another sees the outer row's variables as constants.
 * The order that a `sort` gives lasts through every later operator that handles rows one by one.
 */
export type Plan =
  | Start
  | Match
  | Select
  | Scan
  | Lookup
  | Expand
  | Repeat
  | Search
  | SearchChain
  | SelectPaths
  | Reach
  | Spread
  | Filter
  | Extend
  | Project
  | Unwind
  | Aggregate
  | Distinct
  | Sort
  | Slice
  | Join
  | Apply
  | SetOperation
  | Insert
  | Update
  | Delete
  | CallAlgorithm
  | CallProcedure;

export interface Step extends Located {
  readonly input: Plan;
}

export interface Binding {
  readonly variable: string;
  readonly value: Expression;
}

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** One row that binds nothing new. */
export interface Start {
  readonly kind: "start";
}

/** Joins each row with the matches of a graph pattern. The planner replaces it with scans and traversals. */
export interface Match extends Step {
  readonly kind: "match";
  readonly paths: readonly PathPattern[];
  /** No edge is bound twice across the paths. Each path's own mode holds either way. */
  readonly differentEdges: boolean;
  readonly where?: Expression;
  /** Of the variables that the pattern brings, only these stay in scope. */
  readonly yields?: readonly string[];
  /** Filled in by the binder: the variables that are not bound before the match. */
  readonly introduces?: readonly string[];
}

/** `RETURN` and `WITH`. The binder replaces it with grouping, sorting and a `project`. */
export interface Select extends Step {
  readonly kind: "select";
  /** Keeps every named variable in scope, ahead of the items. */
  readonly star: boolean;
  /** May hold aggregates. Whatever is neither aggregated nor grouped comes from one row of its group. */
  readonly items: readonly Binding[];
  /** A key that is just a name means the item of that name, if there is one. */
  readonly groupBy?: readonly Expression[];
  /** With an aggregate and no `groupBy`, what the items have outside their aggregates is grouped by. */
  readonly groupsByItems?: boolean;
  readonly distinct: boolean;
  /** Sees the items by name, the variables before them, and aggregates. */
  readonly orderBy: readonly SortKey[];
}

/** Every element of some schemas. Made by the planner. */
export interface Scan {
  readonly kind: "scan";
  readonly element: ElementKind;
  readonly variable: string;
  readonly schemaIds: readonly number[];
}

/**
 * For each row, the elements of some schemas whose key equals `value` or, with `many`, is in the list `value`.
 * Equality is that of the `equal` operator. Made by the planner.
 */
export interface Lookup extends Step {
  readonly kind: "lookup";
  readonly element: ElementKind;
  readonly variable: string;
  readonly schemaIds: readonly number[];
  readonly key: "_id" | "_uuid";
  readonly value: Expression;
  readonly many: boolean;
}

/** Keeps the rows for which the condition is true. */
export interface Filter extends Step {
  readonly kind: "filter";
  readonly condition: Expression;
}

/** Adds variables, all computed from the row as it came in. A name that is in scope is replaced. */
export interface Extend extends Step {
  readonly kind: "extend";
  readonly bindings: readonly Binding[];
}

/** Keeps only these variables, as the columns of a result, in order. Made by the binder. */
export interface Project extends Step {
  readonly kind: "project";
  readonly variables: readonly string[];
}

/** A row for each item of a list. Null gives no row, and any other value gives one. */
export interface Unwind extends Step {
  readonly kind: "unwind";
  readonly list: Expression;
  readonly variable: string;
  readonly position?: { readonly variable: string; readonly first: 0 | 1 };
}

/** A row for each group, holding only the keys and aggregates; without keys, exactly one row. Made by the binder. */
export interface Aggregate extends Step {
  readonly kind: "aggregate";
  readonly keys: readonly Binding[];
  readonly aggregates: readonly { readonly variable: string; readonly value: AggregateCall }[];
  /** Variables of the input that stay in scope, all with their values in one row of the group. */
  readonly carried: readonly string[];
}

/** The first row for each combination of these variables. Made by the binder. */
export interface Distinct extends Step {
  readonly kind: "distinct";
  readonly variables: readonly string[];
}

export interface Sort extends Step {
  readonly kind: "sort";
  readonly keys: readonly SortKey[];
}

/** Both bounds are constant for the statement, and must be integers that are not negative. */
export interface Slice extends Step {
  readonly kind: "slice";
  readonly skip?: Expression;
  readonly limit?: Expression;
}

/** Pairs each row with those rows of `other`, which does not see it, whose keys are equal. Made by the planner. */
export interface Join extends Step {
  readonly kind: "join";
  readonly other: Plan;
  readonly keys: readonly { readonly left: Expression; readonly right: Expression }[];
}

/**
 * Runs `body` for each row, and adds its columns, or all its new variables if it does not end in a `select`.
 * Where the body gives no row, `inner` drops the row and `optional` fills in nulls. `effect` passes each row on
 * once and as it was.
 */
export interface Apply extends Step {
  readonly kind: "apply";
  readonly mode: "inner" | "optional" | "effect";
  readonly body: Plan;
  /** The only outer variables that the body may name; without it, all. */
  readonly imports?: readonly string[];
}

/** Combines two results that have the same columns. `otherwise` is `left`, or `right` if `left` has no row. */
export interface SetOperation extends Located {
  readonly kind: "setOperation";
  readonly operator: "union" | "except" | "intersect" | "otherwise";
  readonly all: boolean;
  readonly left: Plan;
  readonly right: Plan;
  /** Whether the columns of the two sides are paired by name, or by position and named after the left. */
  readonly pairing: "name" | "position";
  /** Filled in by the binder: each result variable, and the variable of each side that feeds it. */
  readonly columns?: readonly { readonly variable: string; readonly left: string; readonly right: string }[];
}

/** Runs an algorithm for each row, and binds `variable` to each result. Writebacks are commands, not operators. */
export interface CallAlgorithm extends Step {
  readonly kind: "callAlgorithm";
  readonly name: string;
  readonly mode: "run" | "stream" | "stats";
  /** The projection's name. Without it: the statement's projection, or else the graph as it is. */
  readonly projection?: Expression;
  /** A record, as typed: it may be in the older form, `{params: {…}, return_params: {…}}`. */
  readonly parameters: Expression;
  /** The record given to UQL's `.stream()`. */
  readonly options?: Expression;
  readonly variable: string;
}

/**
 * Calls a stored or built-in procedure for each row. Without `yields`, every column comes into scope. The procedure's
 * own plan takes its place before binding.
 */
export interface CallProcedure extends Step {
  readonly kind: "callProcedure";
  readonly name: string;
  readonly operands: readonly Expression[];
  readonly yields?: readonly { readonly column: string; readonly variable: string }[];
}
