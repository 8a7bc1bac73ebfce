import { createHash } from "node:crypto";
import type { Catalog } from "../../../model/catalog/catalog.js";
import { rulesOf } from "../../../model/definitions/rules.js";

/** Which graphs have row rules. */
export interface RuleBook {
  /** By the name of each such graph, a digest of its rules. */
  readonly digests: ReadonlyMap<string, string>;
  /** Equal only where all the rules are. */
  readonly key: string;
}

export const NO_RULES: RuleBook = { digests: new Map(), key: "" };

const byGraphs = new WeakMap<Catalog["graphs"], RuleBook>();

export function ruleBookOf({ graphs }: Catalog): RuleBook {
  const known = byGraphs.get(graphs);
  if (known) return known;
  const ruled = graphs.filter((graph) => rulesOf(graph).length > 0);
  const digests = new Map(ruled.map((graph) => [graph.name, digestOf(rulesOf(graph))]));
  const book = ruled.length === 0 ? NO_RULES : { digests, key: digestOf([...digests]) };
  byGraphs.set(graphs, book);
  return book;
}

function digestOf(json: unknown): string {
  return createHash("sha256").update(JSON.stringify(json)).digest("base64url");
}
