import type { Expression } from "../../../model/algebra/expression.js";
import type { Statement } from "../../../model/algebra/statement.js";
import { HopgateError } from "../../../model/errors/error.js";
import type { Limits } from "../../../model/limits/declarations.js";
import { type Grammar, parseWith } from "../driver.js";
import { GqlLexer } from "../generated/GqlLexer.js";
import { GqlParser, type ScriptContext } from "../generated/GqlParser.js";
import { cypherHint } from "./cypher-hints.js";
import { formulaOf } from "./formulas.js";
import { ruleConditionOf, statementsOf, type TriggerBody, triggerBodyOf } from "./statements.js";

const OPERATORS = ["DOT", "LEFT_BRACKET", "CARET", "STAR", "SLASH", "PERCENT", "PLUS", "MINUS", "CONCATENATE"];
/** The tokens that carry an expression on. Listing them all would hide what else could come next. */
const CONTINUATIONS = [
  ...OPERATORS.map((token) => `operand.${token}`),
  "conjuncts.AND",
  "expression.OR",
  "expression.XOR",
];

const GQL: Grammar<GqlParser, ScriptContext> = {
  lexer: GqlLexer,
  parser: GqlParser,
  start: (parser) => parser.script(),
  descriptions: {
    clause: "a clause such as MATCH",
    command: "a command such as SHOW",
    startTransaction: "a command such as SHOW",
    transactionControl: "a command such as SHOW",
    expression: "an expression",
    predicate: "an expression",
    operand: "an expression",
    test: "an operator",
    name: "a name",
    variable: "a variable",
    valueType: "a type",
    labelFactor: "a label",
    nodePattern: "a node pattern",
    edgePattern: "an edge pattern",
    undirectedEdge: "an edge pattern",
    simplifiedPath: "an edge pattern",
    quantifier: "a quantifier",
    INTEGER: "an integer",
    STRING: "a string",
    PARAMETER: "a parameter",
    IDENTIFIER: "a name",
    NORMAL_FORM: "a normal form",
    ...Object.fromEntries(CONTINUATIONS.map((token) => [token, "an operator"])),
  },
};

export function parseGql(text: string, limits?: Limits): Statement[] {
  try {
    return parseWith(GQL, text, statementsOf, limits);
  } catch (error) {
    if (!(error instanceof HopgateError) || error.code !== "SYNTAX_ERROR") throw error;
    throw new HopgateError(error.code, error.message + cypherHint(text), error.at);
  }
}

export function parseTriggerBody(text: string): TriggerBody {
  return parseWith({ ...GQL, start: (parser: GqlParser) => parser.triggerBody() }, text, triggerBodyOf);
}

export function parseCondition(text: string): Expression {
  return parseWith({ ...GQL, start: (parser: GqlParser) => parser.ruleCondition() }, text, ruleConditionOf);
}

export function parseFormula(text: string): Expression {
  const grammar = { ...GQL, start: (parser: GqlParser) => parser.ruleCondition() };
  return parseWith(grammar, text, (syntax) => formulaOf(syntax.expression()));
}
