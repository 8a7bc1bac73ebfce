import { isHidden, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import { freeVariables } from "../../../model/algebra/variables.js";
import { HopgateError, type Position } from "../../../model/errors/error.js";
import { unknownName } from "../../../model/errors/unknown-name.js";

/**
 * What is known of a name before the statement runs. A `group` is the list that a repeated pattern binds, and a `value`
 * anything else that is known to be no node, edge or path.
 */
export type Category = "node" | "edge" | "path" | "group" | "algorithm" | "value" | "unknown";

/** What a name stands for: nearly always a variable, but a group is computed from its path. */
export interface Meaning {
  readonly value: Expression;
  readonly category: Category;
  /** The outer name that a subquery passes through unchanged. */
  readonly copyOf?: Meaning;
  /** Several columns have this name. */
  readonly isAmbiguous?: boolean;
}

/** From names as typed to their meanings, in order of definition. */
export type Scope = ReadonlyMap<string, Meaning>;

export function meaningOf(scope: Scope, name: string, at?: Position): Meaning {
  const meaning = scope.get(name);
  if (!meaning) throw unknownName("variable", name, visibleNames(scope), at);
  if (!meaning.isAmbiguous) return meaning;
  throw new HopgateError("INVALID_STATEMENT", `Several columns are named "${name}". Give each a name of its own.`, at);
}

export function visibleNames(scope: Scope): string[] {
  return [...scope.keys()].filter((name) => !isHidden(name));
}

export function widen(scope: Scope, names: Iterable<readonly [string, Meaning]>): Scope {
  return new Map([...scope, ...names]);
}

export function variableMeaning(name: string, category: Category): Meaning {
  return { value: variable(name), category };
}

/** The variable behind a name that must be an element of one of these categories. */
export function elementVariable(scope: Scope, name: string, wanted: readonly Category[], at?: Position): string {
  const { value, category } = meaningOf(scope, name, at);
  if (value.kind === "variable" && (category === "unknown" || wanted.includes(category))) return value.name;
  const actual = category === "group" ? "list" : category;
  const message = `"${name}" is already ${withArticle(actual)}, but ${withArticle(wanted.join(" or "))} is needed.`;
  throw new HopgateError("TYPE_ERROR", message, at);
}

function withArticle(noun: string): string {
  return `${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`;
}

export function variablesIn(scope: Scope): Set<string> {
  return new Set([...scope.values()].flatMap(({ value }) => freeVariables(value)));
}
