import { literal, operation, property, variable } from "../../../model/algebra/build.js";
import type { Expression, Operator, RecordConstructor } from "../../../model/algebra/expression.js";
import { spellingKey } from "../../../model/functions/registry.js";
import {
  ArithmeticContext,
  type AtomContext,
  AtomExpressionContext,
  CaseContext,
  ComparisonContext,
  type ExpressionContext,
  type FieldContext,
  FunctionCallContext,
  ListContext,
  LiteralContext,
  LogicalContext,
  MemberContext,
  NegationContext,
  NullTestContext,
  ParameterContext,
  ParenthesizedContext,
  RecordAtomContext,
  ReduceContext,
  ReferenceContext,
  SchemaContext,
  SignedContext,
  SubscriptContext,
  TextIndexContext,
  UqlParser,
} from "../generated/UqlParser.js";
import { negated, numberLiteral, unquote } from "../literals.js";
import { errorAt, positionOf, present, unhandled } from "../source.js";
import { comparison } from "./comparisons.js";
import { anyOf, hasSchema, type Provisos, truthOf, withProvisos } from "./conditions.js";
import { type Context, currentElement, reference, schemaProperty } from "./references.js";
import { atomOf, itemsOf, nameOf, nameOrString, schemaNameOf } from "./syntax.js";

const OPERATORS: Readonly<Record<number, Operator>> = {
  [UqlParser.PLUS]: "add",
  [UqlParser.MINUS]: "subtract",
  [UqlParser.STAR]: "multiply",
  [UqlParser.SLASH]: "divide",
  [UqlParser.PERCENT]: "modulo",
  [UqlParser.AMPERSANDS]: "and",
  [UqlParser.AND]: "and",
  [UqlParser.BARS]: "or",
  [UqlParser.OR]: "or",
  [UqlParser.XOR]: "xor",
};

/** Functions that give a value for a null, so that `@a.x` among their operands does not require the schema. */
const NULL_FUNCTIONS = new Set(["coalesce", "ifnull"]);

export function expression(syntax: ExpressionContext, context: Context): Expression {
  if (syntax instanceof AtomExpressionContext) return atom(syntax.atom(), context);
  if (syntax instanceof MemberContext) return member(syntax, context);
  if (syntax instanceof SubscriptContext) return subscript(syntax, context);
  if (syntax instanceof SignedContext) return signed(syntax, context);
  if (syntax instanceof LogicalContext) return logical(syntax, context);
  if (syntax instanceof ComparisonContext) return test(context, (inner) => compare(syntax, inner));
  if (syntax instanceof NullTestContext) return test(context, (inner) => nullTest(syntax, inner));
  const at = positionOf(syntax);
  if (syntax instanceof NegationContext) return operation("not", [condition(syntax.expression(), context)], at);
  if (!(syntax instanceof ArithmeticContext)) return unhandled(syntax);
  const operands = syntax.expression().map((operand) => expression(operand, context));
  return operation(operatorOf(syntax), operands, at);
}

/** An expression in a place where it must be true, false or null. */
export function condition(syntax: ExpressionContext, context: Context): Expression {
  return test(context, (inner) => truthOf(expression(syntax, inner)));
}

function test(context: Context, build: (context: Context) => Expression): Expression {
  const provisos: Provisos = { required: [], waivers: [] };
  return withProvisos(build({ ...context, provisos }), provisos);
}

function operatorOf(syntax: ArithmeticContext | LogicalContext): Operator {
  return present(OPERATORS[present(syntax._operator).type]);
}

function logical(syntax: LogicalContext, context: Context): Expression {
  const operator = operatorOf(syntax);
  const terms = [present(syntax.expression(1))];
  let first = present(syntax.expression(0));
  while (operator !== "xor" && first instanceof LogicalContext && operatorOf(first) === operator) {
    terms.push(present(first.expression(1)));
    first = present(first.expression(0));
  }
  const operands = [first, ...terms.reverse()].map((term) => condition(term, context));
  const at = positionOf(syntax);
  return operator === "or" ? anyOf(operands, at) : operation(operator, operands, at);
}

function compare(syntax: ComparisonContext, context: Context): Expression {
  const left = present(syntax.expression(0));
  const right = expression(present(syntax.expression(1)), { ...context, prefersAlias: true });
  const index = atomOf(left);
  if (!(index instanceof TextIndexContext && syntax.CONTAINS())) {
    return comparison(syntax, expression(left, context), right);
  }
  return {
    kind: "textSearch",
    subject: context.element,
    index: nameOf(index.word()),
    query: right,
    result: "matches",
    at: positionOf(syntax),
  };
}

function nullTest(syntax: NullTestContext, context: Context): Expression {
  // Asking whether there is a predecessor is not waived where there is none.
  const provisos = context.provisos && { required: context.provisos.required, waivers: [] };
  const isNull = operation("isNull", [expression(syntax.expression(), { ...context, provisos })], positionOf(syntax));
  return syntax.NOT() ? operation("not", [isNull], isNull.at) : isNull;
}

function signed(syntax: SignedContext, context: Context): Expression {
  const operand = expression(syntax.expression(), context);
  return syntax.PLUS() ? operand : negated(operand, positionOf(syntax));
}

function member(syntax: MemberContext, context: Context): Expression {
  const at = positionOf(syntax);
  const word = syntax.word();
  if (word && syntax.operands()) {
    throw errorAt("SYNTAX_ERROR", `A value has no method "${nameOf(word)}". Call a function as f(value).`, word);
  }
  const owner = atomOf(syntax.expression());
  const ownerSchema = owner instanceof SchemaContext && !owner.operands() ? owner.SCHEMA() : null;
  if (word && ownerSchema) return schemaProperty(schemaNameOf(ownerSchema), nameOf(word), syntax, context);

  const subject = expression(syntax.expression(), { ...context, prefersAlias: true });
  if (word) return property(subject, nameOf(word), at);
  const schema = syntax.SCHEMA();
  return schema ? hasSchema(subject, schemaNameOf(schema), at) : operation("schemaName", [subject], at);
}

function subscript(syntax: SubscriptContext, context: Context): Expression {
  const list = expression(present(syntax.expression(0)), context);
  const bound = (part: ExpressionContext | undefined): Expression => (part ? expression(part, context) : literal(null));
  const at = positionOf(syntax);
  return syntax.COLON()
    ? operation("sliceInclusive", [list, bound(syntax._low), bound(syntax._high)], at)
    : operation("index", [list, bound(syntax._low)], at);
}

function atom(syntax: AtomContext, context: Context): Expression {
  const at = positionOf(syntax);
  if (syntax instanceof LiteralContext) return constant(syntax);
  if (syntax instanceof ReferenceContext) return reference(nameOf(syntax.name()), syntax, context);
  if (syntax instanceof ParameterContext) return { kind: "parameter", name: syntax.getText().slice(1), at };
  if (syntax instanceof ParenthesizedContext) return expression(syntax.expression(), context);
  if (syntax instanceof RecordAtomContext) return { ...record(syntax.record().field(), context), at };
  if (syntax instanceof FunctionCallContext) return functionCall(syntax, context);
  if (syntax instanceof SchemaContext) return schema(syntax, context);
  if (syntax instanceof CaseContext) return choice(syntax, { ...context, provisos: undefined });
  if (syntax instanceof ReduceContext) return reduction(syntax, context);
  if (syntax instanceof ListContext) {
    const items = syntax.expression().map((item) => expression(item, context));
    return operation("list", items, at);
  }
  const message =
    syntax instanceof TextIndexContext
      ? 'A full-text index is used as ~name contains "words".'
      : "A filter in braces cannot stand here. A record is written as {name: value}.";
  throw errorAt("SYNTAX_ERROR", message, syntax);
}

function constant(syntax: LiteralContext): Expression {
  const token = present(syntax._value);
  const at = positionOf(syntax);
  if (token.type === UqlParser.STRING) return literal(unquote(token), at);
  if (token.type === UqlParser.INTEGER || token.type === UqlParser.FLOAT) return numberLiteral(token);
  return literal(token.type === UqlParser.NULL ? null : token.type === UqlParser.TRUE, at);
}

function record(syntax: readonly FieldContext[], context: Context): RecordConstructor {
  const fields = new Map<string, Expression>();
  for (const field of syntax) {
    const name = nameOrString(field.word(), field.STRING());
    if (fields.has(name)) throw errorAt("INVALID_STATEMENT", `The field "${name}" is given twice.`, field);
    fields.set(name, expression(field.expression(), context));
  }
  return { kind: "record", fields: [...fields].map(([name, value]) => ({ name, value })) };
}

function functionCall(syntax: FunctionCallContext, context: Context): Expression {
  const at = positionOf(syntax);
  const earlier = context.scope.resultOf(syntax);
  if (earlier) return variable(earlier.variable, at);

  const typed = nameOf(syntax.name());
  const key = spellingKey(typed);
  const items = itemsOf(syntax.operands());
  const misplaced = key === "table" ? syntax : items.find((item) => item.name())?.name();
  if (misplaced) {
    const message = "table() can only be an item of return, and only its operands can have an alias.";
    throw errorAt("INVALID_STATEMENT", message, misplaced);
  }
  const inner = NULL_FUNCTIONS.has(key) ? { ...context, provisos: undefined } : context;
  return {
    kind: "call",
    name: key === "round" ? "round_half_up" : typed,
    operands: items.map((item) => expression(item.expression(), inner)),
    distinct: items.some((item) => item.DISTINCT()),
    at,
  };
}

function schema(syntax: SchemaContext, context: Context): Expression {
  const at = positionOf(syntax);
  const operands = syntax.operands();
  if (operands) throw errorAt("SYNTAX_ERROR", "A list of properties can only follow a schema in an index.", operands);
  const token = syntax.SCHEMA();
  if (token && context.inSettings) return literal(schemaNameOf(token) ?? "*", at);
  const element = currentElement(syntax.getText(), syntax, context);
  return token ? hasSchema(element, schemaNameOf(token), at) : operation("schemaName", [element], at);
}

function choice(syntax: CaseContext, context: Context): Expression {
  const subject = syntax._subject && expression(syntax._subject, context);
  const branches = syntax.branch().map((branch) => {
    const when = present(branch.expression(0));
    return {
      condition: subject
        ? operation("equal", [subject, expression(when, context)], positionOf(when))
        : condition(when, context),
      result: expression(present(branch.expression(1)), context),
    };
  });
  const otherwise = syntax._otherwise ? expression(syntax._otherwise, context) : literal(null);
  return { kind: "case", branches, otherwise, at: positionOf(syntax) };
}

function reduction(syntax: ReduceContext, context: Context): Expression {
  const accumulator = context.scope.hidden("total");
  const item = context.scope.hidden("item");
  const locals = new Map(context.locals)
    .set(nameOf(present(syntax.name(0))), accumulator)
    .set(nameOf(present(syntax.name(1))), item);
  return {
    kind: "reduce",
    accumulator,
    initial: expression(present(syntax.expression(0)), context),
    variable: item,
    list: expression(present(syntax.expression(1)), context),
    body: expression(present(syntax.expression(2)), { ...context, locals }),
    at: positionOf(syntax),
  };
}
