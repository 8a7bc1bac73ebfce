import type { Command } from "../../../model/algebra/command.js";
import type { Display, Query, Statement } from "../../../model/algebra/statement.js";
import type { Limits } from "../../../model/limits/declarations.js";
import { type Grammar, parseWith } from "../driver.js";
import { UqlLexer } from "../generated/UqlLexer.js";
import {
  ChainClauseContext,
  type QueryContext,
  type ScriptContext,
  type StatementContext,
  UqlParser,
} from "../generated/UqlParser.js";
import { errorAt, positionOf, present, unsupported } from "../source.js";
import { chainOf } from "./chain.js";
import { commandsOf } from "./commands/commands.js";
import { createConstraint, dropConstraint } from "./commands/constraints.js";
import { query } from "./query.js";
import { nameOrString } from "./syntax.js";

/** The tokens that can go on from an expression. An error names them as one. */
const OPERATOR_TOKENS =
  "DOT LEFT_BRACKET STAR SLASH PERCENT PLUS MINUS NOT IN NIN CONTAINS MATCHES BETWEEN WITHIN LESS LESS_OR_EQUAL " +
  "GREATER GREATER_OR_EQUAL EQUAL ASSIGN NOT_EQUAL IS AMPERSANDS AND XOR BARS OR";

const GRAMMAR: Grammar<UqlParser, ScriptContext> = {
  lexer: UqlLexer,
  parser: UqlParser,
  start: (parser) => parser.script(),
  descriptions: {
    expression: "an expression",
    name: "a name",
    word: "a name",
    chain: "a statement such as find()",
    STRING: "a string",
    SCHEMA: "a schema",
    IDENTIFIER: "a name",
    ...Object.fromEntries(OPERATOR_TOKENS.split(" ").map((token) => [`expression.${token}`, "an operator"])),
  },
};

/** An item without `{…}` shows only identifiers and schemas. */
const NO_PROPERTIES: Display = { node: [], edge: [] };

export function parseUql(text: string, limits?: Limits): Statement[] {
  return parseWith(GRAMMAR, text, (script) => script.statement().map(statement), limits);
}

function statement(syntax: StatementContext): Statement {
  const common = { tolerant: syntax.TRY() !== null, at: positionOf(syntax) };
  const body = syntax.query();
  if (!body) return { kind: "commands", commands: [constraintCommand(syntax)], ...common };

  const projection = syntax.EXEC() ? nameOrString(syntax.name(), syntax.STRING()) : undefined;
  const mode: Query["mode"] = syntax.EXPLAIN() ? "explain" : syntax.PROFILE() ? "profile" : "run";
  const commands = commandsIn(body, projection);
  if (commands && mode !== "run") throw unsupported(`${mode} of a statement that is not a query`, syntax);
  if (commands) return { kind: "commands", commands, ...common };

  const { plan, columns, tableName } = query(body);
  const result = columns && { tableName, displays: columns.map((column) => column.display ?? NO_PROPERTIES) };
  return { kind: "query", plan, result, projection, mode, ...common };
}

function constraintCommand(syntax: StatementContext): Command {
  const creation = syntax.createConstraint();
  return creation ? createConstraint(creation) : dropConstraint(present(syntax.dropConstraint()));
}

/** The commands that a statement consists of, or undefined if it is a query. It cannot be both. */
function commandsIn(syntax: QueryContext, projection: string | undefined): Command[] | undefined {
  const parts = syntax.linearQuery();
  const clauses = parts.flatMap((part) => part.clause());
  const found = clauses.flatMap((clause) => {
    if (!(clause instanceof ChainClauseContext)) return [];
    const commands = commandsOf(chainOf(clause.chain()), projection);
    return commands ? [{ clause, commands }] : [];
  });
  const [first] = found;
  if (!first) return undefined;

  const commands = found.flatMap((each) => each.commands);
  const standsAlone =
    found.length === clauses.length &&
    parts.every((part) => parts.length === 1 && !part.returnClause()) &&
    found.every(({ clause }) => !clause.AS() && !clause.OPTIONAL());
  if (standsAlone) return commands;
  const lacking = commands.find((command) => command.kind === "unsupported");
  if (lacking) return [lacking];
  const message = `${first.clause.chain().start?.text}() cannot be part of a query. End each statement with ";".`;
  throw errorAt("INVALID_STATEMENT", message, first.clause);
}
