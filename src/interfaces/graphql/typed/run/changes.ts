import type { OperationDefinitionNode } from "graphql";
import type { GraphView } from "../../../../database/access/graph-view.js";
import { rightsOf } from "../../../../database/access/resolve.js";
import type { Rights } from "../../../../database/access/rights.js";
import { RowRules } from "../../../../database/access/rules/row-rules.js";
import type { AlgebraTransaction } from "../../../../database/engine/run-algebra.js";
import type {
  Catalog,
  GraphDefinition,
  PropertyDefinition,
  SchemaDefinition,
} from "../../../../model/catalog/catalog.js";
import { schemasOf } from "../../../../model/catalog/lookup.js";
import { HopgateError } from "../../../../model/errors/error.js";
import { schemaIdOf } from "../../../../model/values/element.js";
import type { Change, ChangeLog, ChangePage } from "../../../../storage/adapter/change-log.js";
import type { Context } from "../../context.js";
import type { GraphModel } from "../model/model.js";
import { type ChangeEvent, elementsOf, eventOf } from "./change-event.js";
import { ChangeFilter, type Interest } from "./change-filter.js";
import { Follower, type LogPage, PAGE_SIZE } from "./follower.js";
import { requestOf } from "./operations.js";
import { RuledChanges } from "./ruled-changes.js";

interface Page {
  readonly events: readonly ChangeEvent[];
  readonly cursor: string;
  readonly isLast: boolean;
  /** Those by which it was read. */
  readonly catalog: Catalog;
  readonly rights: Rights;
}

/** The cursor that lies after all that a transaction sees. */
export async function currentCursor(graph: GraphModel, context: Context, reading: AlgebraTransaction): Promise<string> {
  const transaction = await reading.storage();
  const { id } = readableGraph(graph, transaction.catalog, context);
  return context.database.adapter.changeLog.position(transaction, id, context.signal);
}

/** Rights are checked each time, so that a subscription ends when they do. */
function readableGraph({ definition }: GraphModel, catalog: Catalog, { principal }: Context): GraphDefinition {
  rightsOf(catalog, principal).requireOn(definition.name, "READ");
  const current = catalog.graphs.find(({ id }) => id === definition.id);
  if (current?.name === definition.name) return current;
  throw new HopgateError("UNKNOWN_NAME", `The graph "${definition.name}" has been dropped or renamed.`);
}

/** One subscription's place in the change log. It reads a page only when the last has been taken. */
export class ChangeFeed {
  readonly #log: ChangeLog;
  readonly #filter: ChangeFilter;
  readonly #ruled: RuledChanges;
  /** No change of schema lies between the subscription's place and this cursor. */
  #searchedTo: string | undefined;
  /** The cursor that it was opened after, until it has caught up. */
  #resumedAt: string | undefined;

  constructor(
    private readonly graph: GraphModel,
    private readonly interests: readonly Interest[],
    private readonly context: Context,
    private readonly operation: OperationDefinitionNode,
  ) {
    this.#log = context.database.adapter.changeLog;
    this.#ruled = new RuledChanges(interests, this.#log, context.signal);
    this.#filter = new ChangeFilter(graph, interests);
  }

  /** Fixes the starting place, and refuses a bad cursor or filter, before the subscription counts as begun. */
  async open(after: string | undefined): Promise<AsyncGenerator<ChangeEvent>> {
    this.#resumedAt = after;
    const first = await this.#reading(async (reading) => {
      const page = await this.#readWithMoves(after, reading);
      await this.#filter.check(reading);
      if (after !== undefined) await this.#requireReached(after, reading);
      return page;
    });
    return this.#follow(first);
  }

  /** A cursor was given out before this snapshot was taken, so one that lies beyond it would wait for ever. */
  async #requireReached(cursor: string, reading: AlgebraTransaction): Promise<void> {
    if (await this.#log.covers(await reading.storage(), this.graph.definition.id, cursor, this.context.signal)) return;
    throw new HopgateError("CURSOR_EXPIRED", "The cursor lies beyond the end of the change log. Read the graph again.");
  }

  async *#follow(first: Page): AsyncGenerator<ChangeEvent> {
    const { database, principal, signal } = this.context;
    signal.throwIfAborted();
    let page = first;
    let haveRightsChanged = false;
    const follower = Follower.join(database, this.graph.definition);
    const review = (): void => {
      haveRightsChanged = true;
      follower.wake();
    };
    const unwatchRights = database.accessWatch.add({
      check(catalog) {
        if (rightsOf(catalog, principal) !== page.rights) review();
      },
      stop: review,
    });
    // A client that has stopped reading never comes back to end the generator.
    const stop = (): void => {
      follower.leave();
      unwatchRights();
      signal.removeEventListener("abort", stop);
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
        haveRightsChanged = false;
        const shared = page.isLast ? await follower.next(cursor, page.catalog, signal) : undefined;
        page =
          (shared && (await this.#take(shared))) ??
          (await this.#reading((reading) => this.#readWithMoves(cursor, reading)));
      }
    } finally {
      if (!signal.aborted) stop();
    }
  }

  #reading(work: (reading: AlgebraTransaction) => Promise<Page>): Promise<Page> {
    return this.context.database.transact(requestOf(this.graph, this.context, this.operation), "read", work);
  }

  /** Makes the follower's page this subscription's, without the store. Undefined if the log must be searched further. */
  async #take(shared: LogPage): Promise<Page | undefined> {
    if (this.#filter.asksAboutNeighbours) return undefined;
    const { graph, context } = this;
    const { catalog, entries } = shared;
    const { current, rights, view } = this.#admit(catalog);
    const rules = RowRules.of(current, rights);
    this.#searchedTo = undefined;
    if (!this.#ruled.goesByPage(rules)) return undefined;
    if (mustSkipOldNames(view, rules, current)) {
      if (entries.length === PAGE_SIZE || entries.some(({ change }) => isOfSchema(change))) return undefined;
    }
    const visible =
      rules &&
      (await context.database.evaluate(requestOf(graph, context, this.operation), catalog, (reading) =>
        this.#ruled.visibleAmong(entries, rules, reading),
      ));
    const page = this.#pageOf(shared, current, rights, visible);
    if (!this.#filter.concerns(page.events)) return page;
    const events = await context.database.evaluate(requestOf(graph, context, this.operation), catalog, (reading) =>
      this.#filter.apply(page.events, reading),
    );
    return { ...page, events };
  }

  async #readWithMoves(after: string | undefined, reading: AlgebraTransaction): Promise<Page> {
    const page = await this.#read(after, reading);
    if (!this.#filter.asksAboutNeighbours || !page.isLast) return page;
    // They have the cursor from before the page, so that a client that resumes among them misses nothing.
    const moves = await this.#filter.moves(page.events, after ?? page.cursor, reading);
    const isUnsure = this.#resumedAt !== undefined && (await this.#mayHaveMissedMoves(this.#resumedAt, page, reading));
    this.#resumedAt = undefined;
    const doubt: ChangeEvent[] = isUnsure ? [{ cursor: page.cursor, type: "BULK", reason: "neighbours" }] : [];
    return { ...page, events: [...moves, ...page.events, ...doubt] };
  }

  /** Who passed the filter at a cursor is not known. Under row rules, the answer must not tell what kind of change there was. */
  async #mayHaveMissedMoves(cursor: string, { catalog }: Page, reading: AlgebraTransaction): Promise<boolean> {
    const { current, rights } = this.#admit(catalog);
    const { entries } = await this.#log.read(
      await reading.storage(),
      current.id,
      cursor,
      PAGE_SIZE,
      this.context.signal,
    );
    if (RowRules.of(current, rights)) return entries.length > 0;
    return entries.length === PAGE_SIZE || !this.#filter.isExplainedBy(entries.map(({ change }) => change));
  }

  async #read(after: string | undefined, reading: AlgebraTransaction): Promise<Page> {
    const { signal } = this.context;
    const transaction = await reading.storage();
    const { catalog } = transaction;
    const { current, rights, view } = this.#admit(catalog);
    const read = (cursor: string): Promise<ChangePage> =>
      this.#log.read(transaction, current.id, cursor, PAGE_SIZE, signal);
    const from = after ?? (await this.#log.position(transaction, current.id, signal));

    const rules = RowRules.of(current, rights);
    if (!this.#ruled.goesByPage(rules)) {
      const page = this.#pageOf(
        { ...(await this.#ruled.read(from, current.id, rules, reading)), catalog },
        current,
        rights,
      );
      return { ...page, isLast: true, events: await this.#filter.apply(page.events, reading) };
    }

    if (mustSkipOldNames(view, rules, current)) {
      const cursor = await this.#lastSchemaChange(from, read);
      if (cursor)
        return { events: [{ cursor, type: "BULK", reason: "schema" }], cursor, isLast: false, catalog, rights };
    } else {
      this.#searchedTo = undefined;
    }

    const logged = await read(from);
    const visible = rules && (await this.#ruled.visibleAmong(logged.entries, rules, reading));
    const page = this.#pageOf({ ...logged, catalog }, current, rights, visible);
    return { ...page, events: await this.#filter.apply(page.events, reading) };
  }

  /** Throws unless the subscription may go on under this catalog. */
  #admit(catalog: Catalog): { current: GraphDefinition; rights: Rights; view: GraphView | undefined } {
    const current = readableGraph(this.graph, catalog, this.context);
    this.#checkNames(current);
    const rights = rightsOf(catalog, this.context.principal);
    return { current, rights, view: rights.viewOf(current) };
  }

  /** Its events have yet to pass the filter. `visible` is what the user's row rules leave of its entries. */
  #pageOf({ entries, cursor, catalog }: LogPage, current: GraphDefinition, rights: Rights, visible = entries): Page {
    const view = rights.viewOf(current);
    const events = visible
      .flatMap((entry) => eventOf(entry, view) ?? [])
      .filter((event) => this.#isWanted(event, current));
    return { events, cursor, isLast: entries.length < PAGE_SIZE, catalog, rights };
  }

  /** The cursor of the last change of schema after `from`, if there is one. */
  async #lastSchemaChange(from: string, read: (cursor: string) => Promise<ChangePage>): Promise<string | undefined> {
    let last: string | undefined;
    for (;;) {
      const { entries, cursor } = await read(this.#searchedTo ?? from);
      last = entries.findLast(({ change }) => isOfSchema(change))?.cursor ?? last;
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

/** The log has the names of its time, and a hidden property's old name may now be that of a readable one, or of one in a rule. */
function mustSkipOldNames(
  view: GraphView | undefined,
  rules: RowRules | undefined,
  { open }: GraphDefinition,
): boolean {
  return (view?.hidesValues === true || rules !== undefined) && !open;
}

function isOfSchema(change: Change): boolean {
  return change.type === "bulk" && change.reason === "schema";
}

/** Whether the schema or a property was renamed, or a new property has the name of a dropped one. */
function hasOtherNames(before: SchemaDefinition, now: SchemaDefinition): boolean {
  const clashes = ({ id, name }: PropertyDefinition): boolean =>
    before.properties.some((old) => (old.id === id) !== (old.name === name));
  return before.name !== now.name || now.properties.some(clashes);
}
