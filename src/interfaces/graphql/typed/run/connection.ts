import type { GraphQLResolveInfo } from "graphql";
import { property, variable } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import type { Display } from "../../../../model/algebra/statement.js";
import type { ElementValue, NodeValue } from "../../../../model/values/element.js";
import type { Value } from "../../../../model/values/value.js";
import { mergeSelections } from "../../../../query/executor/reads.js";
import { pageSizeOf } from "../limits.js";
import type { ElementModel } from "../model/model.js";
import { type Grouping, groupsPlan } from "../plans/groups.js";
import { type PageArguments, type PagePlan, pagePlan } from "../plans/page.js";
import type { Listing } from "../plans/patterns.js";
import { PlanBuilder, selected } from "../plans/plan-builder.js";
import type { Item } from "./items.js";
import { BARE, type OperationContext, type RowSource, scopeOf } from "./operation-context.js";
import { Lookahead } from "./selection.js";

export interface Page {
  readonly items: readonly Item[];
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
}

/** An aggregate function of a property, or `count` of nothing, which counts the elements. */
export interface Measure {
  readonly name: string;
  readonly property?: string;
}

/** What a connection type resolves its fields from. Nothing is read until one of them asks. */
export interface Connection {
  readonly field: ConnectionField;
  readonly parent: NodeValue | undefined;
}

type List = (draft: PlanBuilder) => Listing;

export function connect(
  list: List,
  parent: Item | undefined,
  args: PageArguments,
  context: object,
  info: GraphQLResolveInfo,
): Connection {
  const scope = scopeOf(context);
  const field = scope.forField(info, () => new ConnectionField(scope, list, args, new Lookahead(scope.graph, info)));
  return { field, parent: parent?.element as NodeValue | undefined };
}

/** One connection field of an operation, for all its parents. */
class ConnectionField {
  readonly #plan: PagePlan;
  readonly #rows: RowSource;
  /** How many columns of a row come before its sort keys. */
  readonly #elementColumns: number;
  readonly #isOfNodes: boolean;

  constructor(
    private readonly scope: OperationContext,
    private readonly list: List,
    private readonly args: PageArguments,
    lookahead: Lookahead,
  ) {
    const draft = new PlanBuilder(scope.graph);
    const listing = list(draft);
    const columns = columnsOf(listing, lookahead);
    this.#elementColumns = columns.size;
    this.#isOfNodes = listing.subject.model.kind === "node";
    this.#plan = pagePlan(listing, [...columns.keys()], args, draft);
    const keyDisplays = Array.from({ length: this.#plan.width - columns.size }, () => BARE);
    const displays = [...columns.values(), ...keyDisplays];
    this.#rows = scope.source({ plan: this.#plan.plan, displays, mostRows: this.#plan.size + 1 }, draft);
  }

  async page(parent: NodeValue | undefined): Promise<Page> {
    const { size, backwards } = this.#plan;
    const rows = await this.#rows(parent);
    const items = rows.slice(0, size).map((row) => this.#itemOf(row, parent));
    const hasMore = rows.length > size;
    return {
      items: backwards ? items.reverse() : items,
      hasNextPage: backwards ? typeof this.args.before === "string" : hasMore,
      hasPreviousPage: backwards ? hasMore : typeof this.args.after === "string",
    };
  }

  /** Gives one row of the measures, taken over all that passes the filter, whatever the page. */
  totals(measures: readonly Measure[]): RowSource {
    const draft = new PlanBuilder(this.scope.graph);
    const listing = this.list(draft);
    const displays = measures.map(() => BARE);
    const plan = selected(listing.plan, aggregatesOver(listing, measures));
    return this.scope.source({ plan, displays, mostRows: 1 }, draft);
  }

  /** Like {@link totals}, with a row for each group that starts with its keys. */
  groups(grouping: Grouping, measures: readonly Measure[]): RowSource {
    const draft = new PlanBuilder(this.scope.graph);
    const listing = this.list(draft);
    const displays = [...grouping.by, ...measures].map(() => BARE);
    const plan = groupsPlan(listing, grouping, aggregatesOver(listing, measures), draft);
    return this.scope.source({ plan, displays, mostRows: pageSizeOf(grouping) }, draft);
  }

  #itemOf(row: readonly Value[], near: NodeValue | undefined): Item {
    const [element, other] = row.slice(0, this.#elementColumns) as [ElementValue, ElementValue?];
    const cursor = (): string => this.#plan.cursors.encode(row.slice(this.#elementColumns));
    if (!this.#isOfNodes) return { element, near, far: other as NodeValue | undefined, cursor };
    return { element, link: other && { element: other, near, far: element as NodeValue }, cursor };
  }
}

function aggregatesOver({ subject }: Listing, measures: readonly Measure[]): Expression[] {
  return measures.map((measure) => {
    const operands = measure.property === undefined ? [] : [property(variable(subject.variable), measure.property)];
    return { kind: "aggregate", name: measure.name, operands, distinct: false };
  });
}

/** The variables that a page needs, with what is selected of each. */
function columnsOf({ subject, link }: Listing, lookahead: Lookahead): Map<string, Display> {
  const [nodes, edges] = [lookahead.under("nodes"), lookahead.under("edges")];
  const nodeDisplay = (model?: ElementModel): Display => ({
    ...BARE,
    node: mergeSelections(nodes.properties(model), edges.under("node").properties(model)),
  });
  if (subject.model.kind === "node") {
    const own = new Map([[subject.variable, nodeDisplay(subject.model)]]);
    const edge = edges.under("edge");
    return link && edges.names().includes("edge")
      ? own.set(link.variable, { ...BARE, edge: edge.properties(link.model) })
      : own;
  }
  const columns = new Map([[subject.variable, { ...BARE, edge: edges.properties(subject.model) }]]);
  const wantsFar = nodes.width > 0 || edges.under("node").width > 0;
  return subject.far && wantsFar ? columns.set(subject.far, nodeDisplay()) : columns;
}
