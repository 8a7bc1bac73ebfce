import type { AlgebraTransaction, BoundQuery } from "../../../../database/engine/run-algebra.js";
import { filtered } from "../../../../model/algebra/build.js";
import { partsWithin } from "../../../../model/algebra/variables.js";
import { HopgateError } from "../../../../model/errors/error.js";
import type { ElementKind, ElementValue } from "../../../../model/values/element.js";
import type { ElementModel, GraphModel } from "../model/model.js";
import { compileFilter } from "../plans/filter.js";
import type { Where } from "../plans/listing.js";
import { TRUE } from "../plans/logic.js";
import { PlanBuilder, POSITION, selected, unwindBatch, withBatch } from "../plans/plan-builder.js";
import { type ChangeEvent, elementsOf } from "./change-event.js";

/** Some elements whose changes are wanted. */
export interface Interest {
  readonly model: ElementModel;
  readonly where: Where;
}

/** The `where` arguments of a subscription. */
export class ChangeFilter {
  readonly #queries = new Map<ElementKind, BoundQuery>();

  constructor(graph: GraphModel, interests: readonly Interest[]) {
    for (const interest of interests) {
      const query = queryOf(interest, new PlanBuilder(graph));
      if (query) this.#queries.set(interest.model.kind, query);
    }
  }

  /** Throws if the filter names what does not exist or may not be read. */
  async check(reading: AlgebraTransaction): Promise<void> {
    for (const query of this.#queries.values()) await reading.rows(withBatch(query, []));
  }

  /** Whether {@link apply} could leave any of these out. */
  concerns(events: readonly ChangeEvent[]): boolean {
    return this.#queries.size > 0 && events.some(({ type }) => type !== "BULK");
  }

  /** A change passes if the element did before it or does after it, so a client also learns what leaves its filter. */
  async apply(events: readonly ChangeEvent[], reading: AlgebraTransaction): Promise<readonly ChangeEvent[]> {
    const passing = new Set<ElementValue | undefined>();
    for (const [kind, query] of this.#queries) {
      const elements = events.flatMap(elementsOf).filter((element) => element.kind === kind);
      if (elements.length === 0) continue;
      for (const [position] of await reading.rows(withBatch(query, elements))) passing.add(elements[Number(position)]);
    }
    const passes = (element: ElementValue): boolean => passing.has(element) || !this.#queries.has(element.kind);
    return events.filter((event) => event.type === "BULK" || elementsOf(event).some(passes));
  }
}

/** Gives the positions of those elements of a batch that pass, unless all do. */
function queryOf({ model, where }: Interest, draft: PlanBuilder): BoundQuery | undefined {
  const condition = compileFilter(where, { model, variable: "element" }, draft);
  if (condition === TRUE) return undefined;
  const plan = selected(filtered(unwindBatch("element"), [condition]), [POSITION]);
  if (partsWithin(plan).every(({ kind }) => kind !== "subquery")) return draft.finish(plan);
  const message = "A change holds only its own element, so its filter cannot ask about other nodes or edges.";
  throw new HopgateError("INVALID_VALUE", message);
}
