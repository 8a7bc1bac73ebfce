import { variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Display } from "../../../model/algebra/statement.js";
import type { Selection } from "../../../model/values/element.js";
import { FunctionCallContext, type ItemContext, type SelectionContext } from "../generated/UqlParser.js";
import { userVariable } from "../names.js";
import { errorAt, positionOf, type Syntax, sourceText } from "../source.js";
import { expression } from "./expressions.js";
import type { Alias, Aliases } from "./scope.js";
import { atomOf, bareNameOf, itemsOf, nameOf } from "./syntax.js";

/** An item of `with`, `return`, `group by` or `uncollect`. */
export interface Item {
  /** Its alias, or else its text as typed. */
  readonly name: string;
  readonly value: Expression;
  /** The alias that is all there is to the value, if one is. */
  readonly source?: Alias;
  readonly display?: Display;
}

export function readItem(syntax: ItemContext, scope: Aliases): Item {
  const value = expression(syntax.expression(), { scope });
  const bare = bareNameOf(syntax.expression());
  const source = bare === undefined ? undefined : scope.peek(bare);
  const alias = syntax.name();
  const name = alias ? userVariable(nameOf(alias), alias) : (bare ?? sourceText(syntax.expression()));
  return { name, value, source, display: displayOf(syntax) ?? source?.display };
}

/** The item that an alias would be, written on its own. */
export function aliasItem(name: string, syntax: Syntax, scope: Aliases): Item {
  const source = scope.resolve(name, syntax);
  return { name, value: variable(source.variable, positionOf(syntax)), source, display: source.display };
}

/** `n{name}`, or `p{name}{weight}` for nodes and then edges. Inside a call, as in `collect(n{*})`, it counts too. */
function displayOf(syntax: ItemContext): Display | undefined {
  const [first, second, third] = syntax.selection();
  if (third) throw errorAt("SYNTAX_ERROR", "Properties are chosen at most twice: for nodes, then for edges.", third);
  if (first) return { node: selectionOf(first), edge: selectionOf(second ?? first) };
  const atom = atomOf(syntax.expression());
  return atom instanceof FunctionCallContext ? itemsOf(atom.operands()).map(displayOf).find(Boolean) : undefined;
}

function selectionOf(syntax: SelectionContext): Selection {
  return syntax.STAR() ? "all" : syntax.word().map(nameOf);
}

/** For the clauses whose items take neither `distinct` nor a choice of properties. */
export function checkPlain(syntax: ItemContext, clause: string): void {
  const extra = syntax.DISTINCT() ?? syntax.selection(0);
  if (extra) throw errorAt("SYNTAX_ERROR", `${sourceText(extra)} cannot be used in ${clause}.`, extra);
}
