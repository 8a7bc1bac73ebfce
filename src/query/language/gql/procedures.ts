import { filtered, property, START, variable } from "../../../model/algebra/build.js";
import type { CommandOf } from "../../../model/algebra/command.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { CallAlgorithm, Plan } from "../../../model/algebra/plan.js";
import { HopgateError } from "../../../model/errors/error.js";
import { unknownName } from "../../../model/errors/unknown-name.js";
import type { NamedCallContext } from "../generated/GqlParser.js";
import { errorAt, positionOf, present } from "../source.js";
import { conditionOf, expressionsOf } from "./expressions.js";
import { checkDistinct, declare, nameOf, variableName } from "./identifiers.js";
import type { Translation } from "./translation.js";

const MODES = ["run", "stream", "stats", "write"] as const;
/** The variable of an algorithm's results when the call has no `YIELD`. */
const DEFAULT_RESULT = "result";

interface AlgorithmCall {
  readonly name: string;
  readonly mode: (typeof MODES)[number];
  readonly projection?: Expression;
  readonly parameters: Expression;
  /** Where a writeback goes, or how a stream is shaped. */
  readonly options?: Expression;
}

export function namedCallOf(input: Plan, syntax: NamedCallContext, translation: Translation): Plan {
  const source = syntax.OPTIONAL() ? START : input;
  const algorithm = algorithmCallOf(syntax, translation);
  const called = algorithm ? runOf(source, algorithm, syntax, translation) : procedureOf(source, syntax, translation);
  const body = filtered(called, [conditionOf(syntax.where(), translation)]);
  return syntax.OPTIONAL() ? { kind: "apply", input, mode: "optional", body, at: positionOf(syntax) } : body;
}

/** The command for a call that is a whole statement, if it is a writeback. */
export function writebackOf(
  syntax: NamedCallContext,
  translation: Translation,
): CommandOf<"writeAlgorithm"> | undefined {
  const call = algorithmCallOf(syntax, translation);
  if (call?.mode !== "write" || syntax.yieldClause()) return undefined;
  const { name, parameters, options: destination } = call;
  const projection = call.projection && projectionName(call.projection);
  return { kind: "writeAlgorithm", algorithm: name, projection, parameters, destination, at: positionOf(syntax) };
}

function projectionName(expression: Expression): string {
  if (expression.kind === "literal" && typeof expression.value === "string") return expression.value;
  throw new HopgateError("INVALID_STATEMENT", "A writeback names its projection with a string.", expression.at);
}

function procedureOf(input: Plan, syntax: NamedCallContext, translation: Translation): Plan {
  const name = syntax.name().map(nameOf).join(".");
  const operands = expressionsOf(syntax.expressions(), translation);
  const yields = yieldsOf(syntax, translation);
  translation.calls++;
  return { kind: "callProcedure", input, name, operands, yields, at: positionOf(syntax) };
}

function yieldsOf(
  syntax: NamedCallContext,
  translation: Translation,
): { column: string; variable: string }[] | undefined {
  const items = syntax.yieldClause()?.yieldItem();
  checkDistinct(items?.map((item) => variableName(item.variable() ?? item.name())) ?? [], syntax);
  return items?.map((item) => ({
    column: nameOf(item.name()),
    variable: declare(item.variable() ?? item.name(), translation),
  }));
}

/** One yielded name stands for the whole result. Several, or one with an alias, are its columns. */
function runOf(input: Plan, call: AlgorithmCall, syntax: NamedCallContext, translation: Translation): Plan {
  const { mode } = call;
  if (mode === "write") {
    throw errorAt("INVALID_STATEMENT", "A writeback runs as a job, so it must be a statement of its own.", syntax);
  }
  const at = positionOf(syntax);
  const run: Omit<CallAlgorithm, "variable"> = { kind: "callAlgorithm", input, ...call, mode, at };
  const yields = yieldsOf(syntax, translation) ?? [{ column: DEFAULT_RESULT, variable: DEFAULT_RESULT }];
  const first = present(yields[0]);
  if (yields.length === 1 && first.column === first.variable) return { ...run, variable: first.variable };

  const result = translation.hidden.next("result");
  const bindings = yields.map((item) => ({
    variable: item.variable,
    value: property(variable(result), item.column, at),
  }));
  return { kind: "extend", input: { ...run, variable: result }, bindings, at };
}

/** Reads `algo.name[.mode]([projection,] [parameters [, options]])`. */
function algorithmCallOf(syntax: NamedCallContext, translation: Translation): AlgorithmCall | undefined {
  const [family, name, ...rest] = syntax.name().map(nameOf);
  if (family?.toLowerCase() !== "algo" || name === undefined) return undefined;

  const operands = expressionsOf(syntax.expressions(), translation);
  const projection = operands[0]?.kind === "record" ? undefined : operands.shift();
  const [parameters = { kind: "record", fields: [] }, options] = operands;
  const written = rest.length > 0 ? rest.join(".") : olderMode(parameters);
  const mode = MODES.find((candidate) => candidate === written.toLowerCase());
  if (!mode) throw unknownName("execution mode", written, MODES, positionOf(syntax));
  if (operands.length > 2) {
    throw errorAt("INVALID_STATEMENT", `algo.${name}.${mode}() was given too many arguments.`, syntax);
  }
  return { name, mode, projection, parameters, options };
}

/** The older spelling has no mode in its name, and gives it as a field of `return_params`. */
function olderMode(parameters: Expression): AlgorithmCall["mode"] {
  const options = fieldOf(parameters, "return_params");
  if (fieldOf(options, "file") ?? fieldOf(options, "db")) return "write";
  if (fieldOf(options, "stats")) return "stats";
  return fieldOf(options, "stream") ? "stream" : "run";
}

function fieldOf(record: Expression | undefined, name: string): Expression | undefined {
  return record?.kind === "record" ? record.fields.find((field) => field.name === name)?.value : undefined;
}
