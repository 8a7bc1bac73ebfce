import type { ElementKind } from "../../model/values/element.js";
import {
  covers,
  describePermit,
  EVERY,
  encloses,
  overlaps,
  type PropertyPattern,
  type PropertyRule,
  wholeOf,
} from "./permit.js";

export type Use = "read" | "write";

/**
 * Decides which properties a user may read and write. A `deny` wins. A user with any `read` or `write` rule has only
 * the properties that such rules list, and one without has all the rest.
 */
export class PropertyRules {
  constructor(
    private readonly rules: readonly PropertyRule[],
    private readonly listedOnly: Readonly<Record<Use, boolean>> = {
      read: listsProperties(rules),
      write: listsProperties(rules),
    },
  ) {}

  /** `labels` is the name of the element's schema or, in an open graph, its labels. */
  allows(use: Use, graph: string, kind: ElementKind, labels: readonly string[], property: string): boolean {
    const matching = this.rules.filter(
      (rule) =>
        rule.element === kind &&
        covers(rule.graph, graph) &&
        covers(rule.property, property) &&
        (rule.schema === EVERY || labels.includes(rule.schema)),
    );
    if (matching.some(({ privilege }) => privilege === "deny")) return false;
    return !this.listedOnly[use] || matching.some((rule) => gives(rule, use));
  }

  /** Whether it allows every property that the pattern could ever name. */
  allowsAll(use: Use, pattern: PropertyPattern): boolean {
    if (this.rules.some((rule) => rule.privilege === "deny" && overlaps(rule, pattern))) return false;
    return !this.listedOnly[use] || this.rules.some((rule) => gives(rule, use) && encloses(rule, pattern));
  }

  allowsAllOf(use: Use, graph: string): boolean {
    return wholeOf(graph).every((pattern) => this.allowsAll(use, pattern));
  }

  /** The schemas or labels that make a difference in this graph. */
  labelsNamed(graph: string, kind: ElementKind): string[] {
    const named = this.rules.filter((rule) => rule.element === kind && covers(rule.graph, graph));
    return [...new Set(named.map(({ schema }) => schema))].filter((schema) => schema !== EVERY);
  }

  /** The same rules, except that only a listed property can be read. */
  withoutDefaultRead(): PropertyRules {
    return new PropertyRules(this.rules, { ...this.listedOnly, read: true });
  }

  /** Equal for two users, or for one at two times, only if they can read the same properties of the graph. */
  signatureOn(graph: string): string {
    if (this.allowsAllOf("read", graph)) return "";
    const rules = this.rules.filter((rule) => covers(rule.graph, graph)).map(describePermit);
    return JSON.stringify([this.listedOnly.read, [...new Set(rules)].sort()]);
  }
}

export function listsProperties(rules: readonly PropertyRule[]): boolean {
  return rules.some(({ privilege }) => privilege !== "deny");
}

function gives({ privilege }: PropertyRule, use: Use): boolean {
  return privilege === "write" || privilege === use;
}
