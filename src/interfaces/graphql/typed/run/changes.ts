import type { OperationDefinitionNode } from "graphql";
import { rightsOf } from "../../../../database/access/resolve.js";
import type { Rights } from "../../../../database/access/rights.js";
import type { AlgebraTransaction } from "../../../../database/engine/run-algebra.js";
import type { GraphDefinition, PropertyDefinition, SchemaDefinition } from "../../../../model/catalog/catalog.js";
import { schemasOf } from "../../../../model/catalog/lookup.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { schemaIdOf } from "../../../../model/values/element.js";
import type { ChangeLog, ChangePage } from "../../../../storage/adapter/change-log.js";
import type { Transaction } from "../../../../storage/adapter/contract.js";
import type { Context } from "../../context.js";
import type { GraphModel } from "../model/model.js";
import { type ChangeEvent, elementsOf, eventOf } from "./change-event.js";
import { ChangeFilter, type Interest } from "./change-filter.js";
import { requestOf } from "./operations.js";

/** The most changes that a subscription holds in memory. */
const PAGE_SIZE = 500;
/** The log's notifications can be lost. */
const POLL_MS = 1000;

interface Page {
  readonly events: readonly ChangeEvent[];
  readonly cursor: string;
  readonly isLast: boolean;
  /** Those by which it was read. */
  readonly rights: Rights;
}

/** The cursor that lies after all that a transaction sees. */
export async function currentCursor(graph: GraphModel, context: Context, reading: AlgebraTransaction): Promise<string> {
  const transaction = await reading.storage();
  const { id } = readableGraph(graph, transaction, context);
  return context.database.services.adapter.changeLog.position(transaction, id, context.signal);
}

/** Rights are checked each time, so that a subscription ends when they do. */
function readableGraph({ definition }: GraphModel, { catalog }: Transaction, { principal }: Context): GraphDefinition {
  rightsOf(catalog, principal).requireOn(definition.name, "READ");
  const current = catalog.graphs.find(({ id }) => id === definition.id);
  if (current?.name === definition.name) return current;
  throw new HopgateError("UNKNOWN_NAME", `The graph "${definition.name}" has been dropped or renamed.`);
}

/** One subscription's place in the change log. It reads a page only when the last has been taken. */
export class ChangeFeed {
  readonly #log: ChangeLog;
  readonly #filter: ChangeFilter;
  /** No change of schema lies between the subscription's place and this cursor. */
  #searchedTo: string | undefined;

  constructor(
    private readonly graph: GraphModel,
    private readonly interests: readonly Interest[],
    private readonly context: Context,
    private readonly operation: OperationDefinitionNode,
  ) {
    this.#log = context.database.services.adapter.changeLog;
    this.#filter = new ChangeFilter(graph, interests);
  }

  /** Fixes the starting place, and refuses a bad cursor or filter, before the subscription counts as begun. */
  async open(after: string | undefined): Promise<AsyncGenerator<ChangeEvent>> {
    const first = await this.#reading(async (reading) => {
      const page = await this.#read(after, reading);
      await this.#filter.check(reading);
      return page;
    });
    return this.#follow(first);
  }

  async *#follow(first: Page): AsyncGenerator<ChangeEvent> {
    const { database, principal, signal } = this.context;
    let page = first;
    let haveRightsChanged = false;
    // Something may have been committed since the first page was read.
    let isDue = true;
    let wake = (): void => {};
    const ring = (): void => {
      isDue = true;
      wake();
    };
    const unwatch = this.#log.watch((graphId) => graphId === this.graph.definition.id && ring());
    const review = (): void => {
      haveRightsChanged = true;
      ring();
    };
    const unwatchRights = database.services.accessWatch.add({
      check(catalog) {
        if (rightsOf(catalog, principal) !== page.rights) review();
      },
      stop: review,
    });
    const polling = setInterval(ring, POLL_MS);
    const stop = (): void => {
      unwatch();
      unwatchRights();
      clearInterval(polling);
      signal.removeEventListener("abort", stop);
      wake();
    };
    signal.addEventListener("abort", stop);
    try {
      for (;;) {
        let { cursor } = page;
        for (const event of page.events) {
          yield event;
          if (!haveRightsChanged) continue;
          // The rest of the page may hold what the user can no longer see, so it is read again.
          cursor = event.cursor;
          break;
        }
        signal.throwIfAborted();
        if (page.isLast && !isDue)
          await new Promise<void>((resolve) => {
            wake = resolve;
          });
        [isDue, haveRightsChanged] = [false, false];
        page = await this.#reading((reading) => this.#read(cursor, reading));
      }
    } finally {
      stop();
    }
  }

  #reading(work: (reading: AlgebraTransaction) => Promise<Page>): Promise<Page> {
    return this.context.database.transact(requestOf(this.graph, this.context, this.operation), "read", work);
  }

  async #read(after: string | undefined, reading: AlgebraTransaction): Promise<Page> {
    const { graph, context } = this;
    const transaction = await reading.storage();
    const current = readableGraph(graph, transaction, context);
    this.#checkNames(current);
    const rights = rightsOf(transaction.catalog, context.principal);
    const view = rights.viewOf(current);
    const read = (cursor: string): Promise<ChangePage> =>
      this.#log.read(transaction, current.id, cursor, PAGE_SIZE, context.signal);
    const from = after ?? (await this.#log.position(transaction, current.id, context.signal));

    // The log has the names of its time, and a hidden property's old name may now be that of a readable one.
    if (view?.hidesValues && !current.open) {
      const cursor = await this.#lastSchemaChange(from, read);
      if (cursor) return { events: [{ cursor, type: "BULK", reason: "schema" }], cursor, isLast: false, rights };
    } else {
      this.#searchedTo = undefined;
    }

    const { entries, cursor } = await read(from);
    const events = entries
      .flatMap((entry) => eventOf(entry, view) ?? [])
      .filter((event) => this.#isWanted(event, current));
    return { events: await this.#filter.apply(events, reading), cursor, isLast: entries.length < PAGE_SIZE, rights };
  }

  /** The cursor of the last change of schema after `from`, if there is one. */
  async #lastSchemaChange(from: string, read: (cursor: string) => Promise<ChangePage>): Promise<string | undefined> {
    let last: string | undefined;
    for (;;) {
      const { entries, cursor } = await read(this.#searchedTo ?? from);
      last = entries.findLast(({ change }) => change.type === "bulk" && change.reason === "schema")?.cursor ?? last;
      this.#searchedTo = cursor;
      if (entries.length < PAGE_SIZE) return last;
    }
  }

  /** Once a name means something else, the subscription's fields would give wrong values, so it ends. */
  #checkNames(current: GraphDefinition): void {
    for (const { model } of this.interests) {
      const known = model.schema ? [model.schema] : schemasOf(this.graph.definition, model.kind);
      for (const schema of known) {
        const now = current.schemas.find(({ id, kind }) => id === schema.id && kind === schema.kind);
        const isLost = now ? hasOtherNames(schema, now) : model.schema !== undefined;
        if (isLost) throw this.graph.outdated();
      }
    }
  }

  #isWanted(event: ChangeEvent, current: GraphDefinition): boolean {
    const [element] = elementsOf(event);
    if (!element) return true;
    const schemaId = schemaIdOf(element.uuid);
    const interest = this.interests.find(({ model }) => model.kind === element.kind);
    if (!interest || (interest.model.schema && interest.model.schema.id !== schemaId)) return false;
    const isOfElement = ({ id, kind }: SchemaDefinition): boolean => id === schemaId && kind === element.kind;
    // A dropped schema's elements have no type any more, and a bulk event tells of the drop.
    if (!current.schemas.some(isOfElement)) return false;
    if (this.graph.definition.schemas.some(isOfElement)) return true;
    // The schema is newer than the subscription, which has no type for it and must not pass over it.
    throw this.graph.outdated();
  }
}

/** Whether the schema or a property was renamed, or a new property has the name of a dropped one. */
function hasOtherNames(before: SchemaDefinition, now: SchemaDefinition): boolean {
  const clashes = ({ id, name }: PropertyDefinition): boolean =>
    before.properties.some((old) => (old.id === id) !== (old.name === name));
  return before.name !== now.name || now.properties.some(clashes);
}
