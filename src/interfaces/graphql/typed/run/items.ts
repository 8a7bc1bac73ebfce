import DataLoader from "dataloader";
import type { GraphQLResolveInfo } from "graphql";
import { START } from "../../../../model/algebra/build.js";
import { HopgateError } from "../../../../model/errors/error.js";
import type { ElementValue, NodeValue, Selection } from "../../../../model/values/element.js";
import { mergeSelections } from "../../../../query/executor/reads.js";
import type { ElementModel } from "../model/model.js";
import { BATCH, PlanBuilder, selected, withBatch } from "../plans/plan-builder.js";
import { type OperationContext, scopeOf } from "./operation-context.js";
import { Lookahead } from "./selection.js";

/** What a node type or an edge type resolves its fields from. */
export interface Item {
  readonly element: ElementValue;
  /** The end that an edge leads to, seen from where it was reached. */
  readonly far?: NodeValue;
  /** The node from which an edge was reached, if that is at hand. */
  readonly near?: NodeValue;
  /** The edge by which a node was reached, if that was asked for. */
  readonly link?: Item;
  cursor?(): string;
}

type MaybePromise<T> = T | Promise<T>;

/** Reads what a field selects of its elements, unless they came with it, in one query for all that ask together. */
export class ItemReader {
  readonly #loader: DataLoader<ElementValue, ElementValue>;

  constructor(
    private readonly scope: OperationContext,
    private readonly selection: Selection,
    private readonly width: number,
  ) {
    this.#loader = new DataLoader((elements) => this.#load(elements), { cache: false });
  }

  /** The reader of a field whose value is one element or a list of them. `model` is their type, if it is a schema's. */
  static of(context: object, info: GraphQLResolveInfo, model?: ElementModel): ItemReader {
    const scope = scopeOf(context);
    return scope.forField(info, () => ItemReader.create(scope, info, model));
  }

  static create(scope: OperationContext, info: GraphQLResolveInfo, model?: ElementModel): ItemReader {
    const lookahead = new Lookahead(scope.graph, info);
    return new ItemReader(scope, lookahead.properties(model), lookahead.width);
  }

  /** Null if the element no longer exists. */
  one(item: Item): MaybePromise<Item | null> {
    this.scope.spend(this.width);
    if (this.#isLoaded(item)) return item;
    return this.#loader.load(item.element).then(() => (this.#isLoaded(item) ? item : null));
  }

  all(items: readonly Item[]): MaybePromise<readonly Item[]> {
    this.scope.spend(this.width * items.length);
    const missing = items.filter((item) => !this.#isLoaded(item));
    if (missing.length === 0) return items;
    return Promise.all(missing.map(({ element }) => this.#loader.load(element))).then(() => {
      const gone = missing.find((item) => !this.#isLoaded(item))?.element;
      if (!gone) return items;
      throw new HopgateError("UNKNOWN_NAME", `The ${gone.kind} with the _uuid ${gone.uuid} has been deleted.`);
    });
  }

  #isLoaded({ element: { record, selection } }: Item): boolean {
    return record !== undefined && mergeSelections(selection, this.selection) === selection;
  }

  /** The engine fills in the records of the very elements that it is given. */
  async #load(elements: readonly ElementValue[]): Promise<readonly ElementValue[]> {
    const { scope, selection } = this;
    const readable = await scope.readable(elements);
    const plan = selected(START, [{ kind: "parameter", name: BATCH }]);
    const query = new PlanBuilder(scope.graph).finish(plan, [{ node: selection, edge: selection }]);
    await scope.transaction.rows(withBatch(query, readable));
    return elements;
  }
}
