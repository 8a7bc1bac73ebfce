import { extended, variable } from "../../../model/algebra/build.js";
import type { Expression } from "../../../model/algebra/expression.js";
import type { Binding, Plan, Slice, SortKey } from "../../../model/algebra/plan.js";
import { HopgateError } from "../../../model/errors/error.js";
import {
  FunctionCallContext,
  type ItemContext,
  type OrderingContext,
  type PagingContext,
  type ReturnClauseContext,
} from "../generated/UqlParser.js";
import { checkedKey } from "../keys.js";
import { errorAt, positionOf, present } from "../source.js";
import { rowCount, rowLimit } from "./clause.js";
import { expression } from "./expressions.js";
import { type Flow, select } from "./flow.js";
import { aliasItem, checkPlain, type Item, readItem } from "./items.js";
import type { Alias, Aliases, Contents } from "./scope.js";
import { atomOf, callOf, itemsOf, nameOf } from "./syntax.js";

export interface Column extends Contents {
  readonly name: string;
}

/** A plan, and its columns if it ends in `return`. */
export interface Result {
  readonly plan: Plan;
  readonly columns?: readonly Column[];
  readonly tableName?: string;
}

type Page = Pick<Slice, "skip" | "limit" | "at">;

/** What waits for the next `with` or `return`, whose aggregates it shares. */
interface Pending {
  readonly keyAliases: readonly Binding[];
  readonly groupBy?: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly pages: readonly Page[];
}

const NOTHING_PENDING: Pending = { keyAliases: [], orderBy: [], pages: [] };

/** The clauses that shape rows: `group by`, `order by`, `skip`, `limit`, `with` and `return`. */
export class Shaping {
  private pending = NOTHING_PENDING;

  constructor(
    private readonly scope: Aliases,
    private readonly flow: Flow,
  ) {}

  group(syntax: readonly ItemContext[]): void {
    this.settle();
    for (const key of syntax) checkPlain(key, "group by");
    const keys = syntax.map((key) => ({ item: readItem(key, this.scope), isNamed: key.name() !== null }));
    const keyAliases: Binding[] = [];
    const groupBy = keys.map(({ item, isNamed }) => {
      if (!isNamed) return checkedKey(item.value);
      const binding = this.bindingFor(item, item.name);
      if (binding.variable === item.source?.variable) return item.value;
      keyAliases.push(binding);
      this.bind(item, binding);
      return variable(binding.variable, item.value.at);
    });
    this.pending = { ...NOTHING_PENDING, keyAliases, groupBy };
  }

  order(syntax: OrderingContext): void {
    if (this.pending.pages.length > 0) this.settle();
    const keys = this.sortKeys([syntax]);
    if (this.pending.groupBy) this.pending = { ...this.pending, orderBy: [...keys, ...this.pending.orderBy] };
    else this.flow.addOverRows({ nature: "whole", sorts: true, build: (input) => ({ kind: "sort", input, keys }) });
  }

  page(syntax: PagingContext): void {
    const pages = pagesOf([syntax]);
    if (this.pending.groupBy) this.pending = { ...this.pending, pages: [...this.pending.pages, ...pages] };
    else this.flow.add({ nature: "whole", takes: "latest", build: (input) => paged(input, pages) });
  }

  /** Applies a `group by` that no `with` or `return` follows: one row of each group goes on. */
  settle(): void {
    if (this.pending.groupBy) this.addSelect([], false);
  }

  with(syntax: readonly ItemContext[]): void {
    const { scope } = this;
    const distinct = syntax.some((item) => item.DISTINCT());
    const read = syntax.map((item) => ({ syntax: item, ...scope.usesOf(() => readItem(item, scope)) }));
    checkNames(read.map(({ result }) => result));
    const kept = new Map<(typeof read)[number], Alias>();
    for (const part of this.partition(read)) {
      for (const alias of part.flatMap(({ uses }) => uses)) scope.use(alias);
      const bindings = part.map((entry) => {
        const binding = this.bindingFor(entry.result, entry.result.name);
        kept.set(entry, this.bind(entry.result, binding));
        return binding;
      });
      this.addSelect(bindings, distinct);
    }
    scope.keepOnly(new Set(kept.values()));
    if (distinct) scope.forgetRetired();
    for (const [{ syntax: item, uses }, alias] of kept) {
      const call = atomOf(item.expression());
      const cannotBeRedone = !item.name() || uses.some((used) => used.retired);
      if (call instanceof FunctionCallContext && cannotBeRedone) scope.rememberResult(call.getText(), alias);
    }
  }

  /** `columnVariable` gives the variable in which the plan is to leave a column. */
  return(syntax: ReturnClauseContext, columnVariable: (name: string) => string): Result {
    const written = syntax.items()?.item() ?? [];
    const cells = written.flatMap(cellsOf);
    const items = syntax.STAR()
      ? this.scope.activeNames().map((name) => aliasItem(name, syntax, this.scope))
      : cells.map((cell) => readItem(cell, this.scope));
    if (items.length === 0) throw errorAt("INVALID_STATEMENT", "There is nothing to return.", syntax);

    const columns = items.map(
      ({ name, source, display }): Column => ({
        name,
        variable: columnVariable(name),
        element: source?.element,
        display,
      }),
    );
    const bindings = items.map((item, index) => this.bindingFor(item, present(columns[index]).variable));
    for (const [index, item] of items.entries()) this.bind(item, present(bindings[index]));
    const pending = {
      ...this.pending,
      orderBy: [...this.sortKeys(syntax.ordering()), ...this.pending.orderBy],
      pages: [...this.pending.pages, ...pagesOf(syntax.paging())],
    };
    const distinct = [...written, ...cells].some((item) => item.DISTINCT());
    const plan = this.flow.finish((input) =>
      renamed(shaped(input, bindings, distinct, pending, []), bindings, columns),
    );
    return { plan, columns, tableName: tableNameOf(written) };
  }

  /** Lists that are collected from unrelated aliases are collected apart, so that none repeats its items. */
  private partition<T extends { syntax: ItemContext; uses: Alias[] }>(items: T[]): T[][] {
    const parts = new Map<object, T[]>();
    for (const item of items) {
      const stream = callOf(item.syntax.expression(), "collect") && this.flow.soleStreamOf(item.uses);
      if (!stream || this.pending.groupBy) return [items];
      parts.set(stream, [...(parts.get(stream) ?? []), item]);
    }
    return [...parts.values()];
  }

  /** An alias that is passed on as it is keeps its variable. */
  private bindingFor({ name, value, source }: Item, wanted: string): Binding {
    const isPassedOn = source !== undefined && source === this.scope.peek(name) && name === wanted;
    return { variable: isPassedOn ? source.variable : this.scope.variables.claim(wanted), value };
  }

  private bind({ name, source, display }: Item, binding: Binding): Alias {
    if (source?.variable === binding.variable && source.display === display) return source;
    return this.scope.bind(name, { variable: binding.variable, element: source?.element, display });
  }

  private addSelect(bindings: readonly Binding[], distinct: boolean): void {
    const { pending } = this;
    this.pending = NOTHING_PENDING;
    const keyAliases = pending.keyAliases.map((key) => key.variable);
    this.flow.addOverRows({
      nature: "whole",
      build: (input, later) => shaped(input, bindings, distinct, pending, distinct ? [] : [...later, ...keyAliases]),
    });
  }

  private sortKeys(orderings: readonly OrderingContext[]): SortKey[] {
    return orderings.toReversed().flatMap((ordering) =>
      ordering.sortKey().map((key) => ({
        value: checkedKey(expression(key.expression(), { scope: this.scope })),
        descending: key.DESC() !== null,
        nullsFirst: false,
      })),
    );
  }
}

function shaped(input: Plan, items: readonly Binding[], distinct: boolean, pending: Pending, carried: string[]): Plan {
  const { keyAliases, groupBy, orderBy, pages } = pending;
  const at = items[0]?.value.at;
  return paged({ ...select(extended(input, keyAliases), items, carried), distinct, groupBy, orderBy, at }, pages);
}

/** An item whose name was taken has been computed under another, and gets its own in a last step. */
function renamed(input: Plan, bindings: readonly Binding[], columns: readonly Column[]): Plan {
  const items = columns.map((column, index) => ({ from: present(bindings[index]).variable, to: column.variable }));
  if (items.every(({ from, to }) => from === to)) return input;
  return select(
    input,
    items.map(({ from, to }) => ({ variable: to, value: variable(from) })),
  );
}

function pagesOf(syntax: readonly PagingContext[]): Page[] {
  const pages = syntax.map((paging): Page => {
    const at = positionOf(paging);
    return paging.LIMIT() ? { limit: rowLimit(paging.expression()), at } : { skip: rowCount(paging.expression()), at };
  });
  return pages.filter((page) => page.skip ?? page.limit);
}

function paged(input: Plan, pages: readonly Page[]): Plan {
  let plan = input;
  for (const page of pages) {
    if (plan.kind === "slice" && !plan.limit && page.limit) plan = { ...plan, limit: page.limit };
    else plan = { kind: "slice", input: plan, ...page };
  }
  return plan;
}

/** `table(a, b)` stands for the items a and b. */
function cellsOf(item: ItemContext): ItemContext[] {
  const table = callOf(item.expression(), "table");
  return table ? itemsOf(table.operands()) : [item];
}

function tableNameOf([item, ...others]: readonly ItemContext[]): string | undefined {
  const alias = item && others.length === 0 && callOf(item.expression(), "table") && item.name();
  return alias ? nameOf(alias) : undefined;
}

function checkNames(items: readonly Item[]): void {
  const repeated = items.find((item, index) => items.findIndex((other) => other.name === item.name) < index);
  if (!repeated) return;
  throw new HopgateError("INVALID_STATEMENT", `The alias "${repeated.name}" is given twice.`, repeated.value.at);
}
