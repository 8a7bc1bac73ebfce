import type { ElementKind } from "hopgate/adapter";
import type { IndexKey } from "../../layout/indexes.js";
import type { ElementTable } from "../../layout/layout.js";
import { decline } from "../decline.js";
import type { Constant } from "../expressions/constants.js";
import { BOOLEAN, type Domain, NULL } from "./domain.js";

/**
 * A value of the algebra as SQL. Every `sql` is a primary expression (a name, a call, a cast, or in parentheses), so
 * it can stand anywhere, and it is null exactly when the value is.
 */
export type Term = ScalarTerm | ElementTerm | PathTerm | ListTerm;

export interface ScalarTerm {
  readonly kind: "scalar";
  readonly sql: string;
  readonly domain: Domain;
  /** The indexes that hold only a prefix of this column. A comparison must mention the prefix to use one. */
  readonly prefixKeys?: readonly IndexKey[];
  readonly constant?: Constant;
  /** Of a mixed value that is known to be a number: a quicker way to it than through its JSON. */
  asNumber?(): NumberParts;
  /** Of a constant: the same value in a form that SQL can compare with that domain. */
  comparableWith?(domain: Domain): ScalarTerm | undefined;
}

/** A number that may be an integer in one row and a float in the next. */
export interface NumberParts {
  /** A double. */
  readonly value: string;
  readonly isInteger: string;
}

/** What is known of a node or an edge before the statement runs. */
export interface ElementType {
  readonly kind: ElementKind;
  /** The tables in which it may be. */
  readonly tables: readonly ElementTable[];
}

/** `sql` is the `uuid`. */
export interface ElementTerm extends ElementType {
  readonly sql: string;
  readonly nullable: boolean;
  readonly row: ElementRow;
}

/** `sql` is the array of the edges' `uuid`s. */
export interface PathTerm {
  readonly kind: "path";
  readonly sql: string;
  readonly nodes: string;
}

/** `sql` is an array. */
export interface ListTerm {
  readonly kind: "list";
  readonly sql: string;
  readonly item: Domain | ElementType;
  /** It is a bound parameter. */
  readonly isConstant?: boolean;
}

/** An expression over the row of a table under an alias. It is undefined for a table that has no such thing. */
export type Field = (table: ElementTable, alias: string) => string | undefined;

/** The way to an element's stored row. */
export interface ElementRow {
  /** Whether the statement visits the row already, so that reading more of it is free. */
  readonly visited: boolean;
  read(field: Field, sqlType: string): string;
}

export const NULL_TERM: ScalarTerm = scalar("NULL::boolean", NULL);

export function scalar(sql: string, domain: Domain): ScalarTerm {
  return { kind: "scalar", sql, domain };
}

export function predicate(sql: string): ScalarTerm {
  return scalar(`(${sql})`, BOOLEAN);
}

export function isElementTerm(term: Term): term is ElementTerm {
  return term.kind === "node" || term.kind === "edge";
}

export function isElementType(item: Domain | ElementType): item is ElementType {
  return "tables" in item;
}

export function isOfKind(term: Term | undefined, kind: Domain["kind"]): boolean {
  return term?.kind === "scalar" && term.domain.kind === kind;
}

export function isNullTerm(term: Term): boolean {
  return isOfKind(term, "null");
}

export function isMixed(term: Term | undefined): term is ScalarTerm & { readonly domain: { readonly kind: "mixed" } } {
  return isOfKind(term, "mixed");
}

export function asScalar(term: Term | undefined, kind?: Domain["kind"]): ScalarTerm {
  return term?.kind === "scalar" && (kind === undefined || term.domain.kind === kind) ? term : decline();
}

export function asElement(term: Term | undefined, kind?: ElementKind): ElementTerm {
  return term && isElementTerm(term) && (kind === undefined || term.kind === kind) ? term : decline();
}

export function asPath(term: Term | undefined): PathTerm {
  return term?.kind === "path" ? term : decline();
}

export function asList(term: Term | undefined): ListTerm {
  return term?.kind === "list" ? term : decline();
}

/** The columns that carry a term out of a subquery. */
export function columnsOf(term: Term): string[] {
  return term.kind === "path" ? [term.sql, term.nodes] : [term.sql];
}

/** The columns by which SQL tells values apart just as the engine does. */
export function identityOf(term: Term): string[] {
  const described = term.kind === "scalar" ? term.domain : term.kind === "list" ? term.item : term;
  return described.kind === "opaque" || described.kind === "mixed" ? decline() : columnsOf(term);
}
