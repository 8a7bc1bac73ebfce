import { allOf, conjuncts, operation, variable } from "../../../model/algebra/build.js";
import type { Expression, LabelExpression, Located } from "../../../model/algebra/expression.js";
import type { NodePattern, PathPattern } from "../../../model/algebra/pattern.js";
import type { Plan } from "../../../model/algebra/plan.js";
import type { ElementKind } from "../../../model/values/element.js";
import { type ExpressionContext, FilterContext, type NameContext, SchemaContext } from "../generated/UqlParser.js";
import { errorAt, positionOf } from "../source.js";
import { expected, fieldsIn } from "./arguments.js";
import { type Method, optionalArgument } from "./chain.js";
import { condition, expression } from "./expressions.js";
import type { Predecessors } from "./references.js";
import type { Aliases } from "./scope.js";
import { atomOf, bareNameOf, nameOf } from "./syntax.js";

/** What node and edge patterns have in common. */
export interface ElementChoice extends Located {
  readonly variable: string;
  readonly labels?: LabelExpression;
  readonly where?: Expression;
}

/** The nodes or edges that the argument of a method such as `n()` or `src()` stands for. */
export interface Chosen extends ElementChoice {
  /** They are given by an alias or another expression, and need no search. */
  readonly given: boolean;
  /** A value that may be a list, whose items the variable takes in turn. */
  readonly among?: Expression;
}

/** `{…}`, or as older UQL has it, a schema without braces. */
function isFilter(syntax: ExpressionContext): boolean {
  const atom = atomOf(syntax);
  return atom instanceof FilterContext || atom instanceof SchemaContext || fieldsIn(syntax) !== undefined;
}

/** The condition that a method's argument puts on the element in `name`. An alias means that very element. */
export function filterOf(
  method: Method | undefined,
  name: string,
  scope: Aliases,
  previous?: Predecessors,
): Expression | undefined {
  const syntax = optionalArgument(method);
  if (!syntax) return undefined;
  const element = variable(name, positionOf(syntax));
  if (!isFilter(syntax)) {
    const isOne = scope.peek(bareNameOf(syntax) ?? "")?.element !== undefined;
    return operation(isOne ? "equal" : "in", [element, expression(syntax, { scope })], element.at);
  }
  const [field] = fieldsIn(syntax) ?? [];
  if (field) throw expected(`a condition such as {${field.start?.text} == …}, not a record`, field);
  const atom = atomOf(syntax);
  if (atom instanceof FilterContext) return condition(atom.expression(), { scope, element, previous });
  return atom instanceof SchemaContext ? condition(syntax, { scope, element }) : undefined;
}

/** A pattern's part for a variable. Tests of its schema become labels, from which a search can start. */
export function constrained(name: string, filter: Expression | undefined): ElementChoice {
  const labels: LabelExpression[] = [];
  const others: Expression[] = [];
  for (const part of conjuncts(filter)) {
    const isOwn = part.kind === "hasLabel" && part.subject.kind === "variable" && part.subject.name === name;
    if (!isOwn) others.push(part);
    else if (!labels.some((known) => isSameLabel(known, part.labels))) labels.push(part.labels);
  }
  return {
    variable: name,
    labels: labels.length > 1 ? { kind: "and", operands: labels } : labels[0],
    where: allOf(others),
  };
}

function isSameLabel(left: LabelExpression, right: LabelExpression): boolean {
  return left.kind === "label" && right.kind === "label" && left.name === right.name;
}

export interface ChoiceOptions {
  /** The alias to declare, if it is not the method's own. */
  readonly alias?: NameContext;
  readonly previous?: Predecessors;
}

/** Reads a method whose argument is a filter, an alias or nothing, and declares its alias. */
export function choose(method: Method, element: ElementKind, scope: Aliases, options: ChoiceOptions = {}): Chosen {
  const alias = options.alias ?? method.alias;
  const newVariable = (): string => (alias ? scope.variableFor(nameOf(alias), alias) : scope.hidden(element));
  const syntax = optionalArgument(method);
  let chosen: Chosen;
  if (syntax && !isFilter(syntax)) chosen = given(syntax, element, scope, newVariable);
  else {
    const name = newVariable();
    chosen = { ...constrained(name, filterOf(method, name, scope, options.previous)), given: false };
  }
  if (alias) scope.declare(nameOf(alias), alias, { variable: chosen.variable, element });
  return { ...chosen, at: positionOf(method.syntax) };
}

function given(syntax: ExpressionContext, element: ElementKind, scope: Aliases, newVariable: () => string): Chosen {
  const name = bareNameOf(syntax);
  const alias = name === undefined ? undefined : scope.resolve(name, syntax);
  if (!alias?.element) return { variable: newVariable(), given: true, among: expression(syntax, { scope }) };
  if (alias.element === element) return { variable: alias.variable, given: true };
  throw errorAt("TYPE_ERROR", `The alias "${name}" holds ${alias.element}s, and ${element}s are needed here.`, syntax);
}

export function nodePattern({ variable, labels, where, at }: ElementChoice): NodePattern {
  return { kind: "node", variable, labels, where, at };
}

/** Binds the variables of those choices that take the items of a list. */
export function unwound(input: Plan, choices: readonly Chosen[]): Plan {
  return choices.reduce<Plan>(
    (plan, { among, variable, at }) => (among ? { kind: "unwind", input: plan, list: among, variable, at } : plan),
    input,
  );
}

export function match(input: Plan, paths: readonly PathPattern[], where?: Expression): Plan {
  return { kind: "match", input, paths, differentEdges: true, where, at: paths[0]?.at };
}

/** A row for each of the chosen nodes or edges. */
export function findElements(input: Plan, element: ElementKind, chosen: Chosen): Plan {
  const node = nodePattern(chosen);
  const pattern = element === "node" ? node : ({ ...node, kind: "edge", direction: "out" } as const);
  return match(unwound(input, [chosen]), [{ elements: [pattern], mode: "trail", at: chosen.at }]);
}
