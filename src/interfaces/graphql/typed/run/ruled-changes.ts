import type { RowRules } from "../../../../database/access/rules/row-rules.js";
import {
  type Followed,
  goesByRecord,
  seenByRecord,
  TrackedView,
} from "../../../../database/access/rules/seen-changes.js";
import type { AlgebraTransaction } from "../../../../database/engine/run-algebra.js";
import type { ChangeLog, ChangePage } from "../../../../storage/adapter/change-log.js";
import type { Interest } from "./change-filter.js";
import { PAGE_SIZE } from "./follower.js";

type Entries = ChangePage["entries"];

/** One who falls further behind than this is told to read the graph again. */
const MAX_ENTRIES_BEHIND = 20 * PAGE_SIZE;

/** The change log as one subscriber's row rules let them see it. */
export class RuledChanges {
  readonly #followed: readonly Followed[];
  readonly #view: TrackedView;
  /** Of the rules by which the last page was read. Empty if there were none. */
  #signature: string | undefined;

  constructor(
    interests: readonly Interest[],
    private readonly log: ChangeLog,
    private readonly signal: AbortSignal,
  ) {
    this.#followed = interests.map(({ model }) => ({ kind: model.kind, label: model.schema?.name }));
    this.#view = new TrackedView(this.#followed);
  }

  /** Whether a page of the log is all that it takes, so that {@link visibleAmong} serves and {@link read} does not. */
  goesByPage(rules: RowRules | undefined): boolean {
    const signature = rules?.signature ?? "";
    this.#signature ??= signature;
    return this.#signature === signature && (!rules || goesByRecord(rules, this.#followed));
  }

  async visibleAmong(entries: Entries, rules: RowRules, reading: AlgebraTransaction): Promise<Entries> {
    return seenByRecord(entries, this.#followed, await reading.ruleTester(rules));
  }

  /** All that the subscriber is to hear of the time from the cursor to the transaction's snapshot. */
  async read(
    from: string,
    graphId: number,
    rules: RowRules | undefined,
    reading: AlgebraTransaction,
  ): Promise<ChangePage> {
    const { log, signal } = this;
    const transaction = await reading.storage();
    const cursor = await log.position(transaction, graphId, signal);
    if (!rules || rules.signature !== this.#signature) {
      this.#signature = rules?.signature ?? "";
      this.#view.forget();
      return { cursor, entries: [{ cursor, change: { type: "bulk", reason: "schema" } }] };
    }
    const entriesAfter = async (start: string): Promise<Entries | undefined> => {
      const entries: Entries[number][] = [];
      for (let at = start; entries.length < MAX_ENTRIES_BEHIND; ) {
        const page = await log.read(transaction, graphId, at, PAGE_SIZE, signal);
        entries.push(...page.entries);
        if (page.entries.length < PAGE_SIZE) return entries;
        at = page.cursor;
      }
      return undefined;
    };
    const entries = await this.#view.since(from, {
      tester: await reading.ruleTester(rules),
      testerBefore: (changes) => reading.ruleTester(rules, changes),
      reader: transaction.graph(rules.graph),
      end: cursor,
      entriesAfter,
      signal,
    });
    return { entries, cursor };
  }
}
