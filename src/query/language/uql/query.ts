import { filtered } from "../../../model/algebra/build.js";
import type { Plan } from "../../../model/algebra/plan.js";
import { didYouMean } from "../../../model/errors/unknown-name.js";
import {
  CallClauseContext,
  ChainClauseContext,
  type ClauseContext,
  GroupClauseContext,
  type ItemContext,
  type LinearQueryContext,
  OrderClauseContext,
  PagingClauseContext,
  type QueryContext,
  UncollectClauseContext,
  WhereClauseContext,
  WithClauseContext,
} from "../generated/UqlParser.js";
import { errorAt, positionOf, present, type Syntax, unhandled } from "../source.js";
import { algorithm } from "./algorithms.js";
import { chainOf, findKey } from "./chain.js";
import type { ChainClause } from "./clause.js";
import { COMMAND_NAMES } from "./commands/commands.js";
import { condition } from "./expressions.js";
import { find } from "./find.js";
import { Flow } from "./flow.js";
import { khop, spread } from "./neighbours.js";
import { pathTemplate } from "./path-template.js";
import { ab, autonet } from "./routes.js";
import { Aliases } from "./scope.js";
import { type Result, Shaping } from "./shaping.js";
import { bareNameOf } from "./syntax.js";
import { uncollect } from "./uncollect.js";
import { unite } from "./union.js";
import { vectorSearch } from "./vector.js";
import { insert, remove, update, upsert } from "./writes.js";

const CHAINS = {
  find,
  n: pathTemplate,
  ab,
  autonet,
  khop,
  spread,
  insert,
  upsert,
  update,
  delete: remove,
  algo: algorithm,
  vector: vectorSearch,
};
const KEYWORDS = ["return", "with", "where", "uncollect", "optional", "call", "limit", "skip", "explain", "profile"];

/** What a subquery knows of the query around it. */
interface Outer {
  readonly scope: Aliases;
  /** The variable of each column, which is the same in every part of a union. */
  readonly columns: Map<string, string>;
  writes: boolean;
}

export function query(syntax: QueryContext, outer?: Outer): Result {
  const [first, ...others] = syntax.linearQuery().map((part) => new LinearQuery(outer).read(part));
  return others.reduce(
    (left, right, index) => unite(left, right, present(syntax.unionOperator(index))),
    present(first),
  );
}

/** A query without `union`, read clause by clause. */
class LinearQuery {
  private readonly scope: Aliases;
  private readonly flow: Flow;
  private readonly shaping: Shaping;

  constructor(private readonly outer?: Outer) {
    this.scope = new Aliases(outer?.scope.variables);
    this.flow = new Flow(this.scope);
    this.shaping = new Shaping(this.scope, this.flow);
  }

  read(syntax: LinearQueryContext): Result {
    const clauses = syntax.clause();
    const { outer } = this;
    if (outer) {
      const named = importedNames(clauses[0]);
      if (named) clauses.shift();
      this.import(outer.scope, named ?? outer.scope.activeNames().map((name) => ({ name, syntax })));
    }
    for (const clause of clauses) this.clause(clause);
    if (outer && this.flow.writes) outer.writes = true;

    const ending = syntax.returnClause();
    if (ending) return this.shaping.return(ending, (name) => this.columnVariable(name));
    this.shaping.settle();
    return { plan: this.flow.finish() };
  }

  /** Imported aliases come from one row, so they start one stream. */
  private import(from: Aliases, names: readonly { name: string; syntax: Syntax }[]): void {
    for (const { name, syntax } of names) this.scope.bind(name, from.resolve(name, syntax), true);
    this.flow.add({ nature: "rowByRow", build: (input) => input });
  }

  private columnVariable(name: string): string {
    if (!this.outer) return name;
    const { columns } = this.outer;
    const variable = columns.get(name) ?? this.scope.hidden(name);
    columns.set(name, variable);
    return variable;
  }

  private clause(syntax: ClauseContext): void {
    if (syntax instanceof WithClauseContext) this.shaping.with(syntax.items().item());
    else if (syntax instanceof GroupClauseContext) this.shaping.group(syntax.items().item());
    else if (syntax instanceof OrderClauseContext) this.shaping.order(syntax.ordering());
    else if (syntax instanceof PagingClauseContext) this.shaping.page(syntax.paging());
    else {
      this.shaping.settle();
      if (syntax instanceof ChainClauseContext) this.chain(syntax);
      else if (syntax instanceof CallClauseContext) this.call(syntax);
      else if (syntax instanceof WhereClauseContext) this.where(syntax);
      else if (syntax instanceof UncollectClauseContext) uncollect(syntax.items().item(), this.scope, this.flow);
      else unhandled(syntax);
    }
  }

  private where(syntax: WhereClauseContext): void {
    const test = condition(syntax.expression(), { scope: this.scope });
    this.flow.addOverRows({ nature: "rowByRow", build: (input) => filtered(input, [test]) });
  }

  private chain(syntax: ChainClauseContext): void {
    const chain = chainOf(syntax.chain());
    const { name } = chain.head;
    const key = findKey(CHAINS, name);
    if (!key) {
      const hint = didYouMean(name, [...Object.keys(CHAINS), ...COMMAND_NAMES, ...KEYWORDS]);
      throw errorAt("SYNTAX_ERROR", `Unknown statement "${name}".${hint}`, chain.head.syntax);
    }
    const aliases = syntax.name();
    const extra = aliases[key === "algo" ? 2 : 1];
    if (extra) throw errorAt("SYNTAX_ERROR", `${name}() is given too many aliases.`, extra);
    const [alias, secondAlias] = aliases;
    const optional = syntax.OPTIONAL() !== null;
    const clause: ChainClause = { ...chain, optional, alias, secondAlias, scope: this.scope, flow: this.flow };
    CHAINS[key](clause);
  }

  private call(syntax: CallClauseContext): void {
    const outer: Outer = { scope: this.scope, columns: new Map(), writes: false };
    const { plan: body, columns } = query(syntax.query(), outer);
    for (const column of columns ?? []) this.scope.bind(column.name, column);
    const mode = !columns ? "effect" : syntax.OPTIONAL() ? "optional" : "inner";
    const build = (input: Plan): Plan => ({ kind: "apply", mode, input, body, at: positionOf(syntax) });
    this.flow.add({ nature: outer.writes ? "write" : "rowByRow", build });
  }
}

/** A subquery's first `with` imports aliases, if it is only a list of their names. */
function importedNames(clause: ClauseContext | undefined): { name: string; syntax: Syntax }[] | undefined {
  if (!(clause instanceof WithClauseContext)) return undefined;
  const items = clause.items().item();
  const names = items.flatMap((item: ItemContext) => {
    const name = item.getChildCount() === 1 ? bareNameOf(item.expression()) : undefined;
    return name === undefined ? [] : [{ name, syntax: item }];
  });
  return names.length === items.length ? names : undefined;
}
