import DataLoader from "dataloader";
import type { GraphQLResolveInfo, GraphQLSchema } from "graphql";
import { rightsOf } from "../../../../database/access/resolve.js";
import { RowRules } from "../../../../database/access/rules/row-rules.js";
import type { AlgebraTransaction, Rows } from "../../../../database/engine/run-algebra.js";
import { variable } from "../../../../model/algebra/build.js";
import type { Plan } from "../../../../model/algebra/plan.js";
import type { Display } from "../../../../model/algebra/statement.js";
import { graphNamed } from "../../../../model/catalog/lookup.js";
import { HopgateError, required } from "../../../../model/errors/error.js";
import { checkResultSize } from "../../../../model/limits/budget.js";
import { type ElementKind, type ElementValue, NO_PROPERTIES } from "../../../../model/values/element.js";
import { jsonLength } from "../../../../model/values/size.js";
import type { Json } from "../../../../model/values/value.js";
import type { Context } from "../../context.js";
import { resolverContext } from "../extension/context.js";
import { MAX_VALUES } from "../limits.js";
import type { GraphModel } from "../model/model.js";
import {
  columnName,
  limited,
  PARENT,
  type PlanBuilder,
  POSITION,
  selected,
  unwindBatch,
  withBatch,
} from "../plans/plan-builder.js";

export const BARE: Display = { node: NO_PROPERTIES, edge: NO_PROPERTIES };

/** Gives the rows of a field: those of one parent if it is nested, and otherwise all. */
export type RowSource = (parent: ElementValue | undefined) => Promise<Rows>;

/** The rows of a field for one parent, with what is read of the elements in each column. */
interface FieldPlan {
  readonly plan: Plan;
  readonly displays: readonly Display[];
  readonly mostRows: number;
}

const SCOPES = new WeakMap<object, OperationContext>();

export function scopeOf(context: object): OperationContext {
  return required(SCOPES.get(context), "scope of an operation");
}

/** What the resolvers of one operation, or of one event of a subscription, share. */
export class OperationContext {
  /** They go into the `extensions` of the response. */
  readonly warnings = new Set<string>();
  readonly #byField = new Map<object, unknown>();
  #values = 0;
  #bytes = 0;
  #tooLarge: HopgateError | undefined;

  constructor(
    readonly graph: GraphModel,
    readonly transaction: AlgebraTransaction,
    private readonly context: Context,
    readonly schema: GraphQLSchema,
  ) {}

  get strictFilters(): boolean {
    return this.context.strictFilters;
  }

  /** A copy of the operation's context, through which its resolvers find this scope. */
  contextValue(): Context {
    const copy = { ...this.context, ...resolverContext(this.context, this.transaction) };
    SCOPES.set(copy, this);
    return copy;
  }

  /** Those that the user may read. It is for reading that the engine does not see as such, because no operator finds the elements. */
  async readable(elements: readonly ElementValue[]): Promise<readonly ElementValue[]> {
    const { catalog } = await this.transaction.storage();
    const { name } = this.graph.definition;
    const rights = rightsOf(catalog, this.context.principal);
    rights.requireOn(name, "READ");
    const rules = RowRules.of(graphNamed(catalog, name), rights);
    if (!rules) return elements;
    const tester = await this.transaction.ruleTester(rules);
    const passing = (kind: ElementKind): Promise<ReadonlySet<number>> =>
      tester.passing(
        "read",
        kind,
        elements.flatMap((element) => (element.kind === kind ? element.uuid : [])),
      );
    const visible = { node: await passing("node"), edge: await passing("edge") };
    return elements.filter(({ kind, uuid }) => visible[kind].has(uuid));
  }

  /** Made once for all the parents of a field, for which the executor has one and the same list of field nodes. */
  forField<T>({ fieldNodes }: GraphQLResolveInfo, make: () => T): T {
    if (!this.#byField.has(fieldNodes)) this.#byField.set(fieldNodes, make());
    return this.#byField.get(fieldNodes) as T;
  }

  /** Counts values that go into the response. */
  spend(values: number): void {
    this.#values += values;
    if (this.#values > MAX_VALUES) throw this.#refusal();
  }

  /** Counts the bytes of a property's value. Past the limit it computes no more, and {@link checkSize} throws. */
  sent(compute: () => Json): Json {
    if (this.#bytes > this.context.database.limits.maxResultBytes) return null;
    const json = compute();
    this.#bytes += jsonLength(json);
    return json;
  }

  checkSize(): void {
    checkResultSize(this.#bytes, this.context.database.limits);
  }

  /** Runs the plan of a field at most once: if it is nested, as one query for all the parents that ask together. */
  source(field: FieldPlan, draft: PlanBuilder): RowSource {
    let whole: Promise<Rows> | undefined;
    let loader: DataLoader<ElementValue, Rows, number> | undefined;
    return (parent) => {
      if (!parent) {
        whole ??= this.transaction.rows({ ...draft.finish(field.plan, field.displays), mostRows: field.mostRows });
        return whole;
      }
      loader ??= this.#loader(field, draft);
      return loader.load(parent);
    };
  }

  #loader({ plan: body, displays, mostRows }: FieldPlan, draft: PlanBuilder): DataLoader<ElementValue, Rows, number> {
    const applied: Plan = { kind: "apply", mode: "inner", input: unwindBatch(PARENT), body };
    const columns = displays.map((_display, position) => variable(columnName(position)));
    const query = draft.finish(limited(selected(applied, [...columns, POSITION]), MAX_VALUES + 1), displays);
    const loadBatch = async (parents: readonly ElementValue[]): Promise<Rows[]> => {
      const rows = await this.transaction.rows({ ...withBatch(query, parents), mostRows: mostRows * parents.length });
      if (rows.length > MAX_VALUES) throw this.#refusal();
      const byParent = parents.map((): Rows[number][] => []);
      for (const row of rows) byParent[Number(row.at(-1))]?.push(row.slice(0, -1));
      return byParent;
    };
    return new DataLoader(loadBatch, { cacheKeyFn: ({ uuid }) => uuid });
  }

  /** Always the same error, so that it is reported once. */
  #refusal(): HopgateError {
    const message = `The response is past the size limit of ${MAX_VALUES} values. Ask for smaller pages or fewer fields.`;
    this.#tooLarge ??= new HopgateError("LIMIT_EXCEEDED", message);
    return this.#tooLarge;
  }
}
