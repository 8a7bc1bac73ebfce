import { HopgateError } from "../../../model/errors/error.js";
import { type ElementKind, type ElementRecord, NO_PROPERTIES, type RecordOf } from "../../../model/values/element.js";
import type { ElementChange } from "../../../storage/adapter/change-log.js";
import type { GraphReader } from "../../../storage/adapter/contract.js";
import { edgesAt } from "../../../storage/writes/delete.js";
import type { Replacement, WriteChecks } from "../../../storage/writes/journal.js";
import type { Deleted, GraphWriter } from "../../../storage/writes/writer.js";
import { NewElements, needsTest, refusal, targetsOf } from "./new-elements.js";
import type { Test } from "./row-rules.js";
import type { RuleTester } from "./tester.js";

/** Checks the writes of one statement against its user's row rules: each element as it was, and as it is left. */
export class RuleChecks implements WriteChecks {
  readonly #new: NewElements;
  readonly #updated = { node: new Map<number, ElementRecord>(), edge: new Map<number, ElementRecord>() };
  /** Nodes that the statement has written. Edges may join them even while they cannot be read, as when one changes owner. */
  readonly #ownNodes = new Set<number>();
  readonly #hiddenEdges = new Set<number>();

  /**
   * What a clause has written is checked when it ends, so that no later clause can gain by a write that will be refused.
   * `isOneWrite` waits for the end of the statement, and is for one whose clauses only write.
   */
  constructor(
    private readonly tester: RuleTester,
    private readonly store: GraphReader,
    private readonly signal: AbortSignal,
    private readonly isOneWrite: boolean,
  ) {
    this.#new = new NewElements(tester);
  }

  async endsAmong(nodes: readonly number[]): Promise<ReadonlySet<number>> {
    const own = this.#ownNodes;
    const stored = nodes.filter((uuid) => !own.has(uuid));
    return new Set([...nodes.filter((uuid) => own.has(uuid)), ...(await this.tester.passing("read", "node", stored))]);
  }

  inserted(kind: ElementKind, records: readonly ElementRecord[]): void {
    if (kind === "node") for (const { uuid } of records) this.#ownNodes.add(uuid);
    this.#new.add(kind, records);
  }

  async beforeReplacing(kind: ElementKind, replacements: readonly Replacement[]): Promise<void> {
    const { rules } = this.tester;
    const stored = replacements.map(({ before }) => before);
    // An upsert finds its element by no pattern, so it may have met a hidden one.
    await this.#require("read", kind, stored);
    await this.#require("update", kind, stored);
    for (const { before, after } of replacements) {
      if (kind === "node") this.#ownNodes.add(after.uuid);
      const [had, has] = [targetsOf(rules, kind, before), targetsOf(rules, kind, after)];
      const lost = had.find((target) => !has.includes(target));
      if (lost)
        throw new HopgateError("FORBIDDEN", `You may not remove the label "${lost.label}", which has row rules.`);
      if (has.length > had.length) this.#new.add(kind, [after]);
      if (had.length > 0) this.#updated[kind].set(after.uuid, after);
    }
  }

  isHidden(kind: ElementKind, uuid: number): boolean {
    return kind === "edge" && this.#hiddenEdges.has(uuid);
  }

  /** The changes that the user may be told of. */
  visible(changes: readonly ElementChange[]): readonly ElementChange[] {
    return changes.filter(({ kind, before }) => !before || !this.isHidden(kind, before.uuid));
  }

  /** `writer` must have been made with these checks. */
  around(writer: GraphWriter): GraphWriter {
    return {
      insert: (kind, drafts, mode) => writer.insert(kind, drafts, mode),
      update: (kind, updates) => writer.update(kind, updates),
      delete: (nodes, edges, detach) => this.#delete(writer, nodes, edges, detach),
      endClause: this.isOneWrite ? undefined : () => this.#checkWritten(),
      finish: () => this.#checkWritten().then(() => writer.finish()),
    };
  }

  async #checkWritten(): Promise<void> {
    for (const kind of ["node", "edge"] as const) {
      await this.#require("updated", kind, [...this.#updated[kind].values()]);
      this.#updated[kind].clear();
    }
    await this.#new.check();
  }

  /** A node's edges go with it, whatever their rules. The hidden ones need no `DETACH`, which would tell of them. */
  async #delete(
    writer: GraphWriter,
    nodes: readonly number[],
    edges: readonly number[],
    detach: boolean,
  ): Promise<Deleted> {
    const doomed = new Set(nodes);
    const stored = <K extends ElementKind>(kind: K, uuids: readonly number[]): Promise<readonly RecordOf[K][]> =>
      uuids.length > 0 ? this.store.fetch(kind, [...new Set(uuids)], NO_PROPERTIES, this.signal) : Promise.resolve([]);
    await this.#require("delete", "node", await stored("node", nodes));
    const others = (await stored("edge", edges)).filter(({ from, to }) => !doomed.has(from) && !doomed.has(to));
    await this.#require("delete", "edge", others);
    const hidden = await this.#hiddenEdgesAt([...doomed]);
    for (const uuid of hidden) this.#hiddenEdges.add(uuid);
    return writer.delete(nodes, [...edges, ...hidden], detach);
  }

  async #hiddenEdgesAt(nodes: readonly number[]): Promise<number[]> {
    if (!this.tester.rules.hides("edge")) return [];
    const attached = new Set<number>();
    for await (const edges of edgesAt(this.store, nodes, NO_PROPERTIES, this.signal)) {
      for (const { uuid } of edges) attached.add(uuid);
    }
    const visible = await this.tester.passing("read", "edge", [...attached]);
    return [...attached].filter((uuid) => !visible.has(uuid));
  }

  async #require(test: Test, kind: ElementKind, records: readonly ElementRecord[]): Promise<void> {
    const { rules } = this.tester;
    const hasEnds = test === "read" && kind === "edge";
    const tested = records.filter((record) => hasEnds || needsTest(rules, test, kind, record));
    const uuids = tested.map(({ uuid }) => uuid);
    const passed = await this.tester.passing(test, kind, uuids);
    const refused = tested.find(({ uuid }) => !passed.has(uuid));
    if (refused) throw refusal(rules, test, kind, refused);
  }
}
