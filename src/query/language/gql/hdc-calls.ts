import type { Command } from "../../../model/algebra/command.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { NamedCallContext } from "../generated/GqlParser.js";
import { errorAt, positionOf } from "../source.js";
import { expressionsOf } from "./expressions.js";
import { nameOf } from "./identifiers.js";
import type { Translation } from "./translation.js";

function textOf(operand: Expression | undefined): string | undefined {
  return operand?.kind === "literal" && typeof operand.value === "string" ? operand.value : undefined;
}

/** The command for a call that is a whole statement, if it is the older spelling of one on HDC graphs. */
export function hdcCommandOf(syntax: NamedCallContext, translation: Translation): Command | undefined {
  const procedure = syntax.name().map(nameOf).join(".").toLowerCase();
  if (!procedure.startsWith("hdc.graph.")) return undefined;
  const operands = expressionsOf(syntax.expressions(), translation);
  const [first, second] = operands.map(textOf);
  const at = positionOf(syntax);
  if (procedure === "hdc.graph.create" && first !== undefined && second !== undefined && operands.length <= 3) {
    return { kind: "createProjection", spelling: "hdc", server: first, name: second, options: operands[2], at };
  }
  if (procedure === "hdc.graph.drop" && first !== undefined && operands.length === 1) {
    return { kind: "dropProjection", name: first, at };
  }
  if (procedure === "hdc.graph.show" && operands.length === (first === undefined ? 0 : 1)) {
    return { kind: "showProjections", spelling: "hdc", name: first, at };
  }
  const forms = 'hdc.graph.create("server", "name", {…}), hdc.graph.drop("name") or hdc.graph.show()';
  throw errorAt("INVALID_STATEMENT", `Expected ${forms}.`, syntax);
}
