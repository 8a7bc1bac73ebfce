import { variable } from "../../../model/algebra/build.js";
import type { Expression, FunctionCall, TextSearch } from "../../../model/algebra/expression.js";
import { rewriteParts } from "../../../model/algebra/walk.js";
import type { IndexDefinition } from "../../../model/catalog/catalog.js";
import { HopgateError } from "../../../model/errors/error.js";
import { unknownName } from "../../../model/errors/unknown-name.js";
import { type Binder, categoryOf } from "./binder.js";
import { type Scope, visibleNames } from "./scope.js";

type Bind = (expression: Expression) => Expression;

export function bindTextSearch(binder: Binder, search: TextSearch, scope: Scope, bind: Bind): Expression {
  const category = search.subject ? categoryOf(search.subject, scope) : "unknown";
  const candidates = binder.graph.indexes.filter(
    ({ type, kind }) => type === "fulltext" && (category === "unknown" || kind === category),
  );
  const indexes = candidates.filter(({ name }) => name === search.index);
  if (indexes.length === 0) {
    const names = candidates.map(({ name }) => name);
    throw unknownName("full-text index", search.index, names, search.at);
  }
  const subject = bind(search.subject ?? impliedSubject(search, indexes, scope));
  const bound: TextSearch = { ...search, subject, query: bind(search.query) };
  if (subject.kind === "variable") binder.textSearches.set(subject.name, bound);
  return bound;
}

/** The condition inside an element's pattern, in which a full-text test is about that element. */
export function aboutElement(condition: Expression | undefined, name: string): Expression | undefined {
  const withSubject = (part: Expression): Expression =>
    part.kind === "textSearch" && !part.subject ? { ...part, subject: variable(name, part.at) } : part;
  return condition && rewriteParts(condition, withSubject);
}

function impliedSubject(search: TextSearch, indexes: readonly IndexDefinition[], scope: Scope): Expression {
  const fits = (name: string): boolean => indexes.some(({ kind }) => kind === scope.get(name)?.category);
  const [name, ...others] = visibleNames(scope).filter(fits);
  if (name !== undefined && others.length === 0) return variable(name, search.at);
  const message = `It is not clear which element ~${search.index} is about. Put the condition inside its pattern.`;
  throw new HopgateError("INVALID_STATEMENT", message, search.at);
}

/** `score(element)`: how well the element answers the full-text condition that was put to it. */
export function bindScore(binder: Binder, call: FunctionCall, bind: Bind): Expression {
  const [subject, ...rest] = call.operands.map(bind);
  const search = subject?.kind === "variable" && rest.length === 0 && binder.textSearches.get(subject.name);
  if (search) return { ...search, result: "score", at: call.at };
  throw new HopgateError("INVALID_STATEMENT", "score() takes an element that a full-text condition found.", call.at);
}
