import type { AlgebraTransaction, BoundQuery } from "../../../../database/engine/run-algebra.js";
import { conjuncts, filtered } from "../../../../model/algebra/build.js";
import type { Expression } from "../../../../model/algebra/expression.js";
import { subqueryPlansOf } from "../../../../model/algebra/walk.js";
import type { ElementKind, ElementValue } from "../../../../model/values/element.js";
import type { Change } from "../../../../storage/adapter/change-log.js";
import type { ElementModel, GraphModel } from "../model/model.js";
import { compileFilter } from "../plans/filter.js";
import type { Where } from "../plans/listing.js";
import { TRUE } from "../plans/logic.js";
import { PlanBuilder, POSITION, selected, unwindBatch, withBatch } from "../plans/plan-builder.js";
import { type ChangeEvent, elementsOf } from "./change-event.js";
import { Membership } from "./membership.js";

/** Some elements whose changes are wanted. */
export interface Interest {
  readonly model: ElementModel;
  readonly where: Where;
}

/** Each query gives the positions of those elements of a batch that pass. */
interface Test {
  readonly query: BoundQuery;
  /** If the filter asks about neighbours: who passes it, and the query of its other conditions. */
  readonly neighbours?: { readonly members: Membership; readonly ownQuery: BoundQuery };
}

/** The `where` arguments of a subscription. */
export class ChangeFilter {
  readonly #tests = new Map<ElementKind, Test>();
  readonly #memberships: Membership[];

  constructor(graph: GraphModel, interests: readonly Interest[]) {
    for (const interest of interests) {
      const test = testOf(interest, graph);
      if (test) this.#tests.set(interest.model.kind, test);
    }
    this.#memberships = [...this.#tests.values()].flatMap(({ neighbours }) => neighbours?.members ?? []);
  }

  /** Such a filter must be put to the graph as of the end of each page. */
  get asksAboutNeighbours(): boolean {
    return this.#memberships.length > 0;
  }

  /** Throws if the filter names what does not exist or may not be read. */
  async check(reading: AlgebraTransaction): Promise<void> {
    for (const { query } of this.#tests.values()) await reading.rows(withBatch(query, []));
  }

  /** Whether {@link apply} could leave any of these out. */
  concerns(events: readonly ChangeEvent[]): boolean {
    return this.#tests.size > 0 && events.some(({ type }) => type !== "BULK");
  }

  /** A change passes if the element did before it or does after it, so a client also learns what leaves its filter. */
  async apply(events: readonly ChangeEvent[], reading: AlgebraTransaction): Promise<readonly ChangeEvent[]> {
    const passing = new Set<ElementValue | undefined>();
    for (const [kind, { query, neighbours }] of this.#tests) {
      const ask = async (asked: BoundQuery, among: readonly ChangeEvent[]): Promise<void> => {
        const elements = among.flatMap(elementsOf).filter((element) => element.kind === kind);
        if (elements.length === 0) return;
        for (const [position] of await reading.rows(withBatch(asked, elements)))
          passing.add(elements[Number(position)]);
      };
      await ask(query, events);
      if (neighbours?.members.isKnown === false)
        await ask(
          neighbours.ownQuery,
          events.filter(({ after }) => !after),
        );
    }
    return events.flatMap((event) => {
      const [element] = elementsOf(event);
      const test = element && this.#tests.get(element.kind);
      if (!test) return event;
      const members = test.neighbours?.members;
      const matches = passing.has(event.after?.element);
      const matched = members?.isKnown ? members.swap(element, matches) : passing.has(event.before?.element);
      return matched || matches ? { ...event, matches } : [];
    });
  }

  /** Whether nothing can have entered or left the filter by these changes, which came before it was first put to the graph. */
  isExplainedBy(changes: readonly Change[]): boolean {
    return this.#memberships.every((members) => members.isExplainedBy(changes));
  }

  /** The events of the elements that have entered or left with no change of their own. A bulk event covers those. */
  async moves(events: readonly ChangeEvent[], cursor: string, reading: AlgebraTransaction): Promise<ChangeEvent[]> {
    if (events.some(({ type }) => type === "BULK")) for (const members of this.#memberships) members.forget();
    return (await Promise.all(this.#memberships.map((members) => members.catchUp(cursor, reading)))).flat();
  }
}

/** Undefined if all elements pass. */
function testOf({ model, where }: Interest, graph: GraphModel): Test | undefined {
  const draft = new PlanBuilder(graph);
  const condition = compileFilter(where, { model, variable: "element" }, draft);
  if (condition === TRUE) return undefined;
  const queryOf = (conditions: readonly Expression[]): BoundQuery =>
    draft.finish(selected(filtered(unwindBatch("element"), conditions), [POSITION]));
  const isOwn = (part: Expression): boolean => subqueryPlansOf(part).length === 0;
  const query = queryOf([condition]);
  if (isOwn(condition)) return { query };
  const ownQuery = queryOf(conjuncts(condition).filter(isOwn));
  return { query, neighbours: { members: new Membership(graph, model, where), ownQuery } };
}
