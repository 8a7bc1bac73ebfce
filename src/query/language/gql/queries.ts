import { call, filtered, literal, operation, START, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan, SetOperation } from "../../../model/algebra/plan.js";
import * as Gql from "../generated/GqlParser.js";
import { errorAt, positionOf, present, unhandled, unsupported } from "../source.js";
import { conditionOf, definedValueOf, expressionOf } from "./expressions.js";
import { checkDistinct, declare, optionalName, variableName } from "./identifiers.js";
import { matchOf } from "./matches.js";
import { mergeOf } from "./merge.js";
import { withNullForNothingCollected } from "./optional-call.js";
import { namedCallOf } from "./procedures.js";
import { pageOf, selectionOf, sortKeysOf, yieldedOf } from "./selection.js";
import type { Translated, Translation } from "./translation.js";
import { deleteOf, insertOf, removeOf, setOf } from "./writes.js";

/** A query that must have an outcome: it returns, writes, calls a procedure, or says `FINISH`. */
export function completeQueryOf(syntax: Gql.QueryContext, translation: Translation): Translated {
  const effects = (): number => translation.writes + translation.calls;
  const effectsBefore = effects();
  const query = queryOf(START, syntax, translation);
  if (query.returns || effects() > effectsBefore || syntax.stop?.type === Gql.GqlParser.FINISH) return query;
  throw errorAt("SYNTAX_ERROR", "The query ends too soon: expected RETURN.", present(syntax.stop));
}

/** The query inside `EXISTS`, `NONE` or `VALUE`. */
export function nestedQueryOf(syntax: Gql.QueryContext | Gql.SubqueryContext, translation: Translation): Translated {
  const query = syntax instanceof Gql.SubqueryContext ? syntax.query() : syntax;
  if (!query) {
    const pattern = present(syntax.getRuleContext(0, Gql.GraphPatternContext));
    return { plan: matchOf(START, pattern, translation), returns: false };
  }
  const writesBefore = translation.writes;
  const translated = queryOf(START, query, translation);
  if (translation.writes === writesBefore) return translated;
  throw errorAt("INVALID_STATEMENT", "A query inside an expression cannot write.", syntax);
}

export function queryOf(input: Plan, syntax: Gql.QueryContext, translation: Translation): Translated {
  let query = compositeOf(input, syntax.compositeQuery(), translation);
  for (const next of syntax.nextQuery()) {
    const yields = next.yieldClause();
    const carried = yields ? yieldedOf(query.plan, yields, translation) : query.plan;
    query = compositeOf(carried, next.compositeQuery(), translation);
  }
  return query;
}

function compositeOf(input: Plan, syntax: Gql.CompositeQueryContext, translation: Translation): Translated {
  const [first, ...rest] = syntax.linearQuery().map((linear) => linearOf(input, linear, translation));
  return syntax.conjunction().reduce((left, conjunction, index): Translated => {
    const right = present(rest[index]);
    const operator = present(conjunction.start?.text).toLowerCase() as SetOperation["operator"];
    if (!left.returns || !right.returns) {
      throw errorAt("INVALID_STATEMENT", `Both sides of ${operator.toUpperCase()} must end in RETURN.`, conjunction);
    }
    const all = operator === "otherwise" || conjunction.ALL() !== null;
    const at = positionOf(conjunction);
    const plan: Plan = { kind: "setOperation", operator, all, left: left.plan, right: right.plan, pairing: "name", at };
    return { plan, returns: true, tableName: left.tableName };
  }, present(first));
}

function linearOf(input: Plan, syntax: Gql.LinearQueryContext, translation: Translation): Translated {
  const leads = syntax.start === translation.firstToken;
  chooseGraph(syntax.graphName(), leads, translation);
  const select = syntax.select();
  if (select) return selectOf(input, select, leads && !syntax.USE(), translation);
  const braced = syntax.query();
  if (braced) return queryOf(input, braced, translation);

  const plan = clausesOf(input, syntax.clause(), translation);
  const result = syntax.result();
  const selection = result?.selection();
  return result && selection ? selectionOf(plan, selection, result.page(), translation) : { plan, returns: false };
}

/** `SELECT items FROM g MATCH …` is `USE g MATCH … RETURN items`. */
function selectOf(input: Plan, syntax: Gql.SelectContext, leads: boolean, translation: Translation): Translated {
  chooseGraph(syntax.graphName(), leads, translation);
  const nested = syntax.query();
  let plan = nested ? queryOf(input, nested, translation).plan : input;
  for (const [position, part] of syntax.selectMatch().entries()) {
    chooseGraph(part.graphName(), leads && position === 0, translation);
    plan = part.OPTIONAL()
      ? { kind: "apply", input: plan, mode: "optional", body: matchOf(START, part.graphPattern(), translation) }
      : matchOf(plan, part.graphPattern(), translation);
  }
  return selectionOf(filtered(plan, [conditionOf(syntax.where(), translation)]), syntax, syntax.page(), translation);
}

/** A statement runs on one graph, which only the part that `leads` it can choose. */
function chooseGraph(syntax: Gql.GraphNameContext | null, leads: boolean, translation: Translation): void {
  if (!syntax) return;
  const name = optionalName(syntax.name());
  if (leads) translation.graph = name;
  else if (name !== undefined && name !== translation.graph) throw unsupported("A query over several graphs", syntax);
}

function clausesOf(input: Plan, clauses: readonly Gql.ClauseContext[], translation: Translation): Plan {
  return clauses.reduce((plan, clause) => clauseOf(plan, clause, translation), input);
}

function clauseOf(input: Plan, syntax: Gql.ClauseContext, translation: Translation): Plan {
  const at = positionOf(syntax);
  if (syntax instanceof Gql.MatchClauseContext) {
    if (!syntax.OPTIONAL()) return matchClauseOf(input, syntax, translation);
    return { kind: "apply", input, mode: "optional", body: matchClauseOf(START, syntax, translation), at };
  }
  if (syntax instanceof Gql.OptionalBlockContext) {
    return { kind: "apply", input, mode: "optional", body: clausesOf(START, syntax.clause(), translation), at };
  }
  if (syntax instanceof Gql.FilterClauseContext) {
    return { kind: "filter", input, condition: expressionOf(syntax.expression(), translation), at };
  }
  if (syntax instanceof Gql.LetClauseContext || syntax instanceof Gql.ValueClauseContext) {
    return { kind: "extend", input, bindings: bindingsOf(syntax, translation), at };
  }
  if (syntax instanceof Gql.OrderClauseContext) {
    return { kind: "sort", input, keys: sortKeysOf(syntax.orderBy(), translation), at };
  }
  if (syntax instanceof Gql.WithClauseContext) {
    const { plan } = selectionOf(input, syntax.selection(), syntax.page(), translation);
    return filtered(plan, [conditionOf(syntax.where(), translation)]);
  }
  if (syntax instanceof Gql.AssertClauseContext) return assertionOf(input, syntax, translation);
  if (syntax instanceof Gql.ForClauseContext) return forOf(input, syntax, translation);
  if (syntax instanceof Gql.PageClauseContext) return pageOf(input, syntax.page(), translation);
  if (syntax instanceof Gql.InlineCallContext) return inlineCallOf(input, syntax, translation);
  if (syntax instanceof Gql.NamedCallContext) return namedCallOf(input, syntax, translation);
  if (syntax instanceof Gql.InsertClauseContext) return insertOf(input, syntax, translation);
  if (syntax instanceof Gql.MergeClauseContext) return mergeOf(input, syntax, translation);
  if (syntax instanceof Gql.SetClauseContext) return setOf(input, syntax, translation);
  if (syntax instanceof Gql.RemoveClauseContext) return removeOf(input, syntax, translation);
  if (syntax instanceof Gql.DeleteClauseContext) return deleteOf(input, syntax, translation);
  return unhandled(syntax);
}

function matchClauseOf(input: Plan, syntax: Gql.MatchClauseContext, translation: Translation): Plan {
  const items = syntax.yieldClause()?.yieldItem();
  const renamed = items?.find((item) => item.AS());
  if (renamed) throw errorAt("SYNTAX_ERROR", "The YIELD of a MATCH cannot rename: use LET.", renamed);
  const yields = items?.map((item) => variableName(item.name()));
  return matchOf(input, syntax.graphPattern(), translation, yields);
}

function assertionOf(input: Plan, syntax: Gql.AssertClauseContext, translation: Translation): Plan {
  const at = positionOf(syntax);
  const [condition, message = literal(null)] = syntax.expression().map((part) => expressionOf(part, translation));
  const branches = [{ condition: present(condition), result: literal(true) }];
  return {
    kind: "filter",
    input,
    condition: { kind: "case", branches, otherwise: operation("fail", [message], at), at },
    at,
  };
}

/** `LET r.a = 1, r.b = 2` is one new value of the record `r`. */
function bindingsOf(syntax: Gql.LetClauseContext | Gql.ValueClauseContext, translation: Translation): Binding[] {
  const plain: Binding[] = [];
  const records = new Map<string, Expression>();
  for (const definition of syntax instanceof Gql.LetClauseContext ? syntax.definition() : [syntax]) {
    const value = definedValueOf(definition, translation);
    const name = declare(present(definition.variable()), translation);
    const field = definition instanceof Gql.DefinitionContext ? optionalName(definition.name()) : undefined;
    const at = positionOf(definition);
    if (field === undefined) plain.push({ variable: name, value });
    else records.set(name, call("record_set", [records.get(name) ?? variable(name, at), literal(field), value], at));
  }
  const bindings = [...plain, ...Array.from(records, ([name, value]) => ({ variable: name, value }))];
  checkDistinct(
    bindings.map((binding) => binding.variable),
    syntax,
  );
  return bindings;
}

function forOf(input: Plan, syntax: Gql.ForClauseContext, translation: Translation): Plan {
  const list = expressionOf(syntax.expression(), translation);
  const names = syntax.variable().map((name) => declare(name, translation));
  checkDistinct(names, syntax);
  const [item, counter] = names;
  const position = counter === undefined ? undefined : ({ variable: counter, first: syntax.OFFSET() ? 0 : 1 } as const);
  return { kind: "unwind", input, list, variable: present(item), position, at: positionOf(syntax) };
}

function inlineCallOf(input: Plan, syntax: Gql.InlineCallContext, translation: Translation): Plan {
  const { plan, returns } = completeQueryOf(syntax.query(), translation);
  const joining = syntax.OPTIONAL() ? "optional" : "inner";
  const imports = syntax._imports ? syntax.variable().map(variableName) : undefined;
  const body = syntax.OPTIONAL() ? withNullForNothingCollected(plan) : plan;
  return { kind: "apply", input, mode: returns ? joining : "effect", body, imports, at: positionOf(syntax) };
}
