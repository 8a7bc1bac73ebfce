import { call, literal, operation, property, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import { errorAt, positionOf, type Syntax } from "../source.js";
import { hasSchema, type Provisos } from "./conditions.js";
import type { Aliases } from "./scope.js";

/** The node or edge before the current one in a path. */
export interface Predecessor {
  readonly value: Expression;
  /** Whether there is one in every match. */
  readonly certain: boolean;
}

export const NO_PREDECESSOR: Predecessor = { value: literal(null), certain: false };

/** These are functions so that a pattern tracks a predecessor only if a filter asks for it. */
export interface Predecessors {
  readonly node: () => Predecessor;
  readonly edge: () => Predecessor;
}

/** What the names in an expression mean. */
export interface Context {
  readonly scope: Aliases;
  /** The node or edge that a filter tests, or that `set()` changes. */
  readonly element?: Expression;
  readonly previous?: Predecessors;
  /** The variables of the enclosing `reduce()` calls. */
  readonly locals?: ReadonlyMap<string, string>;
  /** Those of the enclosing test, if a failed proviso may fail it. */
  readonly provisos?: Provisos;
  /** A retired alias wins over a property of its name: before a dot, and on the right of a comparison. */
  readonly prefersAlias?: boolean;
  /** In the settings of an algorithm, `@schema.property` is a name and not a value. */
  readonly inSettings?: boolean;
}

/** Words that stand for the present moment, and the function of each. */
const CLOCKS: ReadonlyMap<string, string> = new Map([
  ["current_date", "date"],
  ["current_time", "zoned_time"],
  ["current_timestamp", "zoned_datetime"],
  ["local_timestamp", "local_datetime"],
]);

/** A bare name is a local variable, a system alias, an alias, a clock, or a property of the current element. */
export function reference(name: string, syntax: Syntax, context: Context): Expression {
  const at = positionOf(syntax);
  const local = context.locals?.get(name);
  if (local) return variable(local, at);
  if (name === "this") return currentElement("this", syntax, context);
  if (name === "prev_n" || name === "prev_e") return predecessor(name, syntax, context);

  const alias = context.scope.peek(name);
  const clock = alias ? undefined : CLOCKS.get(name.toLowerCase());
  if (clock) return call(clock, [], at);
  const isAlias = alias && (!alias.retired || context.prefersAlias);
  if (context.element && !isAlias) return property(context.element, name, at);
  return variable(context.scope.resolve(name, syntax).variable, at);
}

function predecessor(name: "prev_n" | "prev_e", syntax: Syntax, { previous, provisos }: Context): Expression {
  if (!previous) throw errorAt("INVALID_STATEMENT", `${name} can only be used in a filter of a path template.`, syntax);
  const { value, certain } = name === "prev_n" ? previous.node() : previous.edge();
  if (!certain) provisos?.waivers.push(operation("isNull", [value]));
  return value;
}

/** `what` is the text that needs an element, for the error where there is none. */
export function currentElement(what: string, syntax: Syntax, { element }: Context): Expression {
  if (element) return element;
  const message = `${what} can only be used inside a filter, where it refers to the node or edge being tested.`;
  throw errorAt("INVALID_STATEMENT", message, syntax);
}

/** `@schema.name`: it fails the enclosing test for an element of another schema, and is otherwise null for one. */
export function schemaProperty(schema: string | undefined, name: string, syntax: Syntax, context: Context): Expression {
  const at = positionOf(syntax);
  const written = `@${schema ?? "*"}.${name}`;
  if (context.inSettings) return literal(schema === undefined ? name : written, at);
  const element = currentElement(written, syntax, context);
  const result = property(element, name, at);
  if (schema === undefined) return result;

  const condition = hasSchema(element, schema, at);
  if (!context.provisos) return { kind: "case", branches: [{ condition, result }], otherwise: literal(null), at };
  context.provisos.required.push(condition);
  return result;
}
