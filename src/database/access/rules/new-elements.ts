import { HopgateError } from "../../../model/errors/error.js";
import { ELEMENT_KINDS, type ElementKind, type ElementRecord } from "../../../model/values/element.js";
import { allowsAll, labelsOfRecord, type RowRules, type Target, type Test } from "./row-rules.js";
import type { RuleTester } from "./tester.js";

/** The targets that an element comes under. */
export function targetsOf(rules: RowRules, kind: ElementKind, record: ElementRecord): Target[] {
  const own = labelsOfRecord(rules.graph, kind, record);
  return rules.targetsOf(kind).filter(({ label }) => own.includes(label));
}

export function needsTest(rules: RowRules, test: Test, kind: ElementKind, record: ElementRecord): boolean {
  return targetsOf(rules, kind, record).some((target) => !allowsAll(target, test));
}

const REFUSED: Readonly<Record<Test, string>> = {
  read: "update this",
  insert: "insert this",
  update: "update this",
  updated: "make this change to the",
  delete: "delete this",
};

/** It quotes nothing that is stored. */
export function refusal(rules: RowRules, test: Test, kind: ElementKind, record: ElementRecord): HopgateError {
  const labels = targetsOf(rules, kind, record).map(({ label }) => `${label} `);
  return new HopgateError("FORBIDDEN", `No row rule lets you ${REFUSED[test]} ${labels.join("")}${kind}.`);
}

/** Inserted elements that wait to be checked, since a node's rule may ask for the edges that come with it. */
export class NewElements {
  readonly #waiting = { node: new Map<number, ElementRecord>(), edge: new Map<number, ElementRecord>() };

  constructor(private readonly tester: RuleTester) {}

  add(kind: ElementKind, records: readonly ElementRecord[]): void {
    const { tester } = this;
    for (const record of records) {
      if (needsTest(tester.rules, "insert", kind, record)) this.#waiting[kind].set(record.uuid, record);
    }
  }

  /** Throws unless all are allowed. One may rest on another that is, as a subtask does on its new task. */
  async check(): Promise<void> {
    const { tester } = this;
    for (const kind of ELEMENT_KINDS) {
      const waiting = this.#waiting[kind];
      while (waiting.size > 0) {
        const approved = await tester.passing("insert", kind, [...waiting.keys()]);
        const [first] = waiting.values();
        if (first && approved.size === 0) throw refusal(tester.rules, "insert", kind, first);
        for (const uuid of approved) waiting.delete(uuid);
      }
    }
  }
}
